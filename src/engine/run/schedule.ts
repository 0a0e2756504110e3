// Starts each step of a level once its waits are over and a slot is free. With one slot, that is a serial run.
import { HeldBack, Turn } from '../../base/context/turn';
import { rankOf, type Level, type Step } from '../state/steps';
import { canGoOn, joinFailures } from './failures';
import { Waits } from './waits';

type Perform = (step: Step, turn: Turn) => Promise<void>;

function mayStart({ run, isHalted, owner }: Level): boolean {
  if (run.isAborted || run.stoppedBy.length > 0 || isHalted) return false;
  return !owner || mayStart(owner.level);
}

/** In a what-if, a holder may yet take the failure of a member for something that is unknown until applied. */
function halt(level: Level, error: unknown): void {
  const { run } = level;
  level.isHalted = true;
  run.isAborted ||= !run.purpose.whatIf || !canGoOn(run, error);
}

/** It settles when every step that has started has ended, and fails with the failures of all. */
export async function schedule(level: Level, perform: Perform): Promise<void> {
  const { run, steps, owner } = level;
  const waits = new Waits(level);
  const failures = new Map<Step, unknown>();

  function fail(step: Step, error: unknown): void {
    halt(level, error);
    failures.set(step, error);
  }

  async function attempt(step: Step, ready?: Promise<unknown>): Promise<void> {
    const turn = new Turn(() => mayStart(level));
    try {
      await ready;
      await run.slots.take(rankOf(step));
      turn.onEnd(() => run.slots.release());
      turn.confirm();
      await perform(step, turn);
    } catch (error) {
      if (!(error instanceof HeldBack)) fail(step, error);
      else if (step.status === 'waiting') run.unreached++;
    } finally {
      // Only now, so that whoever gets its slot or its process knows of its failure.
      turn.end();
    }
  }

  let before = owner?.before ?? Promise.resolve();
  for (const step of steps) {
    step.before = before;
    const isAlone = run.slots.limit === 1 || !mayStart(level);
    const entry = await (isAlone ? before : waits.enter(step).catch((error: unknown) => fail(step, error)));
    const ended = (step.ended = attempt(step, entry?.ready));
    before = before.then(() => ended);
  }
  await Promise.all(steps.flatMap(({ ended }) => ended ?? []));
  if (failures.size > 0)
    throw joinFailures(steps.filter((step) => failures.has(step)).map((step) => failures.get(step)));
}
