// A process that lives on, as the server and a user of the library do, makes many calls on one runtime.
import { createContext, type Context } from '../base/context';
import { diagnosticsOf, DscError, failure, type Diagnostic } from '../base/diagnostics';
import type { JsonLike } from '../base/json';
import type { Secrets } from '../base/secrets';
import type { Runtime } from './runtime';

/** Runs one call of the public interface in its turn, and gives its result as ordinary values. */
export type Caller = <Result>(
  signal: AbortSignal | undefined,
  work: (context: Context, runtime: Runtime) => Promise<JsonLike>,
) => Promise<Result>;

export type Work<Result> = (context: Context) => Result | Promise<Result>;

function redactDiagnostic(secrets: Secrets, { summary, detail, range, ...rest }: Diagnostic): Diagnostic {
  const hide = (text: string | undefined): string | undefined => text && secrets.redactText(text);
  return {
    ...rest,
    summary: secrets.redactText(summary),
    detail: hide(detail),
    range: range && { ...range, text: hide(range.text) },
  };
}

/** Runs work with secrets of its own, so that no call's answer depends on another's. A failure comes out redacted. */
export async function runCall<Result>(
  base: Context,
  signal: AbortSignal | undefined,
  work: Work<Result>,
): Promise<Result> {
  const context = createContext(
    { ...base, pid: undefined },
    {
      settings: base.settings,
      signal: signal ? AbortSignal.any([base.signal, signal]) : base.signal,
      onTrace: ({ level, message, relayed }) => base.tracer.write(level, message, relayed),
    },
  );
  try {
    if (context.signal.aborted) throw failure('Interrupted', 'the call had not started.', { kind: 'interrupted' });
    return await work(context);
  } catch (error) {
    const kind = error instanceof DscError ? error.kind : 'operation';
    const diagnostics = diagnosticsOf(error).map((each) => redactDiagnostic(context.secrets, each));
    throw new DscError(diagnostics, context.signal.aborted ? 'interrupted' : kind);
  }
}

/** Runs calls one at a time and each in new runspaces, so that two never change the machine, or use the session, at once. */
export class CallQueue {
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly base: Context,
    private readonly runtime: Runtime,
  ) {}

  run<Result>(signal: AbortSignal | undefined, work: Work<Result>): Promise<Result> {
    const result = this.#last.then(() => {
      // A watcher hears of a save too late for a call that follows it at once.
      this.runtime.modules.refresh();
      this.runtime.catalog.refresh();
      return runCall(this.base, signal, work);
    });
    // What a module keeps in a variable may be a secret, which the next call would not know to hide.
    this.#last = result.catch(() => undefined).then(() => this.runtime.session.renew(this.base));
    return result;
  }

  /** Waits for the calls that have been made so far. */
  async drain(): Promise<void> {
    await this.#last;
  }
}
