import { execa } from 'execa';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { messageOf } from '../diagnostics';
import { decodeText } from '../text/decode';
import { LONG_LINE, splitLines } from '../text/lines';
import { useUtf8Console } from '../windows/console';
import {
  MOST_OUTPUT_BYTES,
  type ProgramRequest,
  type ProgramResult,
  type ProgramRunner,
  type StderrListener,
} from './programs';
import { afterLastOutput, startTimer } from './timers';
import { openTree, type ProcessTree } from './tree';

const LONGEST_LINE = 2 ** 20;
/** How long a program's descendants may go on writing after it has ended. A service that it started never stops. */
const LINGER_MS = 500;
/** How long a killed program is waited for. One that has become another user's, as under sudo, cannot be killed. */
const DYING_MS = 3000;

const UNSTARTED = { stdout: '', code: null, signal: null };

const isOpen = (stream?: Readable | null): stream is Readable => !!stream && !stream.readableEnded && !stream.destroyed;

/** Stops listening, but leaves the pipe open: closing it would kill a service at its next write. */
function release(stream?: Readable | null): void {
  if (isOpen(stream) && stream instanceof Socket) stream.removeAllListeners('data').resume().unref();
}

/**
 * execa's own result and time limit are not used: the one waits for a service that holds a pipe open, and the other
 * spares descendants.
 */
async function runInTree(
  tree: ProcessTree,
  request: ProgramRequest,
  onStderrLine: StderrListener,
  signal: AbortSignal,
): Promise<ProgramResult> {
  const child = execa(request.file, request.args, {
    ...{ cwd: request.cwd, env: request.env, extendEnv: false, buffer: false, cleanup: false, reject: false },
    windowsHide: false,
    stdin: request.stdin === undefined ? 'ignore' : 'pipe',
    stdout: request.ignoresStdout ? 'ignore' : 'pipe',
  });
  const { pid, stdin, stdout, stderr } = child;
  // Only the code is kept, since the message quotes the arguments.
  if (pid === undefined) return { ...UNSTARTED, startError: (await child).code ?? 'UNKNOWN' };
  tree.add(pid);
  // A program need not read its input.
  stdin?.on('error', () => undefined).end(request.stdin, () => stdin.destroy());

  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    let ending: Pick<ProgramResult, 'code' | 'signal'> | undefined;
    let isFinished = false;
    let stopped: ProgramResult['stopped'];
    let killFault: string | undefined;
    let timer: NodeJS.Timeout | undefined;
    const lines = splitLines((line = LONG_LINE) => onStderrLine(line.replace(/\r$/, ''), pid), LONGEST_LINE);

    const stop = (why: typeof stopped): void => {
      if (stopped) return;
      stopped = why;
      // Once it has ended, its id may be another process's.
      if (ending) return;
      killFault = tree.kill();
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
      resolve({ stdout: text, code: ending?.code ?? null, signal: ending?.signal ?? null, stopped, killFault });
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
}

/** Runs a program to its end, in our process group or console, so that it can still reach the terminal. */
export const runProgram: ProgramRunner = async (machine, request, onStderrLine, signal) => {
  if (signal.aborted) return { ...UNSTARTED, stopped: 'interrupted' };
  let tree: ProcessTree | undefined;
  let restoreConsole: (() => void) | undefined;
  try {
    tree = openTree(machine);
    if (machine.platform === 'win32') restoreConsole = useUtf8Console();
  } catch (error) {
    tree?.release();
    return { ...UNSTARTED, startError: messageOf(error) };
  }
  const result = await runInTree(tree, request, onStderrLine, signal);
  restoreConsole?.();
  tree.release();
  return result;
};
