import { stripVTControlCharacters } from 'node:util';
import type { Context } from '../../base/context';
import type { ProgressBar } from '../../base/context/progress';
import type { TraceLevel } from '../../base/context/tracer';
import { DscError, errorAt, type SourceRange } from '../../base/diagnostics';
import type { Fault, Stream } from './protocol';

export type StreamLevels = Readonly<Record<Stream, TraceLevel>>;

export const USUAL_LEVELS: StreamLevels = {
  error: 'error',
  // What a native tool writes to stderr is as often chatter as an error.
  native: 'debug',
  warning: 'warn',
  host: 'info',
  information: 'info',
  verbose: 'debug',
  debug: 'trace',
};

/** Passes the records of PowerShell's streams on to one call's traces and progress bar. */
export class StreamRelay {
  #bar: ProgressBar | undefined;

  constructor(
    private readonly context: Context,
    private readonly levels: StreamLevels,
  ) {}

  relay(stream: Stream | 'progress', text: string): void {
    const { tracer, progress, secrets } = this.context;
    if (stream === 'progress') (this.#bar ??= progress.start(1)).announce(secrets.redactText(text));
    else tracer.write(this.levels[stream], `PowerShell: ${stripVTControlCharacters(secrets.redactText(text))}`);
  }

  end(): void {
    this.#bar?.end();
  }
}

/** A call that failed in pwsh, or with it. The caller knows what it was for, and says so. */
export class CallError extends DscError {
  constructor(
    readonly reason: string,
    readonly range?: SourceRange,
  ) {
    super([errorAt('PowerShell failed', reason, { range })]);
  }
}

export class CallTimeout extends CallError {}

export function readFault(context: Context, { message, position, stack }: Fault): CallError {
  if (stack) context.tracer.debug(`PowerShell stack:\n${stack}`);
  return new CallError(context.secrets.redactText(message).trim(), position ?? undefined);
}
