import { formatDiagnostic, type Diagnostic } from '../diagnostics';
import type { Secrets } from '../secrets';

export const TRACE_LEVELS = ['error', 'warn', 'info', 'debug', 'trace'] as const;
export type TraceLevel = (typeof TRACE_LEVELS)[number];

export interface TraceEvent {
  readonly level: TraceLevel;
  /** Already redacted. */
  readonly message: string;
  /** Set where the message is passed on from a child's own trace. */
  readonly relayed?: boolean;
}

export type TraceSink = (event: TraceEvent) => void;

/** The one way from the library to stderr. Everything that passes is redacted. */
export class Tracer {
  /** The tracer that this one was made from by `about`, or itself. */
  readonly root: Tracer;
  readonly #told: Set<string>;

  constructor(
    readonly level: TraceLevel,
    private readonly secrets: Secrets,
    private readonly sink: TraceSink,
    private readonly part?: { readonly root: Tracer; readonly subject: () => string },
  ) {
    this.root = part?.root ?? this;
    this.#told = part ? part.root.#told : new Set();
  }

  /** The same, with each message led by what it is about. */
  about(subject: () => string): Tracer {
    return new Tracer(this.level, this.secrets, this.sink, { root: this.root, subject });
  }

  shows(level: TraceLevel): boolean {
    return TRACE_LEVELS.indexOf(level) <= TRACE_LEVELS.indexOf(this.level);
  }

  write(level: TraceLevel, message: string, relayed?: boolean): void {
    if (!this.shows(level)) return;
    const subject = this.part?.subject() ?? '';
    const whole = message.startsWith(subject) ? message : `${subject}: ${message}`;
    this.sink({ level, message: this.secrets.redactText(whole), relayed });
  }

  error(message: string): void {
    this.write('error', message);
  }

  warn(message: string): void {
    this.write('warn', message);
  }

  info(message: string): void {
    this.write('info', message);
  }

  debug(message: string): void {
    this.write('debug', message);
  }

  trace(message: string): void {
    this.write('trace', message);
  }

  hasTold({ summary, detail = '' }: Diagnostic): boolean {
    return this.#told.has(`${summary}: ${detail}`);
  }

  /** Notes that something is told, and gives whether that is the first time in this command. */
  isNews(diagnostic: Diagnostic): boolean {
    const isNew = !this.hasTold(diagnostic);
    this.#told.add(`${diagnostic.summary}: ${diagnostic.detail ?? ''}`);
    return isNew;
  }

  report(diagnostic: Diagnostic): void {
    const { range } = diagnostic;
    // The line is redacted before it is cut to width, which could leave half a secret.
    const shown = range?.text ? { ...range, text: this.secrets.redactText(range.text) } : range;
    this.write(diagnostic.severity === 'error' ? 'error' : 'warn', formatDiagnostic({ ...diagnostic, range: shown }));
  }
}
