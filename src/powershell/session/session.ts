import type { Context } from '../../base/context';
import { modulePathOf } from './caller';
import type { PwshProcess } from './pwsh-process';
import type { Session } from './session-types';
import type { StartOptions } from './start';

/** Where a session gets its processes, and leaves them. */
export interface ProcessSupply {
  /** `signal` aborts when the process is no longer wanted. */
  take(context: Context, signal: AbortSignal): Promise<PwshProcess>;
  giveBack(pwsh: PwshProcess): void;
}

/** A new process each time, which ends with its session. */
export function supplyNewProcesses(options: StartOptions = {}): ProcessSupply {
  return {
    take: async (context, signal) => (await import('./start')).startPwsh(context, signal, options),
    giveBack: (pwsh) => pwsh.close(),
  };
}

export function createSession(supply: ProcessSupply = supplyNewProcesses()): Session {
  let taken: Promise<PwshProcess> | undefined;
  let taking: AbortController | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function take(context: Context): Promise<PwshProcess> {
    if (taken) return taken;
    const controller = (taking = new AbortController());
    const abort = (): void => controller.abort();
    if (context.signal.aborted) abort();
    context.signal.addEventListener('abort', abort);
    const attempt = supply.take(context, controller.signal).finally(() => {
      context.signal.removeEventListener('abort', abort);
    });
    attempt.catch(() => {
      if (taken === attempt) taken = undefined;
    });
    return (taken = attempt);
  }

  async function takeFit(context: Context, loads?: Readonly<Record<string, string>>): Promise<PwshProcess> {
    for (let isNew = false; ; isNew = true) {
      const pwsh = await take(context);
      if (pwsh.canLoad(loads) && (pwsh.alive || isNew)) return pwsh;
      context.tracer.debug(pwsh.alive ? 'A loaded module has changed, so pwsh is replaced' : 'pwsh has ended');
      pwsh.close();
      supply.giveBack(pwsh);
      taken = undefined;
    }
  }

  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = queue.then(work);
    queue = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  return {
    warm: (context) => void take(context),
    describe: (context) =>
      inTurn(async () => {
        const { facts } = await takeFit(context);
        return { ...facts, modulePath: modulePathOf(context, facts) };
      }),
    call: (context, call) => inTurn(async () => (await takeFit(context, call.loads)).call(context, call)),
    async close() {
      const last = taken;
      taken = undefined;
      taking?.abort();
      const pwsh = await last?.catch(() => undefined);
      if (pwsh) supply.giveBack(pwsh);
    },
  };
}
