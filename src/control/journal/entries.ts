// The lines of a journal. docs/unattended.md describes them.
import { failure, type DscError } from '../../base/diagnostics';

export const JOURNAL_VERSION = 1;

export type RunOutcome = 'finished' | 'partial' | 'restart' | 'drifted' | 'failed' | 'interrupted';
export type SetOutcome = 'changed' | 'ran' | 'unchanged' | 'failed';

/** What a run takes over from those before it, and leaves to the next. Both are lists of ids. */
export interface Carried {
  /** They have changed, or may have, and no run has finished since. */
  readonly carried: readonly string[];
  /** They have ended one of those runs for a restart. */
  readonly restarted: readonly string[];
}

/** A line is of the same document if either is the same. */
export interface OfDocument {
  /** Its path as it was named, which stays while a link moves on to a new release, or else its id. */
  readonly document: string;
  /** The file that the path led to. */
  readonly realPath?: string;
}

interface OfInstance {
  readonly id: string;
  readonly name: string;
  readonly type: string;
}

export type Event =
  | ({ readonly event: 'runBegin'; readonly pid: number } & OfDocument & Carried)
  | ({ readonly event: 'setBegin' } & OfInstance)
  | ({ readonly event: 'setEnd'; readonly outcome: SetOutcome; readonly properties: readonly string[] } & OfInstance)
  | ({ readonly event: 'runEnd'; readonly outcome: RunOutcome } & OfDocument & Carried);

export type Entry = { readonly formatVersion: number; readonly time: string; readonly run: string } & Event;

export const unusable = (file: string, detail: string): DscError =>
  failure(`Cannot use the journal ${file}`, detail, { kind: 'input' });

export const notAJournal = (file: string): DscError => unusable(file, 'it holds something else. Name another file.');

const START = '{"formatVersion":';

/** Whether text could be a line of ours that a crash has cut off. A file system may leave zeros in its place. */
export function isCutOff(line: string): boolean {
  const text = line.replaceAll('\0', '').trim();
  return text.startsWith(START) || START.startsWith(text);
}

function parseLine(line: string): Readonly<Record<string, unknown>> | null {
  try {
    return JSON.parse(line.trim()) as Record<string, unknown> | null;
  } catch {
    return null;
  }
}

/** It gives nothing for a line that is damaged, or none of ours. */
export function readEntry(line: string, file: string): Entry | undefined {
  const found = parseLine(line);
  if (typeof found?.formatVersion !== 'number' || typeof found.event !== 'string') return undefined;
  if (found.formatVersion > JOURNAL_VERSION) {
    throw unusable(file, `it has the format version ${found.formatVersion}, which needs a later dsc-bridge.`);
  }
  const areTexts = (values: unknown): boolean =>
    Array.isArray(values) && values.every((each) => typeof each === 'string');
  const { time, run, id, document, carried, restarted } = found;
  const isWhole = ['runBegin', 'runEnd'].includes(found.event)
    ? areTexts([document]) && areTexts(carried) && areTexts(restarted)
    : ['setBegin', 'setEnd'].includes(found.event) && areTexts([id]);
  return isWhole && areTexts([time, run]) ? (found as unknown as Entry) : undefined;
}
