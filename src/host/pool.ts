import { LRUCache } from 'lru-cache';
import { setMaxListeners } from 'node:events';
import os from 'node:os';
import { createContext, type Context } from '../base/context';
import { readVariable, withVariables, type Machine } from '../base/context/machine';
import { requirePwsh } from '../powershell/locate/pwsh';
import { launchDetached, type Launcher } from '../powershell/session/launcher';
import type { PwshProcess } from '../powershell/session/pwsh-process';
import { startPwsh } from '../powershell/session/start';
import { supplyNewProcesses, type ProcessSupply } from '../powershell/session/supply';

/** What the idle processes may hold together. One is kept whatever it holds. */
const MOST_IDLE_BYTES = Math.floor(
  Math.min(2 * 2 ** 30, os.totalmem() / 4, (process.constrainedMemory() || Infinity) / 4),
);
/** What one is taken to hold until it has told. */
const USUAL_BYTES = 160 * 2 ** 20;
/** Recycling keeps the processor busy, so it lets the command's answer and its caller's exit go first. */
const CALLER_EXIT_MS = 8;

/** Variables that .NET or pwsh reads once, so that a process cannot take on other values for one call. */
const READ_ONCE =
  /^(TZ|TZDIR|LANG|LANGUAGE|HOME|USERPROFILE|(LC|XDG|LD|DYLD|DOTNET|COMPlus|POWERSHELL|SSL_CERT)_.*|(https?|all|no)_proxy)$/i;
// These differ from one login to the next, and mean nothing to .NET.
const PER_LOGIN = /^XDG_(SESSION|SEAT|VTNR)/;

/** All that is fixed when a process starts. Callers of one kind can share it. */
interface Kind {
  readonly key: string;
  /** Starts and tends the process. It holds nothing else of a caller, so no secret of one lingers in it. */
  readonly keeper: Context;
  readonly umask: number;
}

interface Idle {
  readonly kind: Kind;
  /** Settles when the process is fit for a command, or is given up. */
  readonly ready: Promise<PwshProcess | undefined>;
  /** Tells it that a command is waiting. */
  readonly hurry: AbortController;
}

export interface SessionStatus {
  readonly pid: number;
  readonly busy: boolean;
}

function launchWith(umask: number): Launcher {
  return (context, launch) => {
    const before = process.umask(umask);
    try {
      return launchDetached(context, launch);
    } finally {
      process.umask(before);
    }
  };
}

