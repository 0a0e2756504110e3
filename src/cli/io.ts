import type { Readable } from 'node:stream';
import type { Machine } from '../base/machine';
import type { ProgramRunner } from '../base/programs';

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
  /** Starts programs in the caller's process, also where the command itself runs in the host. */
  readonly runProgram?: ProgramRunner;
  /** Aborts on Ctrl-C, and when nobody reads stdout any more. */
  readonly signal: AbortSignal;
}

/** A program: it takes the arguments after its name and gives the exit code. */
export type Program = (args: readonly string[], io: Io) => Promise<number>;
