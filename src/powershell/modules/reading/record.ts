import { messageOf } from '../../../base/diagnostics';
import { readBytes } from '../../../base/json/data';
import { statFile, takeFingerprint, toFingerprint } from '../disk';
import type { Shelf } from '../installed';
import { answer, type Lookup, type Question } from '../lookups';
import type { ModuleProblem, Position, ProblemRule } from '../model';
import { SourceSyntaxError } from '../syntax/scanner';
import { SourceFile } from '../syntax/source-file';

export type Report = (severity: ModuleProblem['severity'], rule: ProblemRule, message: string, at: Position) => void;

/** Longer than a tick of the clock that stamps files. */
const SETTLING_MS = 16;

/** A second change within the same tick would leave the fingerprint as it is, so a new file is read after that. */
function settle(file: string): string {
  const stats = statFile(file);
  const age = Date.now() - (stats?.ctimeMs ?? 0);
  if (Math.abs(age) < SETTLING_MS) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SETTLING_MS - age);
  return toFingerprint(stats);
}

/** The one way in which reading a module touches the disk, so that the cache learns all that the model rests on. */
export class ReadingRecord {
  readonly files: Record<string, string> = {};
  readonly lookups: Lookup[] = [];
  readonly problems: ModuleProblem[] = [];
  /** False after a failure that may pass with no change to the file. */
  isCacheable = true;

  constructor(readonly shelf: Shelf) {}

  ask(question: Question): string {
    const lookup = { ...question, answer: answer(this.shelf, question) };
    this.lookups.push(lookup);
    return lookup.answer;
  }

  exists(file: string): boolean {
    if (takeFingerprint(file) !== '') return true;
    this.lookups.push({ absent: file, answer: '' });
    return false;
  }

  read(file: string): SourceFile | undefined {
    this.files[file] ??= settle(file);
    try {
      return SourceFile.decode(file, readBytes(file));
    } catch (error) {
      this.isCacheable = false;
      this.report('error', 'missing-file', messageOf(error), { file, line: 1, column: 1 });
      return undefined;
    }
  }

  /** Reads a file with one of our own parsers, and notes its fault if it has one. */
  parse<T>(file: string, parser: (source: SourceFile) => T): { source: SourceFile; parsed: T } | undefined {
    const source = this.read(file);
    if (!source) return undefined;
    try {
      return { source, parsed: parser(source) };
    } catch (error) {
      if (!(error instanceof SourceSyntaxError)) throw error;
      this.report('error', 'parse-error', error.message, source.positionAt(error.offset));
      return undefined;
    }
  }

  readonly report: Report = (severity, rule, message, position) => {
    this.problems.push({ rule, severity, message, position });
  };
}
