// What a step waits for, where several may run at a time. Each wait is for something earlier in serial order.
import { isRecoverable } from '../../base/diagnostics';
import { discoversLate } from '../plan/check';
import { hasUnknownMembers } from '../plan/input';
import { lookUp } from '../plan/lookup';
import { asksOfAny, listReferred } from '../plan/referred';
import type { Level, Step } from '../state/steps';
import { Twins } from './twins';

/** A step and its members at every depth, but for those that are known not to run. */
function listDue(step: Step): Step[] {
  return step.status === 'waiting' ? [step, ...(step.inner?.steps ?? []).flatMap(listDue)] : [];
}

/** The position of a step, or of its holder, in a level around it. */
const positionIn = (level: Level, step: Step): number =>
  step.level === level || !step.level.owner ? step.position : positionIn(level, step.level.owner);

function ignoreMiss(error: unknown): undefined {
  if (!isRecoverable(error)) throw error;
}

/** The waits of one level's steps, which enter in their order. */
export class Waits {
  readonly #twins = new Twins();
  /** The types for which all that could install them has ended. */
  readonly #awaited = new Set<string>();
  /** The last step that holds back all that follow it. */
  #guard?: Step;

  constructor(private readonly level: Level) {}

  /** It settles when the next step may enter, and `ready` when this one may start. */
  async enter(step: Step): Promise<{ ready: Promise<unknown> }> {
    if (step.status === 'waiting') await this.#awaitType(step);
    const due = listDue(step);
    // It may hold an assertion, or a twin of any other.
    const isOpaque = due.some((each) => !each.resource || hasUnknownMembers(each) || (each.isEarly && each !== step));
    const referred = await listReferred(step);
    const followsAll = isOpaque || !referred.isComplete || asksOfAny(step);
    // A holder is planned again at its turn, which reads the files of the includes within it.
    const needs = [step, ...due.filter(({ inner }) => inner)].flatMap((each) => each.needs);
    const earlier = [...needs, ...referred.steps, ...(this.#guard ? [this.#guard] : [])];
    const ends = earlier
      .filter((each) => each.position < positionIn(each.level, step))
      .flatMap(({ ended }) => ended ?? []);
    const asked = followsAll ? step.before : Promise.all(ends);
    if (isOpaque || due.some(({ resource }) => resource?.container === 'assertion')) this.#guard = step;
    return { ready: Promise.all([asked, this.#twins.enter(step, due, asked)]) };
  }

  /** Any earlier instance may install the type, so the first of its kind holds back all that follow until those have ended. */
  async #awaitType(step: Step): Promise<void> {
    const { level } = this;
    const { type, requireVersion } = step.instance;
    const mayBeReplaced = discoversLate(level) && level.operation === 'set';
    if (step.resource && !step.isEarly && !mayBeReplaced) return;
    const wanted = `${type.toLowerCase()} ${requireVersion ?? ''}`;
    if (!this.#awaited.has(wanted)) {
      await step.before;
      level.run.refreshAfterChanges();
    }
    step.resource ??= await lookUp(step).catch(ignoreMiss);
    if (step.resource) this.#awaited.add(wanted);
  }
}
