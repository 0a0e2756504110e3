import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { DscError, type FailureKind } from '../../base/diagnostics';
import type { Json } from '../../base/json';
import type { Secrets } from '../../base/secrets';
import type { Catalog } from '../../resources/catalog';
import type { GetResult, SetResult, TestResult } from '../../resources/results';
import { FaultLog, Faults } from '../faults';
import type { DocumentOperation, Message, Selection, SetDocumentOptions } from '../types';
import type { Outcome } from './outcome';
import type { Oversight } from './oversight';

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

/** What all the levels of one document share while it is checked and run. Steps hold it, so `steps.ts` completes it. */
export class RunOf<Step> {
  readonly faults: Faults;
  readonly restarts: Json[] = [];
  readonly messages: Message[] = [];
  /** A line for each instance whose set has run, to tell the user if a later one fails. */
  readonly changes: string[] = [];
  /** The steps that have had their turn, each after its members. */
  readonly finished: Step[] = [];
  /** By full path. */
  readonly files = new Map<string, LoadedFile<Step>>();
  /** Absent where the whole document runs. */
  part?: { readonly selection: Required<Selection>; has(step: Step): boolean };
  /** The step that needs the system restarted, after which nothing starts. */
  stoppedBy?: Step;
  /** How many steps have not had their turn for that. A holder counts as one. */
  unreached = 0;
  /** The failure at hand ends the run, even one that goes on after others. */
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
  }

  /** Traces the warnings so far, and fails with the errors. */
  settle(kind?: FailureKind): void {
    const errors = this.faults.log.drain(this.context);
    if (errors.length > 0) throw new DscError(errors, kind);
  }

  /** Makes the catalog look again, if a set has run since it last did: that may have installed something. */
  refreshAfterChanges(): void {
    if (this.#changesSeen !== this.changes.length) this.catalog.refresh();
    this.#changesSeen = this.changes.length;
  }
}
