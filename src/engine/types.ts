import type { ReadFile } from '../base/context/origin';
import type { Json, JsonObject } from '../base/json';
import type { Data } from '../base/json/data';
import type { Assignment } from '../base/json/typed';
import type { GetResult, SetResult, TestResult } from '../resources/results';

/** A configuration document, and what its caller adds to it. */
export interface DocumentRequest {
  readonly document: Data;
  /** Absent for text and for stdin. Its folder becomes `DSC_CONFIG_ROOT`. */
  readonly file?: ReadFile;
  /** Each is `{parameters: {name: value}}`. A later one overrides an earlier one, name by name. */
  readonly parameters?: readonly Data[];
  /** More parameters, as text that their declared types read. They override the others. */
  readonly assignments?: readonly Assignment[];
  /** What `systemRoot()` gives. */
  readonly systemRoot?: string;
  /** `document` holds the properties of an Include, which name the document to run. */
  readonly asInclude?: boolean;
}

/** Patterns for the names and types of instances. */
export interface Selection {
  /** Run these, and what they need. */
  readonly only?: readonly string[];
  /** Leave these out, even where another needs them. */
  readonly skip?: readonly string[];
}

export interface RunOptions extends Selection {
  /** Run all that does not depend on a failure, and report failures in `messages` instead of throwing. */
  readonly continueOnError?: boolean;
  /** How many instances may run at a time. Without it, the setting says. */
  readonly parallel?: number;
}

export interface SetDocumentOptions extends RunOptions {
  readonly whatIf?: boolean;
  /** Test each changed instance again at the end, and list those that fail in `drifted`. */
  readonly failOnDrift?: boolean;
  /** Start nothing after an instance that needs the system restarted. A what-if goes on. */
  readonly stopOnRestart?: boolean;
}

export interface TestDocumentOptions extends RunOptions {
  /** Fail with the kind `drift` if an instance is not in its desired state. */
  readonly asAssert?: boolean;
}

export interface ValidateOptions {
  /** Warnings make the document invalid. */
  readonly strict?: boolean;
}

// These are type aliases, not interfaces, so that they count as JsonLike. Keys are printed in the order they are made.

export type DocumentOperation = 'get' | 'test' | 'set' | 'export';

export type Drift = { readonly name: string; readonly type: string; readonly message: string };

export type ExecutionInformation = {
  readonly duration: string;
  readonly endDatetime: string;
  readonly executionType: 'actual' | 'whatIf';
  readonly operation: DocumentOperation;
  readonly restartRequired?: Json[];
  readonly securityContext: 'elevated' | 'restricted';
  readonly startDatetime: string;
  readonly version: string;
  /** In `leftOut` and `notReached` a holder counts as one instance. */
  readonly partial?: { readonly only: readonly string[]; readonly skip: readonly string[]; readonly leftOut: number };
  readonly stoppedForRestart?: { readonly name: string; readonly type: string; readonly notReached: number };
  readonly drifted?: readonly Drift[];
};

export type InstanceResult<Result> = {
  readonly executionInformation: {
    readonly duration: string;
    readonly restartRequired?: Json[];
    readonly whatIf?: Json;
  };
  readonly metadata: JsonObject;
  readonly name: string;
  readonly type: string;
  /** An array holds the instance results of a group or an include, as JSON. */
  readonly result: Result | Json[];
};

/** An instance that failed (`error`), or was left out because it depends on one that did (`warning`). */
export type Message = {
  readonly name: string;
  readonly type: string;
  readonly message: string;
  readonly level: 'error' | 'warning';
};

export type DocumentResult<Result> = {
  readonly executionInformation: ExecutionInformation;
  readonly metadata: { readonly 'Microsoft.DSC': ExecutionInformation };
  readonly results: InstanceResult<Result>[];
  readonly messages: Message[];
  readonly hadErrors: boolean;
  readonly outputs?: JsonObject;
};

export type GetDocumentResult = DocumentResult<GetResult>;
export type TestDocumentResult = DocumentResult<TestResult>;
export type SetDocumentResult = DocumentResult<SetResult>;

export type ExportedDocument = {
  readonly $schema: string;
  readonly contentVersion: string;
  readonly executionInformation?: ExecutionInformation;
  readonly metadata?: JsonObject;
  readonly resources: JsonObject[];
};

/** `result` is the document that the command line prints. */
export type ExportDocumentResult = Omit<DocumentResult<never>, 'results'> & { readonly result: ExportedDocument };

export type ValidateResult = { readonly valid: boolean; readonly reason: string | null };

export type ResolveResult = { readonly configuration: Json; readonly parameters: JsonObject | null };
