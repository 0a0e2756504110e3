// Node starts a program by forking itself, which takes about as long as a small program runs. posix_spawn copies nothing.
import fs from 'node:fs';
import { Socket } from 'node:net';
import { startWithNode, type Child, type Starter } from '../../base/child';
import type { ProgramRequest } from '../../base/programs';
import { allocate, C, loadLibc, type Libc } from './libc';
import { Reaper } from './reaper';

const STANDARD_STREAMS = 3;

/** A socket pair, as Node's own pipes are. No program inherits it unless it is given it. */
interface Pipe {
  readonly ours: number;
  readonly theirs: number;
}

/** As under Node, a program starts with no signal ignored or blocked. */
function makeAttributes(libc: Libc): Buffer | undefined {
  const attributes = allocate();
  const error =
    libc.posix_spawnattr_init(attributes) ||
    libc.posix_spawnattr_setsigdefault(attributes, allocate(0xff)) ||
    libc.posix_spawnattr_setsigmask(attributes, allocate()) ||
    libc.posix_spawnattr_setflags(attributes, C.POSIX_SPAWN_SETSIGDEF | C.POSIX_SPAWN_SETSIGMASK);
  return error ? undefined : attributes;
}

function takeOurEnd({ ours, theirs }: Pipe, fd: number): Socket {
  fs.closeSync(theirs);
  return new Socket({ fd: ours, readable: fd > 0, writable: fd === 0 });
}

class Spawner {
  readonly #spare: Pipe[] = [];
  readonly #reaper: Reaper;
  readonly #actions = allocate();
  readonly #numbers = new Int32Array(2);

  constructor(
    private readonly libc: Libc,
    private readonly attributes: Buffer,
  ) {
    this.#reaper = new Reaper(libc);
  }

  /** Under an emulator, a program that cannot start may look like one that ran and failed. */
  tellsOfFailure(): boolean {
    if (this.libc.posix_spawn(this.#numbers, '/', null, this.attributes, ['/', null], [null]) !== 0) return true;
    void this.#reaper.wait(this.#numbers[0] ?? 0);
    return false;
  }

  /** It gives nothing if the program has not been started, for whatever reason. */
  start(request: ProgramRequest): Child | undefined {
    const isPiped = [request.stdin !== undefined, !request.ignoresStdout, true];
    if (!this.#stockPipes() || this.libc.posix_spawn_file_actions_init(this.#actions) !== 0) return undefined;
    const pipes = isPiped.map((piped) => (piped ? this.#spare.pop() : undefined));
    const pid = pipes.every((pipe, fd) => this.#connect(fd, pipe)) ? this.#spawn(request) : undefined;
    this.libc.posix_spawn_file_actions_destroy(this.#actions);
    if (pid === undefined) {
      this.#spare.push(...pipes.filter((pipe) => pipe !== undefined));
      return undefined;
    }
    const [stdin, stdout, stderr] = pipes.map((pipe, fd) => pipe && takeOurEnd(pipe, fd));
    // The next program's pipes are made while this one runs.
    this.#stockPipes();
    return { pid, stdin, stdout, stderr, ended: this.#reaper.wait(pid), unref: () => this.#reaper.unref(pid) };
  }

  #stockPipes(): boolean {
    while (this.#spare.length < STANDARD_STREAMS) {
      if (this.libc.socketpair(C.AF_UNIX, C.SOCK_STREAM | C.SOCK_CLOEXEC, 0, this.#numbers) !== 0) return false;
      this.#spare.push({ ours: this.#numbers[0] ?? -1, theirs: this.#numbers[1] ?? -1 });
    }
    return true;
  }

  /** Gives the program this pipe as its descriptor `fd`, or else the null device. */
  #connect(fd: number, pipe: Pipe | undefined): boolean {
    if (pipe) return this.libc.posix_spawn_file_actions_adddup2(this.#actions, pipe.theirs, fd) === 0;
    const flags = fd === 0 ? fs.constants.O_RDONLY : fs.constants.O_RDWR;
    return this.libc.posix_spawn_file_actions_addopen(this.#actions, fd, '/dev/null', flags, 0) === 0;
  }

  #spawn({ file, args, env, cwd }: ProgramRequest): number | undefined {
    const argv = [file, ...args];
    const variables: string[] = [];
    for (const [name, value] of Object.entries(env)) if (value !== undefined) variables.push(`${name}=${value}`);
    // C would take it for the end of the text.
    if ([cwd, ...argv, ...variables].some((text) => text.includes('\0'))) return undefined;
    const error =
      this.libc.posix_spawn_file_actions_addchdir_np(this.#actions, cwd) ||
      this.libc.posix_spawn(this.#numbers, file, this.#actions, this.attributes, [...argv, null], [...variables, null]);
    return error ? undefined : this.#numbers[0];
  }
}

/**
 * A starter that uses posix_spawn, where this machine allows. A program that it cannot start has not run, and is left
 * to Node, which gives the reason, or runs it if it is a script with no `#!` line.
 */
export async function loadPosixSpawn(): Promise<Starter | undefined> {
  const libc = await loadLibc();
  const attributes = libc && makeAttributes(libc);
  const spawner = attributes && new Spawner(libc, attributes);
  return spawner?.tellsOfFailure() ? (request) => spawner.start(request) ?? startWithNode(request) : undefined;
}
