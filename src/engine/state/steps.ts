import type { Json, JsonObject } from '../../base/json';
import { didYouMean } from '../../base/text/match';
import type { Adapter, Input, Resource } from '../../resources/resource';
import type { Document, Instance } from '../document/model';
import type { Faults } from '../faults';
import type { DocumentOperation, Message } from '../types';
import type { Bindings } from './bindings';
import type { Holder, Outcome } from './outcome';
import { RunOf } from './run';
import { compareRanks, type Rank } from './slots';

export class Run extends RunOf<Step> {}

/** A document that is being included. It may include itself with other parameters, until a condition ends that. */
export interface Inclusion {
  readonly name: string;
  readonly identity: string;
}

/** One list of instances: a document's, a group's, an include's or an adapter's. */
export interface Level {
  readonly run: Run;
  readonly operation: DocumentOperation;
  /** The instance that holds this level. The outermost has none. */
  readonly owner?: Step;
  readonly holder?: Holder;
  /** The owner's own properties. */
  readonly properties: JsonObject;
  /** Absent under an adapter. */
  readonly document?: Document;
  readonly adapter?: Adapter;
  /** Its instances are what its owner expands to, and nobody wrote them. */
  readonly isExpanded?: boolean;
  readonly includes: readonly Inclusion[];
  readonly targets: Targets;
  /** How many sets had run when this was planned. */
  readonly plannedAfter: number;
  bindings: Bindings;
  /** The parameters that were given values, and so do not have their defaults. */
  supplied?: readonly string[];
  /** In the order in which they run. */
  steps: readonly Step[];
  isOrdered: boolean;
  /** Planned without something that is not known yet, so it is only good for finding faults. */
  isProvisional: boolean;
  /** One of its steps has failed, so no other starts. */
  isHalted?: boolean;
}

export interface Loop {
  readonly name: string;
  readonly index: number;
}

/** One instance to run: an item of `resources`, or one round of its copy loop. */
export interface Step {
  readonly level: Level;
  readonly instance: Instance;
  readonly loop?: Loop;
  /** Absent while it depends on something that has not run. */
  name?: string;
  /** Its place in the order of its level. */
  position: number;
  needs: readonly Step[];
  /** The instances whose results its expressions have asked for. */
  referred?: Set<Step>;
  /** Absent while it may still be installed. */
  resource?: Resource;
  /** Its resource could not check it, perhaps for want of what an earlier instance installs. */
  isEarly?: boolean;
  inner?: Level;
  /** They settle, and never fail, when all that a serial run has before it has ended, and when it has. */
  before?: Promise<void>;
  ended?: Promise<void>;
  /** What was called, and with what. */
  called?: { readonly resource: Resource; readonly input: Input };
  /** `stateChanged()` was true for it only because of an earlier run. */
  isDueFromEarlier?: boolean;
  /** A condition `skipped` it, or `--only` or `--skip` has `omitted` it. */
  status: 'waiting' | 'skipped' | 'omitted' | 'failed' | 'done';
  outcome?: Outcome;
  /** What its set has done, to tell the user if the run fails. */
  change?: string;
  /** Why it has no outcome, in a run that has gone on. */
  message?: Message;
}

/** Where an expression stands, and when it is evaluated. */
export interface EvalPoint {
  readonly level: Level;
  readonly step?: Step;
  /** Before its turn: what other instances may yet change is unknown, and that is no fault. */
  readonly ahead: boolean;
  readonly faults: Faults;
  readonly inDefault?: boolean;
}

/** One check of the instances that have not run yet. */
export class Preflight {
  /** Whether an instance will run between now and the one being checked. */
  hasEarlier = false;
  instances = 0;
  /** The outermost document names a type that this machine does not have. */
  lacksType = false;
  readonly failedSearches = new Set<string>();
  /** The first instance to manage each thing. */
  readonly managers = new Map<string, Step>();
}

/** An instance's properties, as far as they are known. */
export interface Evaluated {
  readonly input: Json | undefined;
  readonly unknown: ReadonlySet<string>;
}

/** The instance whose surroundings a level sees. An included document sees none. */
export const outerStepOf = (level: Level): Step | undefined => (level.holder === 'include' ? undefined : level.owner);

export const nameOf = (step: Step): string => step.name ?? step.instance.name;

/** What holds a step, innermost first. */
export const listHolders = ({ level: { owner } }: Step): Step[] => (owner ? [owner, ...listHolders(owner)] : []);

export const rankOf = ({ level: { owner }, position }: Step): Rank => [...(owner ? rankOf(owner) : []), position];

/** The order in which the steps of a serial run end. */
export const compareSteps = (a: Step, b: Step): number => compareRanks(rankOf(a), rankOf(b));

/** The restarts that instances have asked for, in serial order. With a step, only those that come before it. */
export const listRestarts = ({ restarting }: Run, before?: Step): Json[] =>
  restarting
    .filter((step) => !before || compareSteps(step, before) < 0)
    .sort(compareSteps)
    .flatMap(({ outcome }) => outcome?.restarts ?? []);

/** The same for a step however often its level is planned, and whether or not its name is known yet. */
export const keyOfWritten = (step: Step): string =>
  JSON.stringify([step, ...listHolders(step)].map(({ instance, loop }) => [instance.type, instance.name, loop?.index]));

/** The steps of a level that has not run yet, with their members at every depth. */
export const listSteps = ({ steps }: Level): Step[] =>
  steps.flatMap((step) => [step, ...(step.inner ? listSteps(step.inner) : [])]);

/** Its condition is false, or that of something that holds it. */
export const isSkipped = (step: Step): boolean =>
  [step, ...listHolders(step)].some(({ status }) => status === 'skipped');

/** "'motd' (Files/Text) in 'site'", for messages. */
export const describeStep = (step: Step): string =>
  [`'${nameOf(step)}' (${step.instance.type})`, ...listHolders(step).map((holder) => `'${nameOf(holder)}'`)].join(
    ' in ',
  );

export const pointOf = (step: Step, ahead: boolean, faults: Faults): EvalPoint => ({
  level: step.level,
  step,
  ahead,
  faults: faults.about(() => `Instance ${describeStep(step)}`),
});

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

  /** How many steps before this one have its type and name, as items of an adapter may. */
  countNamesakesBefore(step: Step): number {
    return Math.max(0, this.#byId.get(keyOf(step.instance.type, nameOf(step)))?.indexOf(step) ?? 0);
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
