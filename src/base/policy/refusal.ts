import { DscError, errorAt, type Diagnostic } from '../diagnostics';
import type { Policy } from '../settings';

/** `key` is the setting that refuses, so that whoever keeps the policy knows what to change. */
export const describeRefusal = (policy: Policy, reason: string, key: string): Diagnostic =>
  errorAt('Refused by policy', `${reason} (${key} in ${policy.file}).`);

export const refusal = (policy: Policy, reason: string, key: string): DscError =>
  new DscError([describeRefusal(policy, reason, key)]);
