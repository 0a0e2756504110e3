import type { Context } from '../../base/context';
import { DscError, type FailureKind } from '../../base/diagnostics';
import type { Json } from '../../base/json';
import type { Secrets } from '../../base/secrets';
import type { Catalog } from '../../resources/catalog';
import type { GetResult, SetResult, TestResult } from '../../resources/results';
import { FaultLog, Faults } from '../faults';
import type { DocumentOperation, Message } from '../types';
import type { Outcome } from './outcome';

export interface Purpose {
  readonly operation: DocumentOperation;
  readonly whatIf?: boolean;
  readonly continueOnError?: boolean;
  /** Nothing will run, and the document may be meant for another machine. */
  readonly onlyValidates?: boolean;
  /** It only looks for what the document names, so a loop with no rounds is looked into too. */
  readonly surveys?: boolean;
  readonly systemRoot?: string;
}

/** Gives an outcome the shape of its operation's result. With `secrets` it is redacted. */
export type Presentation = (
  outcome: Outcome,
  operation: Exclude<DocumentOperation, 'export'>,
  secrets?: Secrets,
) => GetResult | TestResult | SetResult | Json[];

/** What all the levels of one document share while it is checked and run. */
export class Run {
  readonly faults: Faults;
  readonly restarts: Json[] = [];
  readonly messages: Message[] = [];
  /** A line for each instance whose set has run, to tell the user if a later one fails. */
  readonly changes: string[] = [];
  #changesSeen = 0;

  /** `context` is replaced when a resource has changed the environment. */
  constructor(
    public context: Context,
    readonly catalog: Catalog,
    readonly purpose: Purpose,
    /** For `reference()` and for progress, which show a result before the run has ended. */
    readonly present: Presentation,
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