/** Warm pwsh processes. Each serves one command at a time, in runspaces that no other command has used. */
export class SessionPool {
  readonly #idle = new LRUCache<Idle, number>({
    maxSize: MOST_IDLE_BYTES,
    sizeCalculation: (bytes) => Math.min(bytes, MOST_IDLE_BYTES),
    dispose: (_, { ready }, reason) => {
      if (reason === 'evict') void ready.then((pwsh) => pwsh?.close());
    },
  });
  readonly #all = new Map<PwshProcess, { readonly kind: Kind; busy: boolean; stale?: boolean }>();
  readonly #closing = new AbortController();

  constructor(private readonly machine: Machine) {
    setMaxListeners(0, this.#closing.signal);
  }

  supplyFor(umask: number): ProcessSupply {
    // The pwsh of another user ends with its command.
    const guests = supplyNewProcesses({ launcher: launchWith(umask) });
    return {
      take: async (context, signal, order) =>
        order.runAs ? guests.take(context, signal, order) : this.#take(this.#kindOf(context, umask), signal),
      giveBack: (pwsh) => this.#giveBack(pwsh),
      countReady: (context) => this.#listIdle(this.#kindOf(context, umask)).length,
    };
  }

  /** Starts a process for the next caller of this kind, who can have it as soon as it is there. */
  warm(context: Context, umask: number): void {
    const kind = this.#kindOf(context, umask);
    this.#park(kind, async (hurry) => {
      const pwsh = await this.#start(kind, this.#closing.signal).catch(() => undefined);
      return pwsh && this.#recycle(pwsh, kind, hurry);
    });
  }

  get status(): SessionStatus[] {
    return [...this.#all].filter(([pwsh]) => pwsh.alive).map(([pwsh, { busy }]) => ({ pid: pwsh.facts.pid, busy }));
  }

  /** Replaces each process that has loaded one of these files, once it is idle. */
  retire(isAffected: (file: string) => boolean): void {
    for (const [pwsh, state] of this.#all) state.stale ||= [...pwsh.loadedFiles].some(isAffected);
    for (const [idle, bytes] of [...this.#idle.entries()].reverse()) {
      this.#idle.delete(idle);
      const ready = idle.ready.then((pwsh) =>
        pwsh && this.#all.get(pwsh)?.stale ? this.#replace(pwsh, idle.kind) : pwsh,
      );
      this.#idle.set({ ...idle, ready }, bytes);
    }
  }

  close(): void {
    this.#closing.abort();
    for (const pwsh of this.#all.keys()) pwsh.close();
  }

  #kindOf(context: Context, umask: number): Kind {
    const pwshPath = requirePwsh(context);
    const names = Object.keys({ ...this.machine.env, ...context.env }).filter(
      (name) => READ_ONCE.test(name) && !PER_LOGIN.test(name),
    );
    const fixed = names.sort().map((name) => [name, readVariable(context, name)] as const);
    // A process that serves many commands earns back the time that .NET takes to optimize its code.
    const own = {
      PATH: readVariable(context, 'PATH'),
      DOTNET_JITMinOpts: readVariable(context, 'DOTNET_JITMinOpts') ?? '0',
    };
    const machine = withVariables(this.machine, { ...Object.fromEntries(fixed), ...own });
    const keeper = createContext(machine, {
      settings: { ...context.settings, pwshPath },
      signal: this.#closing.signal,
    });
    return { key: JSON.stringify([pwshPath, umask, fixed]), keeper, umask };
  }

  async #start(kind: Kind, signal: AbortSignal): Promise<PwshProcess> {
    for (const known of this.#all.keys()) if (!known.alive) this.#all.delete(known);
    const pwsh = await startPwsh(kind.keeper, signal, {
      launcher: launchWith(kind.umask),
      isExtra: this.#all.size > 0,
    });
    this.#all.set(pwsh, { kind, busy: false });
    return pwsh;
  }

  #listIdle({ key }: Kind): Idle[] {
    return [...this.#idle.keys()].filter(({ kind }) => kind.key === key);
  }

  async #takeIdle(kind: Kind): Promise<PwshProcess | undefined> {
    for (;;) {
      const [idle] = this.#listIdle(kind);
      if (!idle) return undefined;
      this.#idle.delete(idle);
      idle.hurry.abort();
      const pwsh = await idle.ready;
      // One that was killed a moment ago still looks alive, and a call sent to it could not be repeated.
      if (await pwsh?.ping(kind.keeper)) return pwsh;
    }
  }

  async #take(kind: Kind, signal: AbortSignal): Promise<PwshProcess> {
    const pwsh = (await this.#takeIdle(kind)) ?? (await this.#start(kind, signal));
    const state = this.#all.get(pwsh);
    if (state) state.busy = true;
    return pwsh;
  }

  #giveBack(pwsh: PwshProcess): void {
    const state = this.#all.get(pwsh);
    if (!state || !pwsh.alive || this.#closing.signal.aborted) {
      this.#all.delete(pwsh);
      pwsh.close();
      return;
    }
    state.busy = false;
    this.#park(state.kind, async (hurry) => {
      await new Promise((resolve) => setTimeout(resolve, CALLER_EXIT_MS));
      return this.#recycle(pwsh, state.kind, hurry);
    });
  }

  #park(kind: Kind, getReady: (hurry: AbortSignal) => Idle['ready']): void {
    const hurry = new AbortController();
    const idle = { kind, hurry, ready: getReady(hurry.signal) };
    this.#idle.set(idle, USUAL_BYTES);
    void idle.ready.then((pwsh) => {
      if (this.#idle.has(idle)) this.#idle.set(idle, pwsh?.bytes ?? USUAL_BYTES);
    });
  }

  async #recycle(pwsh: PwshProcess, kind: Kind, hurry: AbortSignal): Promise<PwshProcess | undefined> {
    if (this.#all.get(pwsh)?.stale || !(await pwsh.renew(kind.keeper))) return this.#replace(pwsh, kind);
    await pwsh.prepare(kind.keeper, hurry);
    return pwsh;
  }

  #replace(pwsh: PwshProcess, kind: Kind): Promise<PwshProcess | undefined> {
    pwsh.close();
    return this.#start(kind, this.#closing.signal).catch(() => undefined);
  }
}
