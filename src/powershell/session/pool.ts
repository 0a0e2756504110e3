// The processes of one user. Variables and the directory belong to a process, so a turn has one to itself.
import type { Context } from '../../base/context';
import type { Turn } from '../../base/context/turn';
import { messageOf } from '../../base/diagnostics';
import { Lane } from './lane';
import type { Use } from './pwsh-process';
import type { Credential } from './run-as/account';
import type { ProcessSupply } from './supply';

// A process costs a second of the processor and a hundred MiB or more. So while turns wait, the pool looks at those
// that run, and grows only once it has kept finding most of them slow.
const LOOK_MS = 20;
const SLOW_FINDINGS = 6;
/** One that the host has ready costs next to nothing, so it takes fewer. */
const SLOW_FINDINGS_IF_READY = 2;
const QUICK_MS = 25;
/** A turn that first loads something gets more time: this share of what its process took to start, which tells the machine's speed. */
const GRACE = { module: 1, resource: 1 / 3 };
/** It takes the place of that time for a process that was warm already. */
const LEAST_START_MS = 120;
/** How many processes may be getting ready for each turn that is slow. */
const GROWTH = 2;

interface Lease {
  readonly since: number;
  grace: number;
}

interface Waiter {
  readonly context: Context;
  readonly runspace: string | undefined;
  admit(lane: Lane): void;
}

const hasRunspace = ({ started }: Lane, runspace: string | undefined): boolean =>
  runspace !== undefined && started?.pwsh.usedIn(runspace) !== undefined;

function graceFor({ started }: Lane, { runspace, resource }: Use): number {
  const used = started?.pwsh.usedIn(runspace);
  if (!used) return GRACE.module;
  return used.has(resource) ? 0 : GRACE.resource;
}

function judge({ started }: Lane, lease: Lease | undefined): 'warming' | 'slow' | 'quick' {
  if (!started || !lease) return 'warming';
  const age = performance.now() - Math.max(lease.since, started.at);
  if (lease.grace > 0) return age > lease.grace * Math.max(LEAST_START_MS, started.tookMs) ? 'slow' : 'warming';
  return age > QUICK_MS ? 'slow' : 'quick';
}

export class LanePool {
  readonly first: Lane;
  readonly #lanes: Lane[];
  readonly #leases = new Map<Lane, Lease>();
  readonly #starting = new Set<Lane>();
  readonly #held = new WeakMap<Turn, Lane>();
  readonly #waiting: Waiter[] = [];
  #timer: NodeJS.Timeout | undefined;
  #findings = 0;
  #mayGrow = true;

  constructor(
    private readonly supply: ProcessSupply,
    private readonly runAs?: Credential,
  ) {
    this.first = new Lane(supply, { runAs });
    this.#lanes = [this.first];
  }

  /** A lane for a call that runs no user code, and so can go between those of any turn. */
  borrow({ turn }: Context): Lane {
    return (turn && this.#held.get(turn)) ?? this.#findFree() ?? this.first;
  }

  /** The lane that the context's turn has to its end. */
  async hold(context: Context, use?: Use): Promise<Lane> {
    const { turn } = context;
    if (!turn) return this.borrow(context);
    const lane = this.#held.get(turn) ?? (await this.#lease(context, turn, use?.runspace));
    const lease = this.#leases.get(lane);
    if (lease && use) lease.grace = Math.max(lease.grace, graceFor(lane, use));
    return lane;
  }

  /** Ends every process but the first. */
  async shrink(): Promise<void> {
    const extra = [...this.#lanes.splice(1), ...this.#starting];
    this.#starting.clear();
    this.#mayGrow = true;
    await Promise.all(extra.map((lane) => lane.close()));
  }

  async close(): Promise<void> {
    await Promise.all([this.shrink(), this.first.close()]);
  }

  #findFree(runspace?: string): Lane | undefined {
    const free = this.#lanes.filter((lane) => !this.#leases.has(lane));
    return (
      free.find((lane) => hasRunspace(lane, runspace)) ?? free.find(({ started }) => started?.pwsh.alive) ?? free[0]
    );
  }

  async #lease(context: Context, turn: Turn, runspace: string | undefined): Promise<Lane> {
    const lane = await new Promise<Lane>((admit) => {
      this.#waiting.push({ context, runspace, admit });
      const free = this.#findFree(runspace);
      if (free) this.#offer(free);
      else this.#timer ??= setInterval(() => this.#look(), LOOK_MS);
    });
    this.#held.set(turn, lane);
    turn.onEnd(() => {
      this.#held.delete(turn);
      this.#leases.delete(lane);
      this.#offer(lane);
    });
    turn.confirm();
    return lane;
  }

  #offer(lane: Lane): void {
    const fitting = this.#waiting.findIndex(({ runspace }) => hasRunspace(lane, runspace));
    const [waiter] = this.#waiting.splice(Math.max(0, fitting), 1);
    if (waiter) this.#leases.set(lane, { since: performance.now(), grace: 0 });
    waiter?.admit(lane);
  }

  #look(): void {
    const [waiter] = this.#waiting;
    if (!waiter || !this.#mayGrow) {
      clearInterval(this.#timer);
      [this.#timer, this.#findings] = [undefined, 0];
      return;
    }
    const verdicts = this.#lanes.map((lane) => judge(lane, this.#leases.get(lane)));
    const count = (verdict: string): number => verdicts.filter((each) => each === verdict).length;
    this.#findings = Math.max(0, this.#findings + count('slow') - count('quick'));
    if (this.#findings < SLOW_FINDINGS_IF_READY || waiter.context.signal.aborted) return;
    const ready = this.runAs ? 0 : (this.supply.countReady?.(waiter.context) ?? 0);
    if (ready === 0 && this.#findings < SLOW_FINDINGS) return;
    this.#findings = 0;
    const earned = ready > 0 ? ready : GROWTH * count('slow') - count('warming') - this.#starting.size;
    for (let more = Math.min(earned, this.#waiting.length - this.#starting.size); more > 0; more--)
      void this.#grow({ ...waiter.context, tracer: waiter.context.tracer.root });
  }

  /** Whoever waits goes on with the first lane that is free, be it this one or another. */
  async #grow(context: Context): Promise<void> {
    const lane = new Lane(this.supply, { runAs: this.runAs, isExtra: true });
    this.#starting.add(lane);
    context.tracer.debug(`Instances are waiting, so pwsh number ${this.#lanes.length + this.#starting.size} is added`);
    try {
      await lane.take(context);
      if (!this.#starting.delete(lane)) return;
      this.#lanes.push(lane);
      this.#offer(lane);
    } catch (error) {
      if (!this.#starting.delete(lane) || !this.#mayGrow || context.signal.aborted) return;
      this.#mayGrow = false;
      context.tracer.warn(`The run goes on without a further pwsh. ${messageOf(error)}`);
    }
  }
}
