import { matchesWildcard } from '../../base/text/match';
import type { Selection } from '../types';
import { keyOfWritten, listHolders, nameOf, type Step } from './steps';

export const matchesStep = (step: Step, pattern: string): boolean =>
  matchesWildcard(nameOf(step), pattern) || matchesWildcard(step.instance.type, pattern);

/** The instances that `--only` and `--skip` leave in a run. */
export class Part {
  /** Those that run with all that they hold. */
  readonly #whole = new Set<string>();
  /** Holders that run for the sake of a member. */
  readonly #holders = new Set<string>();

  constructor(readonly selection: Required<Selection>) {}

  isSkipped(step: Step): boolean {
    return [step, ...listHolders(step)].some((each) => this.selection.skip.some((one) => matchesStep(each, one)));
  }

  isNamed(step: Step): boolean {
    return this.selection.only.some((pattern) => matchesStep(step, pattern));
  }

  take(step: Step): void {
    this.#whole.add(keyOfWritten(step));
    for (const holder of listHolders(step)) this.#holders.add(keyOfWritten(holder));
  }

  has(step: Step): boolean {
    if (this.isSkipped(step)) return false;
    if (this.selection.only.length === 0 || this.#holders.has(keyOfWritten(step))) return true;
    return [step, ...listHolders(step)].some((each) => this.isNamed(each) || this.#whole.has(keyOfWritten(each)));
  }
}
