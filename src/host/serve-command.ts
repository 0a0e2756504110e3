import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../base/context';
import type { Io } from '../base/process/io';
import type { ProgramResult, ProgramRunner, StderrListener } from '../base/process/programs';
import { createRuntime, type Runtime } from '../library/runtime';
import { createSession, type Session } from '../powershell/session/session';
import type { ProcessSupply } from '../powershell/session/supply';
import type { CallerMessage, Command, HostMessage } from './protocol';

/** A program as the host runs it: on its caller's streams, with a runtime of the host's. */
export type HostedProgram = (
  args: readonly string[],
  io: Io,
  options: { readonly createRuntime: (context: Context) => Runtime },
) => Promise<number>;

const INTERRUPTED: ProgramResult = { stdout: '', code: null, signal: null, stopped: 'interrupted' };

/** Whether an argument names a pipe, a device or a descriptor, which only the caller can open and wait for. */
export function namesSpecialFile({ args, cwd }: Command): boolean {
  return args.some((arg) => {
    const file = path.resolve(cwd, arg.replace(/^--[\w-]+=|^-f(?=.)/, ''));
    if (/^\/(dev\/(fd\/|std|tty)|proc\/)|^\\\\(\.|[^\\]+\\pipe)\\/i.test(file)) return true;
    try {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return stats !== undefined && !stats.isFile() && !stats.isDirectory();
    } catch {
      return false; // It is no path at all.
    }
  });
}

/** One command in the host, and its caller's end of the connection. */
export class ServedCommand {
  readonly #controller = new AbortController();
  readonly #programs = new Map<number, { readonly onLine: StderrListener; end(result: ProgramResult): void }>();
  #nextProgram = 0;
  #onStdin: ((bytes: Buffer) => void) | undefined;

  constructor(
    private readonly platform: NodeJS.Platform,
    private readonly command: Command,
    private readonly send: (message: HostMessage) => void,
  ) {}

  /** `onContext` is told the command's context. */
  run(main: HostedProgram, supply: ProcessSupply, onContext: (context: Context) => void): Promise<number> {
    const { args, env, cwd, umask, pid, stdout, stderr, stdinIsTerminal } = this.command;
    const io: Io = {
      ...{ platform: this.platform, env, cwd, umask, pid, stdinIsTerminal, signal: this.#controller.signal },
      stdout: { ...stdout, write: (text) => this.send({ kind: 'stdout', text }) },
      stderr: { ...stderr, write: (text) => this.send({ kind: 'stderr', text }) },
      readStdin: () => this.#readStdin(),
      runProgram: this.#runProgram,
    };
    const openRuntime = (context: Context): Runtime => {
      context.tracer.debug(`The host with the process id ${process.pid} runs this command`);
      onContext(context);
      return createRuntime(this.#announceChanges(createSession(supply)));
    };
    return main(args, io, { createRuntime: openRuntime });
  }

  receive(message: CallerMessage): void {
    if (message.kind === 'interrupt') this.#controller.abort();
    else if (message.kind === 'stdin') this.#onStdin?.(Buffer.from(message.base64, 'base64'));
    else if (message.kind === 'program-said') this.#programs.get(message.id)?.onLine(message.line, message.pid);
    else if (message.kind === 'program-ended') {
      this.#programs.get(message.id)?.end(message.result);
      this.#programs.delete(message.id);
    }
  }

  /** The caller is gone, so nothing more will be heard of what it ran. */
  abandon(): void {
    this.#controller.abort();
    for (const program of this.#programs.values()) program.end(INTERRUPTED);
  }

  #readStdin(): Promise<Buffer> {
    const { signal } = this.#controller;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(new Error('Interrupted')));
      this.#onStdin = resolve;
      this.send({ kind: 'read-stdin' });
    });
  }

  readonly #runProgram: ProgramRunner = (_machine, request, onLine, signal) =>
    new Promise((end) => {
      if (signal.aborted) {
        end(INTERRUPTED);
        return;
      }
      const id = this.#nextProgram++;
      this.#programs.set(id, { onLine, end });
      this.send({ kind: 'run-program', id, request });
    });

  #announceChanges(session: Session): Session {
    return {
      ...session,
      call: (context, request, options) => {
        if (options?.changes) this.send({ kind: 'changing', what: options.changes });
        return session.call(context, request, options);
      },
    };
  }
}
