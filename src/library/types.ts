// The public types. They name nothing internal, since all that is here is a promise to the library's users.

/** A JSON value. An integer beyond 2^53 is a `bigint`. */
export type Value = null | boolean | number | bigint | string | Value[] | { [key: string]: Value };
export type State = Record<string, Value>;

/** Plain data, as `JSON.parse` gives it. A member that is `undefined` is left out. */
export type Properties = Readonly<Record<string, unknown>>;

export interface Trace {
  readonly level: 'error' | 'warn' | 'info' | 'debug' | 'trace';
  readonly message: string;
}

export interface DscOptions {
  /** The default is this process's. */
  readonly cwd?: string;
  /** The whole environment of resources. The default is this process's. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The time limit of each operation on a resource. */
  readonly timeoutSeconds?: number;
  readonly traceLevel?: Trace['level'];
  /** Hears warnings, and whatever else the level shows. The library prints nothing. */
  readonly onTrace?: (trace: Trace) => void;
}

export interface CallOptions {
  /** Ends the call, and the programs that it has started. */
  readonly signal?: AbortSignal;
}

export interface WhatIfOptions {
  /** Change nothing, and tell what would change. */
  readonly whatIf?: boolean;
}

export interface ResourceOptions extends CallOptions {
  /** A requirement such as `=1.2.0` or `>=1.2`. */
  readonly version?: string;
}

export interface DocumentOptions extends CallOptions {
  readonly parameters?: Properties;
  /** A later one overrides an earlier one, and `parameters` overrides them all. */
  readonly parameterFiles?: readonly string[];
}

export interface RunOptions extends DocumentOptions {
  /** Run all that does not depend on a failure, and report failures in `messages` instead of rejecting. */
  readonly continueOnError?: boolean;
  /** Run up to this many instances at a time, each after what it depends on. Without it, the setting says. */
  readonly parallel?: number;
  /** Run the instances whose names or types match, and what they need. A pattern may have `*`. */
  readonly only?: readonly string[];
  /** Leave out those that match, even where another needs them. */
  readonly skip?: readonly string[];
}

/** The options of `dsc config set`. */
export interface SetOptions extends RunOptions, WhatIfOptions {
  /** False does not wait for another set of the document. */
  readonly lock?: boolean;
  readonly lockTimeoutSeconds?: number;
  /** What the lock and the journal know the document by, in place of its path. */
  readonly documentId?: string;
  /** The file to store the plan of a what-if in. */
  readonly savePlan?: string;
  /** The file of a plan. The call rejects, with nothing changed, unless that is still true. */
  readonly plan?: string;
  /** The file to append the run and each Set to. */
  readonly journal?: string;
  /** Test each changed instance again, and list those that fail in `executionInformation.drifted`. */
  readonly failOnDrift?: boolean;
  /** End the run after an instance that needs the system restarted, and name it in `executionInformation.stoppedForRestart`. */
  readonly stopOnRestart?: boolean;
}

/** One run of a journal. Instances are given by their ids. */
export interface JournalRun {
  run: string;
  document: string;
  started: string;
  /** Null where it was killed, or is still going on. */
  ended: string | null;
  outcome: 'finished' | 'partial' | 'restart' | 'drifted' | 'failed' | 'interrupted' | null;
  changed: string[];
  /** Their Sets began, and failed or never ended. */
  unfinished: string[];
}

/** A file, JSON or YAML text, or the document itself. */
export type DocumentSource = { readonly file: string } | { readonly text: string } | { readonly document: Properties };

export interface GetResult {
  actualState: State;
}

export interface TestResult {
  desiredState: State;
  actualState: State;
  inDesiredState: boolean;
  differingProperties: string[];
}

export interface SetResult {
  beforeState: State;
  afterState: State;
  changedProperties: string[] | null;
}

/** The second form is that of a what-if: what the resource says that it would do, or else a test. */
export type DeleteResult = { success: true } | { whatIf: State; test?: TestResult };

