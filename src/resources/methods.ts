import type { Context } from '../base/context';
import type { Diagnostic } from '../base/diagnostics';
import type { Json } from '../base/json';
import type { CheckOptions, Input } from './resource';

export type Method<Result> = (context: Context, input: Input) => Result | Promise<Result>;

/** What a test or a set says. Without one, the state is read with `get`. */
export interface Answer {
  readonly state: Json;
  /** The properties that differ or have changed. Without them, the states are compared. */
  readonly names?: readonly string[];
}

/** The single steps that a resource offers. `SequencedResource` puts them together into operations. */
export interface Methods {
  readonly get?: Method<Json>;
  /** A boolean `_inDesiredState` in the state gives the verdict. */
  readonly test?: Method<Answer | undefined>;
  readonly set?: Method<Answer | undefined>;
  /** What `set` would answer. It changes nothing. */
  readonly whatIf?: Method<Answer | undefined>;
  readonly delete?: Method<unknown>;
  /** Gives `{}` or `{_metadata: {whatIf}}`, and changes nothing. */
  readonly deleteWhatIf?: Method<Json>;
  readonly export?: Method<Json[]>;
  /** The JSON Schema of an instance, where there is one. */
  readonly schema: (context: Context) => Promise<Json | undefined>;
  readonly check: (context: Context, input: Input, options: CheckOptions) => Diagnostic[] | Promise<Diagnostic[]>;
  /** `set` leaves an instance alone that is in its desired state, so no test need come first. */
  readonly implementsPretest?: boolean;
  /** False where `export` takes no input, so that the engine filters what it gives. */
  readonly supportsFiltering?: boolean;
}
