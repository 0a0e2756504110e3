import { execa } from 'execa';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { decodeText } from '../text/decode';
import { LONG_LINE, splitLines } from '../text/lines';
import { MOST_OUTPUT_BYTES, type ProgramResult, type ProgramRunner } from './programs';
import { afterLastOutput, startTimer } from './timers';
import { killTree } from './tree';

const LONGEST_LINE = 2 ** 20;
/** How long a program's descendants may go on writing after it has ended. A service that it started never stops. */
const LINGER_MS = 500;
/** How long a killed program is waited for. One that has become another user's, as under sudo, cannot be killed. */
const DYING_MS = 3000;

const isOpen = (stream?: Readable | null): stream is Readable => !!stream && !stream.readableEnded && !stream.destroyed;

/** Stops listening, but leaves the pipe open: closing it would kill a service at its next write. */
function release(stream?: Readable | null): void {
  if (isOpen(stream) && stream instanceof Socket) stream.removeAllListeners('data').resume().unref();
}

/**
 * Runs a program to its end, in our process group, so that it can still reach the terminal. execa's own result and time
 * limit are not used: the one waits for a service that holds a pipe open, and the other spares descendants.
 */
export const runProgram: ProgramRunner = async (machine, request, onStderrLine, signal) => {
  const unstarted = { stdout: '', code: null, signal: null };
  if (signal.aborted) return { ...unstarted, stopped: 'interrupted' };
  const child = execa(request.file, request.args, {
    ...{ cwd: request.cwd, env: request.env, extendEnv: false, buffer: false, cleanup: false, reject: false },
    stdin: request.stdin === undefined ? 'ignore' : 'pipe',
    stdout: request.ignoresStdout ? 'ignore' : 'pipe',
  });
  const { pid, stdin, stdout, stderr } = child;
  // Only the code is kept, since the message quotes the arguments.
  if (pid === undefined) return { ...unstarted, startError: (await child).code ?? 'UNKNOWN' };
  // A program need not read its input.
  stdin?.on('error', () => undefined).end(request.stdin, () => stdin.destroy());

  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    let ending: Pick<ProgramResult, 'code' | 'signal'> | undefined;
    let isFinished = false;
    let stopped: ProgramResult['stopped'];
    let timer: NodeJS.Timeout | undefined;
    const lines = splitLines((line = LONG_LINE) => onStderrLine(line.replace(/\r$/, ''), pid), LONGEST_LINE);

    const stop = (why: typeof stopped): void => {
      if (stopped) return;
      stopped = why;
      // Once it has ended, its id may be another process's.
      if (ending) return;
      killTree(machine, pid);
      clearTimeout(timer);
      timer = setTimeout(finish, DYING_MS);
    };
    const interrupt = (): void => stop('interrupted');
    const finish = (): void => {
      if (isFinished) return;
      isFinished = true;
      if (!ending) child.unref();
      clearTimeout(timer);
      signal.removeEventListener('abort', interrupt);
      lines.end();
      stdin?.destroy();
      [stdout, stderr].forEach(release);
      const text = decodeText(Buffer.concat(chunks));
      resolve({ stdout: text, code: ending?.code ?? null, signal: ending?.signal ?? null, stopped });
    };
    const finishIfSilent = (): void => {
      if (ending && !isOpen(stdout) && !isOpen(stderr)) finish();
    };

    signal.addEventListener('abort', interrupt);
    if (request.timeoutSeconds !== undefined) {
      timer = startTimer(request.timeoutSeconds * 1000, () => stop('timeout'));
    }
    stderr.setEncoding('utf8').on('data', lines).on('end', finishIfSilent);
    stdout?.on('end', finishIfSilent).on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MOST_OUTPUT_BYTES) chunks.push(chunk);
      else stop('flood');
    });
    child.on('exit', (code, signalName) => {
      ending = { code, signal: signalName };
      finishIfSilent();
      if (isFinished) return;
      clearTimeout(timer);
      timer = afterLastOutput(stopped ? 0 : LINGER_MS, finish);
    });
  });
};
