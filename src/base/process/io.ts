import type { Readable } from 'node:stream';
import type { Machine } from '../context/machine';
import type { FailureKind } from '../diagnostics';
import type { ProgramRunner } from './programs';

export interface OutputStream {
  write(text: string): void;
  readonly isTerminal: boolean;
  readonly columns?: number;
}

/** All that a command has of its caller, as a value, so that it runs the same in a test or in the host. */
export interface Io extends Machine {
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly stdinIsTerminal?: boolean;
  readStdin(): Promise<Buffer>;
  /** Stdin as it arrives, for a command that converses. The host cannot give it. */
  openStdin?(): Readable;
  /** Where the command runs in the host, this starts programs in the caller's process. */
  readonly runProgram?: ProgramRunner;
  /** Set for a command that a host could have run. */
  suitsHost?: boolean;
  /** Aborts on Ctrl-C, and when nobody reads stdout any more. */
  readonly signal: AbortSignal;
}

/** A program: it takes the arguments after its name and gives the exit code. */
export type Program = (args: readonly string[], io: Io) => Promise<number>;

export const EXIT_CODES = {
  arguments: 1,
  operation: 2,
  output: 3,
  input: 4,
  invalid: 5,
  interrupted: 6,
  'not-found': 7,
  drift: 8,
  server: 9,
  restart: 11,
} as const satisfies Record<FailureKind | 'output' | 'restart', number>;

/** The result could not be written out. Whatever the command changed stays changed. */
export class OutputError extends Error {}
