import type { Context } from '../../base/context';
import { LanePool } from './pool';
import type { PwshFacts, Reply, Request, RequestKind } from './protocol';
import { useOf, type CallOptions } from './pwsh-process';
import type { Credential } from './run-as/account';
import { supplyNewProcesses, type ProcessSupply } from './supply';

/**
 * A pwsh that is started on demand, and started again if it dies, and another for each user that a call is to run as.
 * Where calls come from several turns at once, each of these becomes a pool.
 */
export interface Session {
  /** Whether it has had need of our own pwsh. */
  wasNeeded(): boolean;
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

/** Windows checks the password, so a wrong one must not pass for the logon of a right one. */
const keyOf = ({ platform }: Context, { userName, password }: Credential): string =>
  platform === 'win32' ? JSON.stringify([userName.toLowerCase(), password]) : userName;

export function createSession(supply: ProcessSupply = supplyNewProcesses()): Session {
  const own = new LanePool(supply);
  const guests = new Map<string, LanePool>();
  let wasNeeded = false;

  function poolOf(context: Context, runAs: Credential | undefined): LanePool {
    wasNeeded ||= !runAs;
    if (!runAs) return own;
    const key = keyOf(context, runAs);
    const pool = guests.get(key) ?? new LanePool(supply, runAs);
    guests.set(key, pool);
    return pool;
  }

  async function dismissGuests(): Promise<void> {
    const pools = [...guests.values()];
    guests.clear();
    await Promise.all(pools.map((pool) => pool.close()));
  }

  return {
    wasNeeded: () => wasNeeded,
    warm: (context) => void own.first.take(context),
    describe: async (context, runAs) => (await poolOf(context, runAs).hold(context)).describe(context),
    async call(context, request, options) {
      const [pool, use] = [poolOf(context, options?.runAs), useOf(request)];
      const lane = use ? await pool.hold(context, use) : pool.borrow(context);
      return lane.call(context, request, options);
    },
    async renew(context) {
      await Promise.all([own.first.renew(context), own.shrink(), dismissGuests()]);
    },
    async close() {
      await Promise.all([own.close(), dismissGuests()]);
    },
  };
}
