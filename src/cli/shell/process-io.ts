// The one place where the process becomes a value. Node makes its stdio streams on first use, at a cost that a quick
// command feels, so files and pipes are written by descriptor.
import fs from 'node:fs';
import { currentMachine } from '../../base/context/machine';
import { codeOf, messageOf } from '../../base/diagnostics';
import { LIMITS } from '../../base/json/limits';
import { EXIT_CODES, OutputError, type Io, type OutputStream, type Program } from '../../base/process/io';

/** How long a command has to end its children and say what it had done, once it is told to stop. */
const GRACE_MS = 5000;

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      // Another process that shares the pipe has made it non-blocking.
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function mayBeTerminal(descriptor: number): boolean {
  try {
    return fs.fstatSync(descriptor).isCharacterDevice();
  } catch {
    return true;
  }
}

function findTerminal(descriptor: 1 | 2): NodeJS.WriteStream | undefined {
  if (!mayBeTerminal(descriptor)) return undefined;
  const stream = descriptor === 1 ? process.stdout : process.stderr;
  return stream.isTTY ? stream.on('error', () => undefined) : undefined;
}

function openOutput(descriptor: 1 | 2, onFailure: (error: unknown) => void): OutputStream {
  const terminal = findTerminal(descriptor);
  return {
    isTerminal: terminal !== undefined,
    get columns() {
      return terminal?.columns || undefined;
    },
    write(text) {
      try {
        if (terminal) terminal.write(text);
        else writeAll(descriptor, text);
      } catch (error) {
        onFailure(error);
      }
    },
  };
}

/** It stops just past the size limit, which the reader of the bytes then reports. */
async function readStdin(signal: AbortSignal): Promise<Buffer> {
  signal.throwIfAborted();
  signal.addEventListener('abort', () => process.stdin.destroy(), { once: true });
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > LIMITS.fileBytes) break;
    }
  } finally {
    signal.throwIfAborted();
  }
  return Buffer.concat(chunks);
}

/** Runs a program as this process: with its arguments, streams and signals, and to its exit code. */
export async function runAsProcess(program: Program): Promise<void> {
  const controller = new AbortController();
  // Where the command was stopped, this is what its being stopped means.
  let stoppedCode: number | undefined;
  const stop = (code: number, reason?: unknown): void => {
    stoppedCode ??= code;
    controller.abort(reason);
    setTimeout(() => process.exit(stoppedCode), GRACE_MS).unref();
  };
  // A second signal does not cut the grace short: a launcher such as npm repeats the one that the terminal sent.
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(name, () => stop(EXIT_CODES.interrupted));
  // The message may hold a secret, so it travels as the reason to the command, which can redact it.
  process.on('uncaughtException', (error) => stop(EXIT_CODES.operation, error));

  const stderr = openOutput(2, () => undefined);
  const stdout = openOutput(1, (error) => {
    if (['EPIPE', 'EOF', 'ECONNRESET'].includes(codeOf(error) ?? '')) stop(0, 'stdout is closed');
    else throw new OutputError(messageOf(error));
  });

  // Should the event loop run dry first, that must not pass for success. To exit here also saves Node's tidying up.
  process.once('beforeExit', () => process.exit(process.exitCode ?? EXIT_CODES.operation));
  try {
    const { signal } = controller;
    const io: Io = {
      ...currentMachine(),
      pid: process.pid,
      stdout,
      stderr,
      signal,
      get stdinIsTerminal() {
        return mayBeTerminal(0) && process.stdin.isTTY;
      },
      readStdin: () => readStdin(signal),
      openStdin: () => process.stdin,
    };
    const code = await program(process.argv.slice(2), io);
    process.exitCode = code === EXIT_CODES.interrupted ? (stoppedCode ?? code) : code;
  } catch (error) {
    stderr.write(`error: ${messageOf(error)}\n`);
    process.exitCode = error instanceof OutputError ? EXIT_CODES.output : EXIT_CODES.operation;
  }
  setTimeout(() => process.exit(), GRACE_MS).unref();
}
