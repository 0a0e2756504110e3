import { setMaxListeners } from 'node:events';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { warningAt, type FailureKind } from '../../base/diagnostics';
import type { Json } from '../../base/json';
import type { Secrets } from '../../base/secrets';
import type { Catalog } from '../../resources/catalog';
import type { GetResult, SetResult, TestResult } from '../../resources/results';
import { FaultLog, Faults } from '../faults';
import type { DocumentOperation, Message, Selection, SetDocumentOptions } from '../types';
import type { Outcome } from './outcome';
import type { Oversight } from './oversight';
import { Slots } from './slots';

export interface Purpose extends SetDocumentOptions {
  readonly operation: DocumentOperation;
  /** Nothing will run, and the document may be meant for another machine. */
  readonly onlyValidates?: boolean;
  /** It only looks for what the document names, so a loop with no rounds is looked into too. */
  readonly surveys?: boolean;
  /** It only looks for the instances, whatever their conditions, and checks no properties. */
  readonly outlines?: boolean;
  readonly systemRoot?: string;
}

/** A file that a document has read. */
export interface LoadedFile<Step = unknown> {
  /** As it was first read. */
  readonly file: ReadFile;
  readonly role: 'document' | 'parameter file' | 'text file';
  /** The steps that have asked for it. The outermost document's own expressions have none. */
  readonly readers: Set<Step | undefined>;
}

/** Gives an outcome the shape of its operation's result. With `secrets` it is redacted. */
export type Presentation = (
  outcome: Outcome,
  operation: Exclude<DocumentOperation, 'export'>,
  secrets?: Secrets,
) => GetResult | TestResult | SetResult | Json[];

function chooseLimit({ settings, tracer }: Context, wanted = settings.parallel ?? 1): number {
  const { mostParallel = wanted } = settings;
  if (wanted <= mostParallel) return wanted;
  const warning = warningAt('Fewer instances run at a time than was asked', `policy allows ${mostParallel}.`);
  if (tracer.isNews(warning)) tracer.report(warning);
  return mostParallel;
}

/** What all the levels of one document share while it is checked and run. Steps hold it, so `steps.ts` completes it. */
export class RunOf<Step> {
  /** Those of the plan and of the outputs. A step that runs has a log of its own. */
  readonly faults: Faults;
  readonly slots: Slots;
  /** The steps that have had their turn. Once the run has ended they are in serial order, each after its members. */
  readonly finished: Step[] = [];
  /** Those of them that ask for a restart, and are no holders. */
  readonly restarting: Step[] = [];
  readonly failedOutputs: Message[] = [];
  /** How many sets have run, or begun and failed. */
  changeCount = 0;
  /** By full path. */
  readonly files = new Map<string, LoadedFile<Step>>();
  /** Absent where the whole document runs. */
  part?: { readonly selection: Required<Selection>; has(step: Step): boolean };
  /** The steps that need the system restarted. After the first, nothing starts. */
  readonly stoppedBy: Step[] = [];
  /** How many steps have not had their turn for that. A holder counts as one. */
  unreached = 0;
  /** A failure ends the run, even one that goes on after others. */
  isAborted = false;
  #changesSeen = 0;

  /** `context` is replaced when a resource has changed the environment. */
  constructor(
    public context: Context,
    readonly catalog: Catalog,
    readonly purpose: Purpose,
    /** For `reference()` and for progress, which show a result before the run has ended. */
    readonly present: Presentation,
    readonly oversight: Oversight<Step> = {},
  ) {
    this.faults = new Faults(new FaultLog(purpose.operation === 'set'));
    this.slots = new Slots(chooseLimit(context, purpose.parallel));
    // Each step that runs listens, and Node would take more than ten for a leak.
    setMaxListeners(0, context.signal);
  }

  /** Traces the warnings so far, and fails with the errors. */
  settle(kind?: FailureKind): void {
    this.faults.log.settle(this.context, kind);
  }

  /** Makes the catalog look again, if a set has run since it last did: that may have installed something. */
  refreshAfterChanges(): void {
    if (this.#changesSeen !== this.changeCount) this.catalog.refresh();
    this.#changesSeen = this.changeCount;
  }
}
