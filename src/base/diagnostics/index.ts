import type { JsonPath } from '../json';

/** A place in a file. Lines and columns count from 1. */
export interface SourceRange {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The line, with anything that may be a secret masked and its length kept. */
  readonly text?: string;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** Short and fixed: "Unknown property". */
  readonly summary: string;
  /** What, why and what to do. It never quotes a value that may be a secret. */
  readonly detail?: string;
  readonly range?: SourceRange;
  /** The place within the value that was checked, for a caller who knows the file to turn into a range. */
  readonly path?: JsonPath;
  /** The fault is in the last key of `path`, not in its value. */
  readonly atKey?: boolean;
}

/** Why a command failed. The command line maps each kind to an exit code. */
export type FailureKind =
  | 'arguments' // 1
  | 'operation' // 2
  | 'input' // 4
  | 'invalid' // 5
  | 'interrupted' // 6
  | 'not-found' // 7
  | 'drift' // 8
  | 'server'; // 9

const EXCERPT_WIDTH = 160;

function formatExcerpt({ line, column, text }: SourceRange): string {
  if (text === undefined) return '';
  const start = text.length > EXCERPT_WIDTH ? Math.max(0, column - EXCERPT_WIDTH / 2) : 0;
  const shown = text.slice(start, start + EXCERPT_WIDTH).replaceAll('\t', ' ');
  const gutter = ' '.repeat(String(line).length);
  return `\n  ${line} | ${shown}\n  ${gutter} | ${' '.repeat(Math.max(0, column - 1 - start))}^`;
}

export function formatDiagnostic({ summary, detail, range }: Diagnostic): string {
  const message = detail ? `${summary}: ${detail}` : summary;
  return range ? `${message}\n  --> ${range.file}:${range.line}:${range.column}${formatExcerpt(range)}` : message;
}

/** Any failure that is the user's to read. Every other exception is a fault of ours. */
export class DscError extends Error {
  override readonly name: string = 'DscError';

  constructor(
    readonly diagnostics: readonly Diagnostic[],
    readonly kind: FailureKind = 'operation',
  ) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
  }
}

type Place = Pick<Diagnostic, 'range' | 'path' | 'atKey'>;

export const errorAt = (summary: string, detail?: string, place?: Place): Diagnostic => ({
  severity: 'error',
  summary,
  detail,
  ...place,
});

export const warningAt = (summary: string, detail?: string, place?: Place): Diagnostic => ({
  ...errorAt(summary, detail, place),
  severity: 'warning',
});

/** An error with one diagnostic, to throw. */
export function failure(summary: string, detail?: string, options: Place & { kind?: FailureKind } = {}): DscError {
  const { kind, ...place } = options;
  return new DscError([errorAt(summary, detail, place)], kind);
}

export const interrupted = (): DscError => failure('Interrupted', undefined, { kind: 'interrupted' });

export function checkInterrupt({ signal }: { readonly signal: AbortSignal }): void {
  if (signal.aborted) throw interrupted();
}

/** A failure that a caller may note and go on from: no interrupt, and no fault of ours. */
export const isRecoverable = (error: unknown): error is DscError =>
  error instanceof DscError && error.kind !== 'interrupted';

export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === 'error';

const propertyOf = (error: unknown, name: string): unknown =>
  typeof error === 'object' && error !== null ? Reflect.get(error, name) : undefined;

export function messageOf(error: unknown): string {
  const message = propertyOf(error, 'message');
  return typeof message === 'string' ? message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = propertyOf(error, 'code');
  return typeof code === 'string' ? code : undefined;
}

export const diagnosticsOf = (error: unknown): readonly Diagnostic[] =>
  error instanceof DscError ? error.diagnostics : [errorAt('Unexpected failure', messageOf(error))];
