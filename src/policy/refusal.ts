import type { Policy } from '../base/context/settings';
import { DscError, errorAt, type Diagnostic } from '../base/diagnostics';

const REFUSED = 'Refused by policy';

/** `key` is the setting that refuses, so that whoever keeps the policy knows what to change. */
export const describeRefusal = (policy: Policy, reason: string, key: string): Diagnostic =>
  errorAt(REFUSED, `${reason} (${key} in ${policy.file}).`);

export const refusal = (policy: Policy, reason: string, key: string): DscError =>
  new DscError([describeRefusal(policy, reason, key)]);

export const isRefusal = ({ summary }: Diagnostic): boolean => summary === REFUSED;
