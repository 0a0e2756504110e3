import type { Machine } from '../context/machine';
import { ownIdentity } from '../windows/identity';

export type SecurityContext = 'elevated' | 'restricted';

/** `elevated` for root, or for an elevated token on Windows. It fails where Windows does not tell. */
export function securityContextOf({ platform }: Machine): SecurityContext {
  const elevated = platform === 'win32' ? ownIdentity().isElevated : process.geteuid?.() === 0;
  return elevated ? 'elevated' : 'restricted';
}
