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
  readonly #told = new Set<string>();

  constructor(
    readonly level: TraceLevel,
    private readonly secrets: Secrets,
    private readonly sink: TraceSink,
  ) {}

  shows(level: TraceLevel): boolean {
    return TRACE_LEVELS.indexOf(level) <= TRACE_LEVELS.indexOf(this.level);
  }

  write(level: TraceLevel, message: string, relayed?: boolean): void {
    if (this.shows(level)) this.sink({ level, message: this.secrets.redactText(message), relayed });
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
