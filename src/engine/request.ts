import type { Data } from '../base/data';
import type { DocumentFile } from '../base/policy';

/** A configuration document, and what its caller adds to it. */
export interface DocumentRequest {
  readonly document: Data;
  /** Absent for text and for stdin. Its folder becomes `DSC_CONFIG_ROOT`. */
  readonly file?: DocumentFile;
  /** Each is `{parameters: {name: value}}`. A later one overrides an earlier one, name by name. */
  readonly parameters?: readonly Data[];
  /** What `systemRoot()` gives. */
  readonly systemRoot?: string;
  /** `document` holds the properties of an Include, which name the document to run. */
  readonly asInclude?: boolean;
}

export interface RunOptions {
  /** Run all that does not depend on a failure, and report failures in `messages` instead of throwing. */
  readonly continueOnError?: boolean;
}

export interface SetDocumentOptions extends RunOptions {
  readonly whatIf?: boolean;
}

export interface TestDocumentOptions extends RunOptions {
  /** Fail with the kind `drift` if an instance is not in its desired state. */
  readonly asAssert?: boolean;
}

export interface ValidateOptions {
  /** Warnings make the document invalid. */
  readonly strict?: boolean;
}
