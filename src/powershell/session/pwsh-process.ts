import type { Context } from '../../base/context';
import type { Machine } from '../../base/context/machine';
import { NO_PROGRESS } from '../../base/context/progress';
import { failure, type DscError } from '../../base/diagnostics';
import { stringifyJson } from '../../base/json/writer';
import { startTimer } from '../../base/process/timers';
import { killTree } from '../../base/process/tree';
import { describeCaller } from './caller';
import type { Connection } from './channel';
import type { Launched } from './launcher';
import type { Call, PwshFacts, StreamLevels } from './session-types';
import { CallError, readFault, StreamRelay, USUAL_LEVELS } from './streams';

// How long to wait for the exit code of a pwsh whose channel has closed.
const EXIT_GRACE_MS = 1000;
const CLOSE_GRACE_MS = 4000;

export const interrupted = (): DscError => failure('Interrupted', undefined, { kind: 'interrupted' });

interface Pending {
  readonly context: Context;
  readonly streams: StreamRelay;
  takePart(json: string): void;
  finish(outcome: string | Error): void;
}

/** One running pwsh. It takes one call at a time, and is of no more use once it has failed. */
export class PwshProcess {
  readonly facts: PwshFacts;
  #alive = true;
  #pending: Pending | undefined;
  #caller: string | undefined;
  #callerParts: readonly unknown[] = [];
  readonly #loaded = new Map<string, string>();
  readonly #seen = new WeakSet<object>();

  constructor(
    private readonly machine: Machine,
    private readonly launched: Launched,
    private readonly connection: Connection,
  ) {
    this.facts = connection.facts;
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

  /** The files of user code that it has loaded. */
  get loadedFiles(): Iterable<string> {
    return this.#loaded.keys();
  }

  /** Classes cannot be loaded again, so a process is no use for files that changed since it loaded them. */
  canLoad(files: Call['loads']): boolean {
    if (!files || this.#seen.has(files)) return true;
    return Object.entries(files).every(([file, print]) => (this.#loaded.get(file) ?? print) === print);
  }

  call(context: Context, call: Call): Promise<string> {
    if (call.loads && !this.#seen.has(call.loads)) {
      this.#seen.add(call.loads);
      for (const [file, print] of Object.entries(call.loads)) this.#loaded.set(file, print);
    }
    const levels = call.levels ? { ...USUAL_LEVELS, ...call.levels } : USUAL_LEVELS;
    const caller = this.#describeCaller(context, levels);
    const request = caller === this.#caller ? [call.script, call.payload] : [call.script, call.payload, caller];
    this.#caller = caller;
    return this.#exchange(context, stringifyJson(request), new StreamRelay(context, levels), call);
  }

  /** Whether the process gets ready for a call in time. One that does not is ended. */
  ping(context: Context, seconds: number): Promise<boolean> {
    const timeLimit = { seconds, spentMs: 0 };
    return this.#exchange(context, 'ping', new StreamRelay(context, USUAL_LEVELS), { timeLimit }).then(
      () => true,
      () => false,
    );
  }

  /** Gives the next call a new runspace, with no modules and no variables. */
  renew(): void {
    this.#caller = undefined;
    this.connection.socket.write('renew\n');
  }

  /** Lets a healthy pwsh end by itself, which is the only way that it saves its start-up profile. */
  close(): void {
    if (this.#pending) {
      this.#fail(interrupted());
      return;
    }
    this.#alive = false;
    this.connection.socket.destroy();
    // Our process lasts until then, so that nothing writes to the home folder after the command has returned.
    const timer = setTimeout(() => this.launched.release(), CLOSE_GRACE_MS);
    void this.launched.ended.then(() => {
      clearTimeout(timer);
      this.launched.release();
    });
  }

  receive(frame: string): void {
    const pending = this.#pending;
    if (!pending) return;
    const [kind, json] = [frame[0], frame.slice(1)];
    if (kind === 'R') pending.finish(json);
    else if (kind === 'P') pending.takePart(json);
    else if (kind === 'S') pending.streams.relay(json);
    else if (kind === 'F') pending.finish(readFault(pending.context, json));
    else if (kind === 'X') {
      // This pwsh ends by itself, so the services that earlier calls started are spared.
      pending.finish(new CallError((JSON.parse(json) as string) || 'it called `exit`, and so gave no result.'));
      this.close();
    }
  }

  /** Traces what the process printed. Between calls there is nobody to show it to. */
  hear(line: string): void {
    this.#pending?.context.tracer.trace(`pwsh printed: ${line}`);
  }

  /** Most calls come from the caller of the last. */
  #describeCaller(context: Context, levels: StreamLevels): string {
    const parts = [context.env, context.cwd, context.tracer.level, context.progress === NO_PROGRESS, levels];
    const isSame = parts.every((part, index) => part === this.#callerParts[index]);
    this.#callerParts = parts;
    return (isSame ? this.#caller : undefined) ?? describeCaller(context, this.facts, levels);
  }

  #exchange(
    context: Context,
    line: string,
    streams: StreamRelay,
    { timeLimit, onPart }: Partial<Call>,
  ): Promise<string> {
    return new Promise((resolve, reject) => {
      if (context.signal.aborted) throw interrupted();
      if (!this.#alive) throw new CallError('pwsh has ended.');
      const began = timeLimit ? performance.now() : 0;
      const onAbort = (): void => this.#fail(interrupted());
      const timer =
        timeLimit &&
        startTimer(timeLimit.seconds * 1000 - timeLimit.spentMs, () =>
          this.#fail(new CallError(`it passed the time limit of ${timeLimit.seconds} s, and pwsh was ended.`)),
        );
      const unwatch = this.launched.watchCall?.(context, (reason) => this.#fail(new CallError(reason)));
      context.signal.addEventListener('abort', onAbort);
      let refusal: Error | undefined;
      const takePart = (json: string): void => {
        try {
          if (!refusal) onPart?.(json);
        } catch (error) {
          refusal = error as Error;
        }
      };
      const finish = (outcome: string | Error): void => {
        this.#pending = undefined;
        context.signal.removeEventListener('abort', onAbort);
        clearTimeout(timer);
        if (timeLimit) timeLimit.spentMs += performance.now() - began;
        unwatch?.();
        streams.end();
        if (typeof outcome !== 'string') reject(outcome);
        else if (refusal) reject(refusal);
        else resolve(outcome);
      };
      this.#pending = { context, streams, takePart, finish };
      this.connection.socket.write(`${line}\n`);
    });
  }

  #fail(error: Error): void {
    const pending = this.#pending;
    this.#alive = false;
    // The launched process may only be a launcher, or be gone, so both are killed.
    if (pending) for (const pid of new Set([this.launched.pid, this.facts.pid])) if (pid) killTree(this.machine, pid);
    pending?.finish(error);
    this.connection.socket.destroy();
    this.launched.release();
  }
}
