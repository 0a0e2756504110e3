import type { Context } from '../../base/context';
import type { Machine } from '../../base/context/machine';
import { NO_PROGRESS } from '../../base/context/progress';
import { interrupted } from '../../base/diagnostics';
import type { JsonLike } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { startTimer } from '../../base/process/timers';
import { describeSurvivors, hasOpenFiles } from '../../base/process/tree';
import { describeCaller } from './caller';
import type { Connection } from './channel';
import type { Launched } from './launcher';
import type { Message, PwshFacts, Reply, Request, RequestKind } from './protocol';
import type { Credential, Guest } from './run-as/account';
import { CallError, CallTimeout, readFault, StreamRelay, USUAL_LEVELS, type StreamLevels } from './streams';

// How long to wait for the exit code of a pwsh whose channel has closed.
const EXIT_GRACE_MS = 1000;
const CLOSE_GRACE_MS = 4000;
const UPKEEP_SECONDS = 10;
const MOST_GROWTH_BYTES = 96 * 2 ** 20;

/** The time that the calls of one operation may take together. The start of pwsh does not count. */
export interface TimeLimit {
  readonly seconds: number;
  spentMs: number;
}

export const startTimeLimit = (seconds: number | undefined): TimeLimit | undefined =>
  seconds === undefined ? undefined : { seconds, spentMs: 0 };

export interface CallOptions<Part> {
  /** Files of user code that the call loads, with their fingerprints. A process that loaded other ones is replaced. */
  readonly loads?: Readonly<Record<string, string>>;
  /** Set where the call may change the machine, to what it is called: "Set() of Files/Text". */
  readonly changes?: string;
  /** Gets each early part of the reply as it comes. If it throws, the call fails at its end. */
  readonly onPart?: (part: Part) => void;
  readonly timeLimit?: TimeLimit;
  /** The call is for the pwsh of this user. */
  readonly runAs?: Credential;
  /** The trace levels of streams, where they are not the usual ones. */
  readonly levels?: Partial<StreamLevels>;
}

const RUN_USER_CODE = ['callResource', 'callSchemaMethod', 'runScript', 'compile', 'decrypt', 'packages'];

/** What a request has to load on first use: a runspace, of which each module has its own, and a resource in that. */
export interface Use {
  readonly runspace: string;
  readonly resource: string;
}

/** There is none for a request that runs no user code. */
export function useOf(request: { kind: RequestKind; module?: unknown; name?: unknown }): Use | undefined {
  const { kind, module, name } = request;
  if (!RUN_USER_CODE.includes(kind)) return undefined;
  return { runspace: typeof module === 'string' ? module : kind, resource: typeof name === 'string' ? name : '' };
}

interface Pending {
  readonly context: Context;
  readonly streams: StreamRelay;
  takePart(part: unknown): void;
  finish(outcome: { readonly value: unknown } | Error): void;
}

/** One running pwsh. It takes one call at a time, and is of no more use once it has failed. */
export class PwshProcess {
  readonly facts: PwshFacts;
  /** Set where it runs as another user. */
  guest: Guest | undefined;
  /** The memory that it held when it was last renewed. */
  bytes: number | undefined;
  #alive = true;
  #pending: Pending | undefined;
  #leastBytes: number | undefined;
  #callerParts: readonly unknown[] = [];
  readonly #loaded = new Map<string, string>();
  readonly #seen = new WeakSet<object>();
  readonly #runspaces = new Map<string, Set<string>>();