export interface InstanceResult<Result> {
  name: string;
  type: string;
  /** The members' results, where the instance is a group or an include. */
  result: Result | InstanceResult<Result>[];
  executionInformation: State;
  metadata: State;
}

export interface RunResult {
  executionInformation: State;
  metadata: State;
  messages: { name: string; type: string; level: 'error' | 'warning'; message: string }[];
  hadErrors: boolean;
  outputs?: State;
}

export interface DocumentResult<Result> extends RunResult {
  results: InstanceResult<Result>[];
}

export interface ExportResult extends RunResult {
  /** A document that can be applied. */
  result: State;
}

export interface ResourceInfo {
  type: string;
  kind: 'resource' | 'adapter' | 'group' | 'importer' | 'exporter';
  version: string;
  capabilities: string[];
  description: string | null;
  path: string;
  requireAdapter: string | null;
}

/** As `dsc config`. */
export interface Documents {
  get(source: DocumentSource, options?: RunOptions): Promise<DocumentResult<GetResult>>;
  test(source: DocumentSource, options?: RunOptions): Promise<DocumentResult<TestResult>>;
  set(source: DocumentSource, options?: SetOptions): Promise<DocumentResult<SetResult>>;
  export(source: DocumentSource, options?: RunOptions): Promise<ExportResult>;
  /** With `strict`, warnings count. Each fault is also traced. */
  validate(
    source: DocumentSource,
    options?: DocumentOptions & { readonly strict?: boolean },
  ): Promise<{ valid: boolean; reason: string | null }>;
  /** The result in a saved plan, or in a file that holds one. */
  show(file: string, options?: CallOptions): Promise<Value>;
  /** The runs of a journal, oldest first. */
  history(journal: string, options?: CallOptions): Promise<JournalRun[]>;
}

/** As `dsc resource`, except that a set leaves an instance alone that is in its desired state. */
export interface Resources {
  /** `filter` is a type, or a pattern with `*`. */
  list(filter?: string, options?: CallOptions): Promise<ResourceInfo[]>;
  schema(type: string, options?: ResourceOptions): Promise<Value>;
  get(type: string, properties?: Properties, options?: ResourceOptions): Promise<GetResult>;
  test(type: string, properties: Properties, options?: ResourceOptions): Promise<TestResult>;
  set(type: string, properties: Properties, options?: ResourceOptions & WhatIfOptions): Promise<SetResult>;
  delete(type: string, properties: Properties, options?: ResourceOptions & WhatIfOptions): Promise<DeleteResult>;
  export(type: string, filter?: Properties, options?: ResourceOptions): Promise<{ actualState: State[] }>;
}

/** The options of `dsc-bridge manifest`. */
export interface ManifestOptions extends CallOptions {
  /** The folder for the files, from which each manifest's `path` starts. The default is the module's own. */
  readonly out?: string;
  readonly moduleVersion?: string;
  /** A JSON or YAML file of keywords to merge into the schemas. */
  readonly overrides?: string;
  /** Use a class's `InstanceJsonSchema()`, which runs the module's code. */
  readonly runSchemaMethod?: boolean;
}

export interface ManifestFileOptions extends ManifestOptions, WhatIfOptions {
  /** One file for the module, in place of one for each resource. */
  readonly bundle?: boolean;
  readonly format?: 'json' | 'yaml';
}

export interface ManifestFile {
  file: string;
  /** How it was found. */
  state: 'current' | 'stale' | 'missing' | 'orphaned';
}

/** As `dsc-bridge manifest`. `module` is a folder, a psd1 or a psm1. */
export interface Manifests {
  generate(module: string, options?: ManifestOptions): Promise<State[]>;
  write(module: string, options?: ManifestFileOptions): Promise<ManifestFile[]>;
}

/** An engine with one pwsh session. Its calls run one at a time, in the order in which they were made. */
export interface Dsc {
  readonly config: Documents;
  readonly resource: Resources;
  /** The resources of PowerShell modules alone, whether or not they ship manifests. */
  readonly adapter: Resources;
  readonly manifest: Manifests;
  /** Waits for the calls made so far, and ends pwsh. */
  close(): Promise<void>;
}
