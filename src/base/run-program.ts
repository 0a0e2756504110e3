import { spawn, type ChildProcess } from 'node:child_process';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { codeOf } from './diagnostics';
import { LONG_LINE, splitLines } from './lines';
import { killTree } from './process-tree';
import { MOST_OUTPUT_BYTES, type ProgramRequest, type ProgramResult, type ProgramRunner } from './programs';
import { decodeText } from './text';
import { afterLastOutput, startTimer } from './timers';

const LONGEST_LINE = 2 ** 20;
/** How long a program's descendants may go on writing after it has ended. A service that it started never stops. */
const LINGER_MS = 500;
/** How long a killed program is waited for. One that has become another user's, as under sudo, cannot be killed. */
const DYING_MS = 3000;

function start({ file, args, verbatim, env, cwd, stdin, ignoresStdout }: ProgramRequest): ChildProcess {
  return spawn(file, args, {
    cwd,
    env,
    stdio: [stdin === undefined ? 'ignore' : 'pipe', ignoresStdout ? 'ignore' : 'pipe', 'pipe'],
    windowsHide: true,
    windowsVerbatimArguments: verbatim,
  });
}

/** Stops listening, but leaves the pipe open: closing it would kill a service at its next write. */
function release(stream: Readable | null): void {
  if (!(stream instanceof Socket) || stream.destroyed) return;
  stream.removeAllListeners('data').resume().unref();
}

const unstarted = (why: Pick<ProgramResult, 'stopped' | 'startError'>): ProgramResult => ({
  stdout: '',
  code: null,
  signal: null,
  ...why,
});

/** Runs a program to its end. It stays in our process group, so that it can still reach the terminal. */
export const runProgram: ProgramRunner = (machine, request, onStderrLine, signal) =>
  new Promise((resolve) => {
    if (signal.aborted) {
      resolve(unstarted({ stopped: 'interrupted' }));
      return;
    }
    // Only the code is kept, since the message may quote an argument.
    const refuse = (error: unknown): void => resolve(unstarted({ startError: codeOf(error) ?? 'UNKNOWN' }));
    let child: ChildProcess;
    try {
      child = start(request).on('error', refuse);
    } catch (error) {
      refuse(error);
      return;
    }
    const { pid } = child;
    if (pid === undefined) return;

    const chunks: Buffer[] = [];
    let size = 0;
    let stopped: ProgramResult['stopped'];
    let timer: NodeJS.Timeout | undefined;
    const lines = splitLines((line = LONG_LINE) => onStderrLine(line.replace(/\r$/, ''), pid), LONGEST_LINE);
    child.stderr?.setEncoding('utf8').on('data', lines);

    const stop = (why: typeof stopped): void => {
      if (stopped) return;
      stopped = why;
      // Once it has ended, its id may be another process's.
      if (child.exitCode !== null || child.signalCode !== null) return;
      killTree(machine, pid);
      clearTimeout(timer);
      timer = setTimeout(finish, DYING_MS);
    };
    const interrupt = (): void => stop('interrupted');
    const finish = (): void => {
      child.off('close', finish).unref();
      clearTimeout(timer);
      signal.removeEventListener('abort', interrupt);
      lines.end();
      child.stdin?.destroy();
      [child.stdout, child.stderr].forEach(release);
      resolve({ stdout: decodeText(Buffer.concat(chunks)), code: child.exitCode, signal: child.signalCode, stopped });
    };

    signal.addEventListener('abort', interrupt);
    if (request.timeoutSeconds !== undefined) {
      timer = startTimer(request.timeoutSeconds * 1000, () => stop('timeout'));
    }
    child.stdout?.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MOST_OUTPUT_BYTES) chunks.push(chunk);
      else stop('flood');
    });
    // A program need not read its input.
    child.stdin?.on('error', () => undefined).end(request.stdin);
    child.on('close', finish).on('exit', () => {
      clearTimeout(timer);
      timer = afterLastOutput(stopped ? 0 : LINGER_MS, finish);
    });
  });