  constructor(
    private readonly machine: Machine,
    private readonly launched: Launched,
    private readonly connection: Connection,
  ) {
    this.facts = connection.facts;
    // The launched process may only be a launcher.
    launched.tree.add(this.facts.pid);
    connection.socket.on('close', () => {
      if (!this.#alive) return;
      this.#alive = false;
      const timer = setTimeout(
        () => this.#fail(new CallError('pwsh closed its channel before it answered.')),
        EXIT_GRACE_MS,
      );
      void launched.ended.then((how) => {
        clearTimeout(timer);
        this.#fail(new CallError(`pwsh ended with ${how} before it answered.`));
      });
    });
  }

  get alive(): boolean {
    return this.#alive;
  }

  /** Whether user code has run since it started or was renewed. */
  get isUsed(): boolean {
    return this.#runspaces.size > 0;
  }

  /** The resources that a runspace has run, if it has that one. */
  usedIn(runspace: string): ReadonlySet<string> | undefined {
    return this.#alive ? this.#runspaces.get(runspace) : undefined;
  }

  /** The files of user code that it has loaded. */
  get loadedFiles(): Iterable<string> {
    return this.#loaded.keys();
  }

  /** Classes cannot be loaded again, so a process is no use for files that changed since it loaded them. */
  canLoad(files: CallOptions<never>['loads']): boolean {
    if (!files || this.#seen.has(files)) return true;
    return Object.entries(files).every(([file, print]) => (this.#loaded.get(file) ?? print) === print);
  }

  call<Kind extends RequestKind>(
    context: Context,
    request: Request<Kind>,
    options: CallOptions<Reply<Kind>> = {},
  ): Promise<Reply<Kind>> {
    const { loads } = options;
    const use = useOf(request);
    if (use)
      this.#runspaces.set(use.runspace, (this.#runspaces.get(use.runspace) ?? new Set<string>()).add(use.resource));
    if (loads && !this.#seen.has(loads)) {
      this.#seen.add(loads);
      for (const [file, print] of Object.entries(loads)) this.#loaded.set(file, print);
    }
    const levels = options.levels ? { ...USUAL_LEVELS, ...options.levels } : USUAL_LEVELS;
    // Most calls come from the caller of the last.
    const parts = [context.env, context.cwd, context.tracer.level, context.progress === NO_PROGRESS, levels];
    if (this.#alive && parts.some((part, index) => part !== this.#callerParts[index])) {
      const caller = describeCaller(this.guest?.narrow(context) ?? context, this.facts, levels, this.guest?.name);
      this.connection.socket.write(`${stringifyJson(caller)}\n`);
    }
    this.#callerParts = parts;
    return this.#exchange(context, request, new StreamRelay(context, levels), options);
  }

  describeUser(context: Context): Promise<Reply<'describeUser'>> {
    const request = { kind: 'describeUser', directory: context.cwd };
    return this.#exchange(context, request, new StreamRelay(context, USUAL_LEVELS), {
      timeLimit: startTimeLimit(UPKEEP_SECONDS),
    });
  }

  /** Whether the process gets ready for a call in time. One that does not is ended. */
  async ping(context: Context): Promise<boolean> {
    return (await this.#ask(context, 'ping')) !== undefined;
  }

  /**
   * Gives the next calls new runspaces, with no modules and no variables. It tells whether that leaves nothing of the
   * calls so far: much belongs to the process, and outlives a runspace. If not, the process is of no more use.
   */
  async renew(context: Context): Promise<boolean> {
    const found = await this.#ask(context, 'inspect');
    if (!found || found.leftOver) return false;
    this.bytes = found.bytes;
    if (this.launched.tree.hasChildren() || hasOpenFiles(this.machine, this.facts.pid)) return false;
    // Any pwsh grows by much with its first call, so growth counts from there.
    if (this.isUsed) this.#leastBytes ??= found.bytes;
    if (found.bytes - (this.#leastBytes ?? found.bytes) >= MOST_GROWTH_BYTES) return false;
    this.#runspaces.clear();
    this.#callerParts = [];
    return (await this.#ask(context, 'renew')) !== undefined;
  }

  /** After `renew`: opens runspaces ahead of time, until there are enough or `signal` says that the process is needed. */
  async prepare(context: Context, signal: AbortSignal): Promise<void> {
    while (!signal.aborted && (await this.#ask(context, 'prepare')));
  }

  /** Lets a healthy pwsh end by itself, which is the only way that it saves its start-up profile. */
  close(): void {
    if (this.#pending) {
      this.#fail(interrupted());
      return;
    }
    this.#alive = false;
    this.#disconnect();
  }

  /** Our process lasts until pwsh has ended, so that none runs, or writes to the home folder, after the command. */
  #disconnect(): void {
    this.connection.socket.destroy();
    const timer = setTimeout(() => this.launched.release(), CLOSE_GRACE_MS);
    void this.launched.ended.then(() => {
      clearTimeout(timer);
      this.launched.release();
    });
  }

  receive(message: Message): void {
    const pending = this.#pending;
    if (!pending) return;
    if (message.kind === 'reply') pending.finish(message);
    else if (message.kind === 'part') pending.takePart(message.value);
    else if (message.kind === 'record') pending.streams.relay(message.stream, message.text);
    else if (message.kind === 'fault') pending.finish(readFault(pending.context, message));
    else if (message.kind === 'exited') {
      // This pwsh ends by itself, so the services that earlier calls started are spared.
      pending.finish(new CallError(message.reason || 'it called `exit`, and so gave no result.'));
      this.close();
    }
  }

  /** Traces what the process printed. Between calls there is nobody to show it to. */
  hear(line: string): void {
    this.#pending?.context.tracer.trace(`pwsh printed: ${line}`);
  }

  /** A question about the process itself, which has no answer if the process fails. */
  #ask<Kind extends 'ping' | 'inspect' | 'renew' | 'prepare'>(
    context: Context,
    kind: Kind,
  ): Promise<Reply<Kind> | undefined> {
    const [streams, timeLimit] = [new StreamRelay(context, USUAL_LEVELS), startTimeLimit(UPKEEP_SECONDS)];
    return this.#exchange<Reply<Kind>>(context, { kind }, streams, { timeLimit }).catch(() => undefined);
  }

  /** What pwsh answers is taken to be of the type that protocol.ts gives for the request. */
  #exchange<Value>(
    context: Context,
    request: JsonLike,
    streams: StreamRelay,
    { timeLimit, onPart, changes }: CallOptions<Value>,
  ): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (context.signal.aborted) throw interrupted();
      if (!this.#alive) throw new CallError('pwsh has ended.');
      const began = timeLimit ? performance.now() : 0;
      const onAbort = (): void => this.#fail(interrupted());
      const timer =
        timeLimit &&
        startTimer(timeLimit.seconds * 1000 - timeLimit.spentMs, () =>
          this.#fail(new CallTimeout(`it passed the time limit of ${timeLimit.seconds} s, and pwsh was ended.`)),
        );
      const unwatch = this.launched.watchCall?.(context, (reason) => this.#fail(new CallError(reason)));
      context.signal.addEventListener('abort', onAbort);
      let refusal: Error | undefined;
      const takePart = (part: unknown): void => {
        try {
          if (!refusal) onPart?.(part as Value);
        } catch (error) {
          refusal = error as Error;
        }
      };
      const finish: Pending['finish'] = (outcome) => {
        this.#pending = undefined;
        context.signal.removeEventListener('abort', onAbort);
        clearTimeout(timer);
        if (timeLimit) timeLimit.spentMs += performance.now() - began;
        unwatch?.();
        streams.end();
        // A service that a change has started is not a later call's to lose.
        if (changes !== undefined && this.#alive) this.launched.tree.spareRunning();
        if (outcome instanceof Error) reject(outcome);
        else if (refusal) reject(refusal);
        else resolve(outcome.value as Value);
      };
      this.#pending = { context, streams, takePart, finish };
      this.connection.socket.write(`${stringifyJson(request)}\n`);
    });
  }

  #fail(error: Error): void {
    const pending = this.#pending;
    this.#alive = false;
    const survivors = describeSurvivors(pending && this.launched.tree.kill());
    if (survivors) pending?.context.tracer.warn(`pwsh was to be ended, with all that it had started.${survivors}`);
    pending?.finish(error);
    this.#disconnect();
  }
}
