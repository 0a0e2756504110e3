import { didYouMean } from '../../base/suggest';
import { describeStep, nameOf, outerStepOf, type Level, type Step } from './model';

const RESOURCE_ID = /^([\w.]+\/\w+):(.*)$/s;

// Suggestions compare with every name, which must not be done for each of ten thousand faults.
const MOST_SUGGESTIONS = 50;

const keyOf = (type: string, name: string): string => `${type.toLowerCase()}:${name}`;

function parseId(text: string): { type: string; name: string } | undefined {
  const [, type, name] = RESOURCE_ID.exec(text) ?? [];
  if (type === undefined || name === undefined) return undefined;
  try {
    return { type, name: decodeURIComponent(name) };
  } catch {
    return { type, name };
  }
}

function append(map: Map<string, Step[]>, key: string, step: Step): void {
  const steps = map.get(key);
  if (!steps) map.set(key, [step]);
  else if (steps.at(-1) !== step) steps.push(step);
}

/** The instances of one level, by resource id and by bare name. */
export class Targets {
  readonly #byId = new Map<string, Step[]>();
  readonly #byName = new Map<string, Step[]>();
  readonly #claimed = new Set<string>();
  #suggestions = 0;
  /** Whether an instance's name may not be known yet. */
  isOpen = true;

  add(step: Step, name: string): void {
    append(this.#byId, keyOf(step.instance.type, name), step);
    append(this.#byName, name, step);
  }

  /** Adds a step by the name that must be its alone, and tells whether it is. */
  claim(step: Step, name: string): boolean {
    const { size } = this.#claimed;
    this.add(step, name);
    return this.#claimed.add(keyOf(step.instance.type, name)).size > size;
  }

  /** The instances that a resource id or a name stands for, or why a name will not do. */
  find(text: string): readonly Step[] | string {
    const id = parseId(text);
    const identified = id && this.#byId.get(keyOf(id.type, id.name));
    if (identified) return identified;
    const [first, second] = this.#byName.get(text) ?? [];
    if (!first || !second) return first ? [first] : [];
    return `'${text}' could be ${describeStep(first)} or ${describeStep(second)}. Use resourceId(type, name).`;
  }

  describeAbsence(text: string): string {
    const id = parseId(text);
    const name = id?.name ?? text;
    const [namesake] = this.#byName.get(name) ?? [];
    if (id && namesake) return `'${nameOf(namesake)}' is of the type ${namesake.instance.type}, not ${id.type}.`;
    const hint = this.#suggestions++ < MOST_SUGGESTIONS ? didYouMean(name, this.#byName.keys()) : '';
    return `no instance${id ? ` of ${id.type}` : ''} is named '${name}' here.${hint}`;
  }
}

export type Search =
  | {
      readonly steps: readonly Step[];
      /** The instance of their level that holds the seeker, or the seeker itself. */
      readonly via?: Step;
    }
  | { readonly reason: string; readonly mayAppear: boolean };

/** Looks for an instance in a level, then in each level around it. */
export function findTarget(level: Level, seeker: Step | undefined, text: string): Search {
  let mayAppear = false;
  for (let [within, via] = [level, seeker]; ;) {
    const found = within.targets.find(text);
    if (typeof found === 'string') return { reason: found, mayAppear: false };
    if (found.length > 0) return { steps: found, via };
    mayAppear ||= within.targets.isOpen || within.isProvisional;
    via = outerStepOf(within);
    if (!via) return { reason: level.targets.describeAbsence(text), mayAppear };
    within = via.level;
  }
}
