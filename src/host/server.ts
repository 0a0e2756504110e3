import type net from 'node:net';
import type { Context } from '../base/context';
import { failure, messageOf } from '../base/diagnostics';
import { EXIT_CODES } from '../base/process/io';
import { tryLock } from '../base/system/file-lock';
import { keepFolderListings } from '../base/system/files';
import { createSession } from '../powershell/session/session';
import { hostSocketOf, readBuild, readTraits, ROOT } from './address';
import { readHostStatus, stopHost } from './control';
import { listenAsHost, prepareStartLock } from './endpoint';
import { ModuleWatch } from './module-watch';
import { SessionPool } from './pool';
import {
  Peer,
  type CallerMessage,
  type Command,
  type HostMessage,
  type HostStatus,
  type ProgramName,
} from './protocol';
import { namesSpecialFile, ServedCommand, type HostedProgram } from './serve-command';

/** Runs its callers' commands whole, so that neither pwsh nor our own code is cold for them. */
export class Host {
  readonly #socket: string;
  readonly #build = readBuild();
  readonly #traits: string;
  readonly #startedAt = new Date().toISOString();
  readonly #pool: SessionPool;
  readonly #watch: ModuleWatch;
  readonly #running = new Set<ServedCommand>();
  #served = 0;
  /** Set for as long as it listens. */
  #stopListening: (() => void) | undefined;
  #onDone: (() => void) | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly context: Context,
    private readonly programs: Readonly<Record<ProgramName, HostedProgram>>,
    private readonly idleMinutes: number,
  ) {
    this.#socket = hostSocketOf(context);
    this.#traits = readTraits(context);
    this.#pool = new SessionPool({ platform: context.platform, env: context.env, cwd: ROOT });
    this.#watch = new ModuleWatch(this.#pool);
  }

  /** Serves until it is stopped, interrupted or idle for long. `onReady` is called once a pwsh is warm. */
  serve(onReady: () => void): Promise<void> {
    const { context } = this;
    return this.#serveAfter(async (umask) => {
      const session = createSession(this.#pool.supplyFor(umask));
      await session.describe(context).finally(() => session.close());
      if (await readHostStatus(context)) throw failure('A host is running already');
      await this.#listen();
      await this.#watch.follow(context);
      onReady();
    });
  }

  /** The same for a host that a command has left behind. It listens at once, and of many that start only one stays. */
  serveUnasked(): Promise<void> {
    const { context } = this;
    return this.#serveAfter(async (umask) => {
      const free = tryLock(context, prepareStartLock(context));
      if (!free) return;
      try {
        const running = await readHostStatus(context);
        if (running?.build === this.#build) return;
        if (running) await stopHost(context);
        await this.#listen();
        this.#pool.warm(context, umask);
      } finally {
        free();
      }
    });
  }

  async #serveAfter(start: (umask: number) => Promise<void>): Promise<void> {
    const umask = process.umask(0o022);
    keepFolderListings();
    const closed = new Promise<void>((resolve) => (this.#onDone = resolve));
    try {
      await start(umask);
      if (!this.#stopListening && this.#running.size === 0) return;
      // The first scan of the modules can be long, and is no idle time.
      this.#idleTimer = setTimeout(() => this.#leaveIfIdle(), this.idleMinutes * 60_000);
      await closed;
    } finally {
      clearTimeout(this.#idleTimer);
      this.#stop();
      this.#pool.close();
      await this.#watch.close();
    }
  }

  async #listen(): Promise<void> {
    const { context } = this;
    this.#stopListening = await listenAsHost(
      context,
      (socket) => this.#accept(socket),
      () => this.#stop(),
    );
    // It must not keep the folder that it was started in from being unmounted.
    process.chdir(ROOT);
    context.signal.addEventListener('abort', () => {
      for (const command of this.#running) command.receive({ kind: 'interrupt' });
      this.#stop();
    });
  }

  #leaveIfIdle(): void {
    if (this.#running.size === 0) this.#stop();
  }

  /** Takes no more commands, and is done when those that run have ended. */
  #stop(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
    if (this.#running.size === 0) this.#onDone?.();
  }

  #describe(): HostStatus {
    return {
      pid: process.pid,
      socket: this.#socket,
      build: this.#build,
      startedAt: this.#startedAt,
      commandsServed: this.#served,
      sessions: this.#pool.status,
    };
  }

  #accept(socket: net.Socket): void {
    let served: ServedCommand | undefined;
    const finish = (last: HostMessage): void => {
      caller.send(last);
      socket.end();
    };
    const caller = new Peer<HostMessage, CallerMessage>(socket, (message) => {
      if (served) {
        served.receive(message);
        return;
      }
      if (message.kind === 'stop') {
        // The connection ends with this process, which tells the caller that every pwsh has ended too.
        caller.send({ kind: 'status', status: this.#describe() });
        socket.unref();
        this.#stop();
        return;
      }
      if (message.kind !== 'command') {
        finish({ kind: 'status', status: this.#describe() });
        return;
      }
      if (!this.#takes(message.command)) {
        finish({ kind: 'declined' });
        return;
      }
      served = new ServedCommand(this.context.platform, message.command, (sent) => caller.send(sent));
      const fail = (error: unknown): number => {
        caller.send({ kind: 'stderr', text: `error: ${messageOf(error)}\n` });
        return EXIT_CODES.operation;
      };
      void this.#run(served, message.command)
        .catch(fail)
        .then((code) => caller.send({ kind: 'exit', code }));
    });
    void caller.closed.then(() => served?.abandon());
  }

  #takes(command: Command): boolean {
    return command.build === this.#build && command.traits === this.#traits && !namesSpecialFile(command);
  }

  async #run(command: ServedCommand, { program, umask }: Command): Promise<number> {
    this.#running.add(command);
    try {
      const follow = (context: Context): void => void this.#watch.follow(context);
      return await command.run(this.programs[program], this.#pool.supplyFor(umask), follow);
    } finally {
      this.#running.delete(command);
      this.#served++;
      if (this.#stopListening) this.#idleTimer?.refresh();
      else this.#stop();
    }
  }
}
