import type { Context } from '../../base/context';
import type { PwshProcess } from './pwsh-process';
import type { Credential } from './run-as/account';
import type { StartOptions } from './start';

/** What a process is wanted for. */
export interface Order extends Pick<StartOptions, 'isExtra'> {
  readonly runAs?: Credential;
}

/** Where a session gets its processes, and leaves them. */
export interface ProcessSupply {
  /** `signal` aborts when the process is no longer wanted. */
  take(context: Context, signal: AbortSignal, order: Order): Promise<PwshProcess>;
  giveBack(pwsh: PwshProcess): void;
  /** How many it could give this caller without starting one. */
  countReady?(context: Context): number;
}

/** A new process each time, which ends with its session. */
export function supplyNewProcesses(options: StartOptions = {}): ProcessSupply {
  return {
    take: async (context, signal, { runAs, isExtra }) =>
      runAs
        ? (await import('./run-as')).startPwshAs(context, signal, runAs, { ...options, isExtra })
        : (await import('./start')).startPwsh(context, signal, { ...options, isExtra }),
    giveBack: (pwsh) => pwsh.close(),
  };
}
