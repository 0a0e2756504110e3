import { messageOf } from '../../../base/diagnostics';
import { readBytes } from '../../../base/json/data';
import { CallError } from '../../session/streams';
import { takeFingerprint, takeSettledFingerprint } from '../disk';
import type { InstalledModules } from '../installed';
import { answer, type Lookup, type Question } from '../lookups';
import type { ModuleProblem, Position, ProblemRule } from '../model';
import { SourceFile } from './source-file';

export type Report = (severity: ModuleProblem['severity'], rule: ProblemRule, message: string, at: Position) => void;

/** The one way in which reading a module touches the disk, so that the cache learns all that the model rests on. */
export class ReadingRecord {
  readonly files: Record<string, string> = {};
  readonly lookups: Lookup[] = [];
  readonly problems: ModuleProblem[] = [];
  /** False after a failure that may pass with no change to the file. */
  isCacheable = true;

  constructor(readonly installed: InstalledModules) {}

  async dependOn(question: Question): Promise<void> {
    const lookup = { ...question, answer: await answer(this.installed, question) };
    if (!this.lookups.some((each) => JSON.stringify(each) === JSON.stringify(lookup))) this.lookups.push(lookup);
  }

  exists(file: string): boolean {
    if (takeFingerprint(file) !== '') return true;
    this.lookups.push({ absent: file, answer: '' });
    return false;
  }

  read(file: string): SourceFile | undefined {
    const fingerprint = (this.files[file] ??= takeSettledFingerprint(file));
    try {
      return SourceFile.decode(file, readBytes(file), fingerprint);
    } catch (error) {
      this.isCacheable = false;
      this.report('error', 'missing-file', messageOf(error), { file, line: 1, column: 1 });
      return undefined;
    }
  }

  /** A file that pwsh fails on, or even dies of, costs only its own module. */
  async tolerate<T>(file: string, parsing: Promise<T>): Promise<T | undefined> {
    try {
      return await parsing;
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      this.isCacheable = false;
      this.report('error', 'parse-error', `PowerShell could not read it: ${error.reason}`, {
        file,
        line: 1,
        column: 1,
      });
      return undefined;
    }
  }

  readonly report: Report = (severity, rule, message, position) => {
    this.problems.push({ rule, severity, message: message.replace(/\s*\n\s*/g, ' '), position });
  };
}
