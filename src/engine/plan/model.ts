import type { Json, JsonObject } from '../../base/json';
import type { Adapter, Resource } from '../../resources/resource';
import type { Bindings } from '../bind/bindings';
import type { Document, Instance } from '../document/model';
import type { Faults } from '../faults';
import type { DocumentOperation } from '../results';
import type { Holder, Outcome } from '../run/outcome';
import type { Run } from '../run/run';
import type { Inclusion } from './include';
import type { Targets } from './targets';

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
  readonly includes: readonly Inclusion[];
  readonly targets: Targets;
  /** How many sets had run when this was planned. */
  readonly plannedAfter: number;
  bindings: Bindings;
  /** In the order in which they run. */
  steps: readonly Step[];
  isOrdered: boolean;
  /** Planned without something that is not known yet, so it is only good for finding faults. */
  isProvisional: boolean;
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
  /** Absent while it may still be installed. */
  resource?: Resource;
  inner?: Level;
  status: 'waiting' | 'skipped' | 'failed' | 'done';
  outcome?: Outcome;
}

/** Where an expression stands, and when it is evaluated. */
export interface Frame {
  readonly level: Level;
  readonly step?: Step;
  /** Before its turn: what other instances may yet change is unknown, and that is no fault. */
  readonly ahead: boolean;
  readonly faults: Faults;
  readonly inDefault?: boolean;
}

/** One walk over instances that have not run yet. */
export class Survey {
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

/** "'motd' (Files/Text) in 'site'", for messages. */
export function describeStep(step: Step): string {
  let text = `'${nameOf(step)}' (${step.instance.type})`;
  for (let owner = step.level.owner; owner; owner = owner.level.owner) text += ` in '${nameOf(owner)}'`;
  return text;
}

export const frameOf = (step: Step, ahead: boolean, faults: Faults): Frame => ({
  level: step.level,
  step,
  ahead,
  faults: faults.about(() => `Instance ${describeStep(step)}`),
});
