// What the earlier File instances of a what-if would have changed. A later one that rests on it cannot be foretold.
import path from 'node:path';
import type { Context } from '../../base/context';
import { follow, keyOf, listParents, resolveParents } from './entries';
import type { Request } from './request';
import type { Plan, Step } from './steps';

interface Change {
  /** The instance that would make it. */
  readonly by: string;
  readonly isNewFolder: boolean;
}

export class Forecast {
  readonly #at = new Map<string, Change>();
  /** The folders that have a change somewhere below them. */
  readonly #above = new Map<string, Change>();

  /** The instance on whose changes this one's plan would depend. */
  findCause({ source, exists }: Request, { target, judged }: Plan): string | undefined {
    const trees = exists ? [] : [target];
    if (source) {
      const from = source.isPattern ? path.dirname(source.full) : source.full;
      trees.push(follow(from)?.path ?? resolveParents(from));
    }
    const changes = [
      ...trees.flatMap((tree) => [this.#at.get(keyOf(tree)), this.#above.get(keyOf(tree))]),
      ...[target, ...trees].flatMap(listParents).map((parent) => {
        const change = this.#at.get(keyOf(parent));
        return change?.isNewFolder ? undefined : change;
      }),
      ...[...judged].map(([file, kind]) => {
        const change = this.#at.get(keyOf(file));
        return change?.isNewFolder && kind === 'folder' ? undefined : change;
      }),
    ];
    return changes.find((change) => change !== undefined)?.by;
  }

  /** The plan without the folders that will be there by its turn. */
  omitMade(plan: Plan): Plan {
    const isMade = (step: Step): boolean =>
      step.action === 'makeFolder' &&
      step.attributes.length === 0 &&
      this.#at.get(keyOf(step.path))?.isNewFolder === true;
    return { ...plan, steps: plan.steps.filter((step) => !isMade(step)) };
  }

  notePlan(by: string, { steps }: Plan): void {
    for (const { path: file, action } of steps) {
      this.#note(file, { by, isNewFolder: action === 'makeFolder' });
    }
  }

  noteUnknown(by: string, { target }: Plan): void {
    this.#note(target, { by, isNewFolder: false });
  }

  #note(file: string, change: Change): void {
    // A folder that takes a file's place is still the end of that file.
    if (!change.isNewFolder || !this.#at.has(keyOf(file))) this.#at.set(keyOf(file), change);
    for (const parent of listParents(file)) this.#above.set(keyOf(parent), change);
  }
}

const forecasts = new WeakMap<object, Forecast>();

/** The instances of one run each have a context of their own, but share its tracer. */
export function forecastOf({ tracer }: Context): Forecast {
  const forecast = forecasts.get(tracer.root) ?? new Forecast();
  forecasts.set(tracer.root, forecast);
  return forecast;
}
