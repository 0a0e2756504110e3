import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { startWithNode, type Ending, type Starter } from './child';
import { LONG_LINE, splitLines } from './lines';
import { killTree } from './process-tree';
import { MOST_OUTPUT_BYTES, type ProgramResult, type ProgramRunner } from './programs';
import { decodeText } from './text';
import { afterLastOutput, startTimer } from './timers';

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

/** Runs each program to its end. */
export const createRunner =
  (start: Starter): ProgramRunner =>
  (machine, request, onStderrLine, signal) =>
    new Promise((resolve) => {
      if (signal.aborted) {
        resolve({ stdout: '', code: null, signal: null, stopped: 'interrupted' });
        return;
      }
      const child = start(request);
      const { pid, stdin, stdout, stderr } = child;
      if (pid === undefined) {
        void child.ended.then((refusal) => resolve({ stdout: '', ...refusal }));
        return;
      }
      // A program need not read its input.
      stdin?.on('error', () => undefined).end(request.stdin, () => stdin.destroy());

      const chunks: Buffer[] = [];
      let size = 0;
      let ending: Ending | undefined;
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
        if (!ending) child.unref?.();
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
      stderr?.setEncoding('utf8').on('data', lines).on('end', finishIfSilent);
      stdout?.on('end', finishIfSilent).on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size <= MOST_OUTPUT_BYTES) chunks.push(chunk);
        else stop('flood');
      });
      void child.ended.then((how) => {
        ending = how;
        finishIfSilent();
        if (isFinished) return;
        clearTimeout(timer);
        timer = afterLastOutput(stopped ? 0 : LINGER_MS, finish);
      });
    });

export const runProgram = createRunner(startWithNode);
