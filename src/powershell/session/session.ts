import type { Context } from '../../base/context';
import { modulePathOf } from './caller';
import type { PwshFacts, Reply, Request, RequestKind } from './protocol';
import type { CallOptions, PwshProcess } from './pwsh-process';
import type { Credential } from './run-as/account';
import type { StartOptions } from './start';

/**
 * A pwsh that is started on demand, and started again if it dies, and another for each user that a call is to run as.
 * Each takes one call at a time.
 */
export interface Session {
  /** Starts pwsh without waiting for it, because it is about to be needed. It never fails: the next call does. */
  warm(context: Context): void;
  /** It starts pwsh, ours or that user's, unless it runs. */
  describe(context: Context, runAs?: Credential): Promise<PwshFacts>;
  /** Has a request answered, in the context's environment and directory. */
  call<Kind extends RequestKind>(
    context: Context,
    request: Request<Kind>,
    options?: CallOptions<Reply<Kind>>,
  ): Promise<Reply<Kind>>;
  /** Sees to it that later calls find nothing that user code has left so far. It never fails. */
  renew(context: Context): Promise<void>;
  close(): Promise<void>;
}

/** Where a session gets its processes, and leaves them. */
export interface ProcessSupply {
  /** `signal` aborts when the process is no longer wanted. */
  take(context: Context, signal: AbortSignal, runAs?: Credential): Promise<PwshProcess>;
  giveBack(pwsh: PwshProcess): void;
}

/** A new process each time, which ends with its session. */
export function supplyNewProcesses(options: StartOptions = {}): ProcessSupply {
  return {
    take: async (context, signal, runAs) =>
      runAs
        ? (await import('./run-as')).startPwshAs(context, signal, runAs, options)
        : (await import('./start')).startPwsh(context, signal, options),
    giveBack: (pwsh) => pwsh.close(),
  };
}

/** The session of one user. */
function createLane(supply: ProcessSupply, runAs?: Credential): Session {
  let taken: Promise<PwshProcess> | undefined;
  let taking: AbortController | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function take(context: Context): Promise<PwshProcess> {
    if (taken) return taken;
    const controller = (taking = new AbortController());
    const abort = (): void => controller.abort();
    if (context.signal.aborted) abort();
    context.signal.addEventListener('abort', abort);
    const attempt = supply.take(context, controller.signal, runAs).finally(() => {
      context.signal.removeEventListener('abort', abort);
    });
    attempt.catch(() => {
      if (taken === attempt) taken = undefined;
    });
    return (taken = attempt);
  }

  function retire(pwsh: PwshProcess): void {
    pwsh.close();
    supply.giveBack(pwsh);
    taken = undefined;
  }

  async function takeFit(context: Context, loads?: Readonly<Record<string, string>>): Promise<PwshProcess> {
    for (let isNew = false; ; isNew = true) {
      const pwsh = await take(context);
      if (pwsh.canLoad(loads) && (pwsh.alive || isNew)) return pwsh;
      context.tracer.debug(pwsh.alive ? 'A loaded module has changed, so pwsh is replaced' : 'pwsh has ended');
      retire(pwsh);
    }
  }

  function enqueue<T>(work: () => Promise<T>): Promise<T> {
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
      enqueue(async () => {
        const { facts } = await takeFit(context);
        return { ...facts, modulePath: modulePathOf(context, facts) };
      }),
    call: (context, request, options) =>
      enqueue(async () => (await takeFit(context, options?.loads)).call(context, request, options)),
    renew: (context) =>
      enqueue(async () => {
        const pwsh = await taken?.catch(() => undefined);
        if (pwsh?.isUsed && !(await pwsh.renew(context))) retire(pwsh);
      }),
    async close() {
      const last = taken;
      taken = undefined;
      taking?.abort();
      const pwsh = await last?.catch(() => undefined);
      if (pwsh) supply.giveBack(pwsh);
    },
  };
}

/** Windows checks the password, so a wrong one must not pass for the logon of a right one. */
const keyOf = ({ platform }: Context, { userName, password }: Credential): string =>
  platform === 'win32' ? JSON.stringify([userName.toLowerCase(), password]) : userName;

export function createSession(supply: ProcessSupply = supplyNewProcesses()): Session {
  const own = createLane(supply);
  const guests = new Map<string, Session>();

  function laneOf(context: Context, runAs: Credential | undefined): Session {
    if (!runAs) return own;
    const key = keyOf(context, runAs);
    const lane = guests.get(key) ?? createLane(supply, runAs);
    guests.set(key, lane);
    return lane;
  }

  async function dismissGuests(): Promise<void> {
    const lanes = [...guests.values()];
    guests.clear();
    await Promise.all(lanes.map((lane) => lane.close()));
  }

  return {
    warm: (context) => own.warm(context),
    describe: (context, runAs) => laneOf(context, runAs).describe(context),
    call: (context, request, options) => laneOf(context, options?.runAs).call(context, request, options),
    async renew(context) {
      await Promise.all([own.renew(context), dismissGuests()]);
    },
    async close() {
      await Promise.all([own.close(), dismissGuests()]);
    },
  };
}
