import type { Context } from '../../../base/context';
import type { Environment } from '../../../base/context/machine';
import type { Launcher } from '../launcher';

export interface Credential {
  readonly userName: string;
  readonly password: string;
}

export interface Account {
  /** A uid or a SID. */
  readonly id: string;
  /** Those that its pwsh is to have. Without them it has what the logon gives it. */
  readonly variables?: Environment;
  readonly launcher: Launcher;
  /** Who a process is, if the system says that it is anyone else. */
  findImpostor(pid: number): string | undefined;
}

/** What a running pwsh of another user is to get in its caller's place. */
export interface Guest {
  readonly name: string;
  narrow(caller: Context): Context;
}
