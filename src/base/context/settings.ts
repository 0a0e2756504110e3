import type { TraceLevel } from './tracer';

export const TRACE_FORMATS = ['default', 'plaintext', 'json', 'pass-through'] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];

export const OUTPUT_FORMATS = ['json', 'pretty-json', 'yaml'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const OPERATIONS = ['get', 'test', 'set', 'delete', 'export'] as const;
export type Operation = (typeof OPERATIONS)[number];
export const DOCUMENT_OPERATIONS = OPERATIONS.filter((operation) => operation !== 'delete');

/** The longest time limit, since a timer holds its milliseconds in 31 bits. */
export const LONGEST_TIMEOUT_SECONDS = 2_000_000;

export type AllowedPath = { readonly path: string; readonly sha256?: string };

/** The operations that may start each way: on a document in a file, on one given as text, or on one resource. */
export type AllowedOperations = Readonly<Record<'file' | 'input' | 'direct', readonly Operation[]>>;

/** What the machine's policy allows. An absent list allows everything, and an empty one nothing. */
export interface Policy {
  /** The file that says so. */
  readonly file: string;
  readonly documents?: readonly AllowedPath[];
  /** Absent inside a document that was admitted: what it holds runs as part of the operation that was allowed. */
  readonly operations?: AllowedOperations;
  readonly requireVersionPins?: boolean;
  readonly types?: readonly string[];
  readonly manifests?: readonly AllowedPath[];
}

/** The settings in force, after defaults, files, variables, flags and policy. */
export interface Settings {
  readonly resourcePath: {
    readonly allowEnvOverride: boolean;
    readonly appendEnvPath: boolean;
    readonly directories: readonly string[];
  };
  readonly tracing: { readonly level: TraceLevel; readonly format: TraceFormat; readonly allowOverride: boolean };
  /** The format of a command that is given none. */
  readonly outputFormat?: OutputFormat;
  /** The pwsh to run as given, such as `DSC_PWSH_PATH`. */
  readonly pwshPath?: string;
  /** The time limit of each operation on a resource. */
  readonly timeoutSeconds?: number;
  readonly policy?: Policy;
}

export const DEFAULT_SETTINGS: Settings = {
  resourcePath: { allowEnvOverride: true, appendEnvPath: true, directories: [] },
  tracing: { level: 'warn', format: 'default', allowOverride: true },
};
