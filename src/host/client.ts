import { setMaxListeners } from 'node:events';
import { EXIT_CODES, type Io, type Program } from '../base/process/io';
import type { ProgramRequest } from '../base/process/programs';
import { readBuild, readTraits } from './address';
import { reachHost } from './endpoint';
import { Peer, type CallerMessage, type Command, type HostMessage, type ProgramName } from './protocol';

function readUmask(): number {
  const umask = process.umask(0o077);
  process.umask(umask);
  return umask;
}

function describeCommand(program: ProgramName, args: readonly string[], io: Io): Command {
  const { env, cwd, pid, stdout, stderr, stdinIsTerminal } = io;
  return {
    ...{
      program,
      args,
      env,
      cwd,
      pid,
      stdinIsTerminal,
      umask: readUmask(),
      build: readBuild(),
      traits: readTraits(io),
    },
    stdout: { isTerminal: stdout.isTerminal, columns: stdout.columns },
    stderr: { isTerminal: stderr.isTerminal, columns: stderr.columns },
  };
}

/**
 * Has the host run a command, and lends it our streams and the starting of programs. Where the host declines or is
 * gone, the command is run here, unless it may have changed something by then.
 */
export async function runInHost(name: ProgramName, args: readonly string[], io: Io, runHere: Program): Promise<number> {
  const socket = reachHost(io);
  if (typeof socket === 'string') io.stderr.write(`warning: The host is not used, since ${socket}.\n`);
  if (typeof socket !== 'object') return runHere(args, io);
  let stdin: Promise<Buffer> | undefined;
  const readStdin = (): Promise<Buffer> => (stdin ??= io.readStdin());
  let onExit: (code: number) => void;
  const exited = new Promise<number>((resolve) => (onExit = resolve));
  const seen: { begun?: string; failure?: Error } = {};
  const programs = new Set<Promise<void>>();

  async function runProgram(id: number, request: ProgramRequest): Promise<void> {
    const onLine = (line: string, pid: number): void => host.send({ kind: 'program-said', id, line, pid });
    const { runProgram: run } = await import('../base/process/run-program');
    // A parallel run has many at once.
    setMaxListeners(0, io.signal);
    const result = await run(io, request, onLine, io.signal);
    host.send({ kind: 'program-ended', id, result });
  }

  function obey(message: HostMessage): void {
    if (message.kind === 'exit') onExit(message.code);
    else if (message.kind === 'stderr') io.stderr.write(message.text);
    else if (message.kind === 'changing') seen.begun = message.what;
    else if (message.kind === 'stdout') {
      seen.begun ??= 'the printing of its result';
      io.stdout.write(message.text);
    } else if (message.kind === 'read-stdin') {
      const onRead = (bytes: Buffer): void => host.send({ kind: 'stdin', base64: bytes.toString('base64') });
      readStdin().then(onRead, interrupt);
    } else if (message.kind === 'run-program') {
      seen.begun = message.request.file;
      const running = runProgram(message.id, message.request).finally(() => programs.delete(running));
      programs.add(running);
    }
    if (message.kind === 'declined') host.socket.destroy();
  }

  const host = new Peer<CallerMessage, HostMessage>(socket, (message) => {
    try {
      obey(message);
    } catch (error) {
      seen.failure = error as Error;
      host.socket.destroy();
    }
  });
  const interrupt = (): void => host.send({ kind: 'interrupt' });
  io.signal.addEventListener('abort', interrupt);
  host.send({ kind: 'command', command: describeCommand(name, args, io) });
  const code = await Promise.race([exited, host.closed]);
  // The connection ends with this process, which is quicker than to close it.
  host.socket.unref();
  await Promise.all(programs);

  if (code !== undefined) return code;
  if (seen.failure) {
    io.stderr.write(`error: Cannot write the result: ${seen.failure.message}\n`);
    return EXIT_CODES.output;
  }
  if (io.signal.aborted) return EXIT_CODES.interrupted;
  if (seen.begun === undefined) return runHere(args, { ...io, readStdin });
  io.stderr.write(
    `error: The host ended during or after ${seen.begun}. The command is not run again, as it may have made changes. ` +
      'Test the state, then run it anew.\n',
  );
  return EXIT_CODES.operation;
}
