// What every kind of source becomes, and what the report is drawn from.
import type { SourceRange } from '../base/diagnostics';
import type { JsonObject } from '../base/json';

/** Why an instance will not run, and what to do. Both are whole sentences. */
export interface Obstacle {
  readonly reason: string;
  readonly advice: string;
}

export interface ConvertedInstance {
  /** What the source calls it, such as `[File]Motd`. */
  readonly source: string;
  readonly range: SourceRange;
  /** Its item in the document, with `name`, `type` and the rest. */
  readonly written: JsonObject;
  /** Whole sentences on what was changed or left out. */
  readonly notes: readonly string[];
  /** One that shows without a look at this machine's resources. */
  readonly obstacle?: Obstacle;
}

/** A secure parameter of a document. */
export interface SecureParameter {
  readonly name: string;
  /** Absent where the source only asks for it. */
  readonly value?: string;
  readonly isEncrypted?: boolean;
}

/** The document of one node. */
export interface Conversion {
  readonly node: string;
  readonly document: JsonObject;
  /** All that manage something, also those inside a group or an assertion. */
  readonly instances: readonly ConvertedInstance[];
  /** Whole sentences on what was changed or left out, where that is about no one instance. */
  readonly notes: readonly string[];
  readonly secureParameters: readonly SecureParameter[];
  /** The source had `${WinGetConfigRoot}`, which now means the document's folder. */
  readonly usesOwnFolder?: boolean;
}

export interface ConvertOptions {
  /** Write no `requireVersion`. */
  readonly noPins?: boolean;
  /** Leave Windows' own resources their types. */
  readonly keepTypes?: boolean;
}
