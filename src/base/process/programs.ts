import type { Environment, Machine } from '../context/machine';

/** A program that prints more is stopped. */
export const MOST_OUTPUT_BYTES = 256 * 2 ** 20;

/** One run of a program. It is plain data, so that another process can be asked to make the run. */
export interface ProgramRequest {
  /** A full path. No shell reads the arguments, but for a batch file on Windows, where they are quoted against it. */
  readonly file: string;
  readonly args: readonly string[];
  readonly env: Environment;
  readonly cwd: string;
  /** Without it, stdin is the null device. */
  readonly stdin?: string;
  readonly ignoresStdout?: boolean;
  readonly timeoutSeconds?: number;
}

export interface ProgramResult {
  readonly stdout: string;
  /** Null where a signal ended it, or it never started. */
  readonly code: number | null;
  readonly signal: string | null;
  /** Why we ended it, with all its descendants. */
  readonly stopped?: 'timeout' | 'interrupted' | 'flood';
  /** Why that may not have ended them all. */
  readonly killFault?: string;
  /** The system's code, such as `EACCES`, where it could not be started. */
  readonly startError?: string;
}

export type StderrListener = (line: string, pid: number) => void;

/** Never rejects: the result tells every way of failing. */
export type ProgramRunner = (
  machine: Machine,
  request: ProgramRequest,
  onStderrLine: StderrListener,
  signal: AbortSignal,
) => Promise<ProgramResult>;
