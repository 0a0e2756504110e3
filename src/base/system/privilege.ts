import { pathsOf, readVariable, type Machine } from '../context/machine';

export type SecurityContext = 'elevated' | 'restricted';

/** Whether the output of `whoami /groups` has the High or the System integrity level, which UAC grants on elevation. */
export const isElevatedToken = (groups: string): boolean => /\bS-1-16-(12288|16384)\b/.test(groups);

function readWindowsGroups(machine: Machine): string {
  const whoami = pathsOf(machine).join(readVariable(machine, 'SystemRoot') ?? 'C:\\Windows', 'System32', 'whoami.exe');
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  return spawnSync(whoami, ['/groups', '/fo', 'csv'], { encoding: 'latin1', windowsHide: true }).stdout || '';
}

// A process keeps its token for life, and asking for it starts a program.
let windowsElevated: boolean | undefined;

/** `elevated` for root, or for an elevated token on Windows. */
export function securityContextOf(machine: Machine): SecurityContext {
  const elevated =
    machine.platform === 'win32'
      ? (windowsElevated ??= isElevatedToken(readWindowsGroups(machine)))
      : process.geteuid?.() === 0;
  return elevated ? 'elevated' : 'restricted';
}
