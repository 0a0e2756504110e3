import type { Policy } from '../base/context/settings';
import { DscError, errorAt, isRecoverable, type Diagnostic } from '../base/diagnostics';

const REFUSED = 'Refused by policy';

/** `key` is the setting that refuses, so that whoever keeps the policy knows what to change. */
export const describeRefusal = (policy: Policy, reason: string, key: string): Diagnostic =>
  errorAt(REFUSED, `${reason} (${key} in ${policy.file}).`);

export const refusal = (policy: Policy, reason: string, key: string): DscError =>
  new DscError([describeRefusal(policy, reason, key)]);

export const isRefusal = ({ summary }: Diagnostic): boolean => summary === REFUSED;

/** What a check fails with, so that several can be told together. */
export async function collectFaults(check: Promise<unknown>): Promise<readonly Diagnostic[]> {
  try {
    await check;
    return [];
  } catch (error) {
    if (isRecoverable(error)) return error.diagnostics;
    throw error;
  }
}
