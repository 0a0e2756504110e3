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

export const MOST_PARALLEL = 256;
export const PARALLEL_RANGE = `a whole number from 1 to ${MOST_PARALLEL}`;
export const isParallel = (count: number): boolean => Number.isInteger(count) && count >= 1 && count <= MOST_PARALLEL;

export const HOST_MODES = ['off', 'auto'] as const;
export type HostMode = (typeof HOST_MODES)[number];

/** What must vouch for a file. On an entry of an allow-list, `false` is an exception. */
export type Demands = {
  readonly signedBy?: readonly string[];
  readonly requireSignature?: boolean;
  readonly requireSbom?: boolean;
};

/** One without a path allows what its signers have signed, anywhere. */
export type AllowedPath = Demands & { readonly path?: string; readonly sha256?: string };
export type AllowedType = Demands & { readonly type: string };

/** Whose signatures count, in the form of OpenSSH's allowed-signers file. */
export type TrustedSigners = {
  readonly file?: string;
  readonly lines?: readonly string[];
  readonly revocationFile?: string;
  readonly sshKeygenPath?: string;
};

/** Where the policy file may lie. */
export interface PolicyPlaces {
  /** The first of these that holds a file has the policy. */
  readonly policy: readonly string[];
  /** The uid that must own the policy folder. On Windows, a SID that counts as an administrator's. */
  readonly policyOwner: number | string;
}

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
  readonly types?: readonly AllowedType[];
  readonly manifests?: readonly AllowedPath[];
  readonly ofDocuments?: Demands;
  readonly ofResources?: Demands;
  /** Whether anything at all must be signed. */
  readonly asksForSignatures?: boolean;
  readonly signers?: TrustedSigners;
  readonly repositories?: readonly string[];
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
  /** How many instances of a document may run at a time, where a run does not say. */
  readonly parallel?: number;
  /** The most that a run may ask for, where policy has that setting. */
  readonly mostParallel?: number;
  /** With `auto`, a command that has needed pwsh leaves a host behind. */
  readonly host?: HostMode;
  readonly policy?: Policy;
  readonly policyPlaces?: PolicyPlaces;
}

export const DEFAULT_SETTINGS: Settings = {
  resourcePath: { allowEnvOverride: true, appendEnvPath: true, directories: [] },
  tracing: { level: 'warn', format: 'default', allowOverride: true },
};
