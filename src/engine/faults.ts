import type { Context } from '../base/context';
import {
  DscError,
  errorAt,
  isError,
  isRecoverable,
  warningAt,
  type Diagnostic,
  type FailureKind,
  type SourceRange,
} from '../base/diagnostics';
import type { LocateOptions, Source } from '../base/diagnostics/source';
import type { JsonPath } from '../base/json';
import type { Secrets } from '../base/secrets';

/** Where a value stands in a file. It is cheap to make, and its line is worked out only for a diagnostic. */
export class Place {
  /** A value that was never text has no source. */
  constructor(
    readonly source?: Source,
    readonly path: JsonPath = [],
    private readonly isMasked = false,
  ) {}

  at(...steps: JsonPath): Place {
    return new Place(this.source, this.path.concat(steps), this.isMasked);
  }

  /** The same place, whose line is shown without its values. */
  masked(): Place {
    return new Place(this.source, this.path, true);
  }

  locate(options?: LocateOptions): SourceRange | undefined {
    return this.source?.locate(this.path, { ...options, sensitive: this.isMasked });
  }
}

// Finding a line reads the whole file, and nobody reads ten thousand messages.
const MOST_SHOWN = 50;

interface Found {
  readonly diagnostic: Diagnostic;
  readonly place: Place;
  readonly options?: LocateOptions;
  readonly subject?: () => string;
  /** Others with its summary are repeats, wherever they stand. */
  readonly isOnce?: boolean;
}

function locate({ diagnostic, place, options, subject }: Found): Diagnostic {
  const { path = [], range, summary, atKey, ...rest } = diagnostic;
  return {
    ...rest,
    summary: subject ? `${subject()}: ${summary}` : summary,
    range: range ?? place.at(...path).locate(atKey ? { ...options, key: true } : options),
  };
}

function locateFirst(found: readonly Found[], describeRest: (summary: string) => Diagnostic): Diagnostic[] {
  const shown = found.slice(0, MOST_SHOWN).map(locate);
  const left = found.length - shown.length;
  return left > 0 ? [...shown, describeRest(`${left} more of this severity are not shown`)] : shown;
}

export function redactDiagnostic(secrets: Secrets, diagnostic: Diagnostic): Diagnostic {
  const { summary, detail, range } = diagnostic;
  return {
    ...diagnostic,
    summary: secrets.redactText(summary),
    detail: detail && secrets.redactText(detail),
    range: range?.text ? { ...range, text: secrets.redactText(range.text) } : range,
  };
}

/** The diagnostics of a plan, or of a step, that have not been shown yet. One that a loop or a second look repeats counts once. */
export class FaultLog {
  #errors = new Map<string, Found>();
  #warnings: Found[] = [];

  /** Advice is a warning about something that working documents do. */
  constructor(
    readonly takesAdvice: boolean,
    private readonly warned = new Set<string>(),
  ) {}

  /** An empty log for one step, which repeats no warning of this one's or of another step's. */
  fork(): FaultLog {
    return new FaultLog(this.takesAdvice, this.warned);
  }

  get errorCount(): number {
    return this.#errors.size;
  }

  get warningCount(): number {
    return this.warned.size;
  }

  add(found: Found): void {
    const { diagnostic, place } = found;
    const particulars = found.isOnce ? [] : [place.source?.file, place.path, diagnostic.path, diagnostic.detail];
    const key = JSON.stringify([diagnostic.summary, ...particulars]);
    if (isError(diagnostic)) {
      if (!this.#errors.has(key)) this.#errors.set(key, found);
    } else if (!this.warned.has(key)) {
      this.warned.add(key);
      this.#warnings.push(found);
    }
  }

  /** Traces the warnings so far, and hands over the errors, redacted. */
  drain({ tracer, secrets }: Context): Diagnostic[] {
    if (this.#errors.size === 0 && this.#warnings.length === 0) return [];
    const errors = [...this.#errors.values()];
    if (tracer.shows('warn')) for (const warning of locateFirst(this.#warnings, warningAt)) tracer.report(warning);
    this.#errors = new Map();
    this.#warnings = [];
    return locateFirst(errors, errorAt).map((error) => redactDiagnostic(secrets, error));
  }

  /** Traces the warnings so far, and fails with the errors. */
  settle(context: Context, kind?: FailureKind): void {
    const errors = this.drain(context);
    if (errors.length > 0) throw new DscError(errors, kind);
  }
}

/** Writes into a log on behalf of one part of a document. */
export class Faults {
  constructor(
    readonly log: FaultLog,
    private readonly subject?: () => string,
    readonly isTentative = false,
  ) {}

  /** The same, with each message led by what it is about. */
  about(subject: () => string): Faults {
    return new Faults(this.log, subject, this.isTentative);
  }

  /** The same, for something that may not run, or not as it is now: its errors are only advice. */
  tentative(): Faults {
    return new Faults(this.log, this.subject, true);
  }

  error(place: Place, summary: string, detail?: string, options?: LocateOptions): void {
    this.add(place, errorAt(summary, detail), options);
  }

  /** A warning in every operation. */
  warn(place: Place, summary: string, detail?: string, options?: LocateOptions): void {
    if (this.isTentative && !this.log.takesAdvice) return;
    this.log.add({ diagnostic: warningAt(summary, detail), place, options, subject: this.subject });
  }

  /** The same, for the first place in a run alone. */
  warnOnce(place: Place, summary: string, detail?: string, options?: LocateOptions): void {
    if (this.isTentative && !this.log.takesAdvice) return;
    this.log.add({ diagnostic: warningAt(summary, detail), place, options, subject: this.subject, isOnce: true });
  }

  advise(place: Place, summary: string, detail?: string): void {
    this.add(place, warningAt(summary, detail));
  }

  /** A diagnostic whose `path` lies within `place`. A warning counts as advice. */
  add(place: Place, given: Diagnostic, options?: LocateOptions): void {
    const diagnostic: Diagnostic = this.isTentative ? { ...given, severity: 'warning' } : given;
    if (isError(diagnostic) || this.log.takesAdvice) {
      this.log.add({ diagnostic, place, options, subject: this.subject });
    }
  }

  /** The diagnostics of a failure that is the user's to read. An interruption, or a fault of ours, is thrown on. */
  addFailure(place: Place, error: unknown, options?: LocateOptions): void {
    if (!isRecoverable(error)) throw error;
    for (const diagnostic of error.diagnostics) this.add(place, diagnostic, options);
  }
}
