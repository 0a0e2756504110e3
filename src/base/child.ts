import { spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { codeOf } from './diagnostics';
import type { ProgramRequest, ProgramResult } from './programs';

export type Ending = Pick<ProgramResult, 'code' | 'signal' | 'startError'>;

/** A program's process. One that could not be started has only `ended`. */
export interface Child {
  readonly pid?: number;
  readonly stdin?: Writable | null;
  readonly stdout?: Readable | null;
  readonly stderr?: Readable | null;
  /** It never fails, and may settle before the last output has been read. */
  readonly ended: Promise<Ending>;
  /** Lets our process end while this one still runs. */
  unref?(): void;
}

/** A way to start a program. It stays in our process group, so that it can still reach the terminal. */
export type Starter = (request: ProgramRequest) => Child;

/** Only the code is kept, since the message may quote an argument. */
const toRefusal = (error: unknown): Ending => ({ code: null, signal: null, startError: codeOf(error) ?? 'UNKNOWN' });

export const startWithNode: Starter = ({ file, args, verbatim, env, cwd, stdin, ignoresStdout }) => {
  try {
    const child = spawn(file, args, {
      cwd,
      env,
      stdio: [stdin === undefined ? 'ignore' : 'pipe', ignoresStdout ? 'ignore' : 'pipe', 'pipe'],
      windowsHide: true,
      windowsVerbatimArguments: verbatim,
    });
    const ended = new Promise<Ending>((resolve) => {
      child.on('error', (error) => resolve(toRefusal(error))).on('exit', (code, signal) => resolve({ code, signal }));
    });
    const { pid, stdout, stderr } = child;
    return pid === undefined
      ? { ended }
      : { pid, stdin: child.stdin, stdout, stderr, ended, unref: () => child.unref() };
  } catch (error) {
    return { ended: Promise.resolve(toRefusal(error)) };
  }
};
