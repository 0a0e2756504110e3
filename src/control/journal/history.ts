import fs from 'node:fs';
import readline from 'node:readline';
import type { Context } from '../../base/context';
import { codeOf, DscError, messageOf } from '../../base/diagnostics';
import { resolveGiven } from '../../base/system/output-file';
import { isCutOff, notAJournal, readEntry, unusable, type Entry, type RunOutcome } from './entries';

export type JournalRun = {
  readonly run: string;
  readonly document: string;
  readonly started: string;
  ended: string | null;
  outcome: RunOutcome | null;
  readonly changed: string[];
  /** Their Sets began, and failed or never ended. */
  unfinished: string[];
};

function note(runs: Map<string, JournalRun>, entry: Entry): void {
  const { run, time } = entry;
  if (entry.event === 'runBegin') {
    runs.set(run, {
      run,
      document: entry.document,
      started: time,
      ended: null,
      outcome: null,
      changed: [],
      unfinished: [],
    });
  }
  const known = runs.get(run);
  if (!known) return;
  if (entry.event === 'runEnd') Object.assign(known, { ended: time, outcome: entry.outcome });
  else if (entry.event === 'setBegin') known.unfinished.push(entry.id);
  else if (entry.event === 'setEnd' && entry.outcome !== 'failed') {
    known.unfinished = known.unfinished.filter((id) => id !== entry.id);
    if (entry.outcome !== 'unchanged') known.changed.push(entry.id);
  }
}

/** The runs of a journal, oldest first. */
export async function readHistory(context: Context, journal: string): Promise<JournalRun[]> {
  const file = resolveGiven(context, journal);
  const runs = new Map<string, JournalRun>();
  const damaged: number[] = [];
  let [count, hasOurs, hasOthers] = [0, false, false];
  const input = fs.createReadStream(file);
  try {
    for await (const line of readline.createInterface({ input, crlfDelay: Infinity })) {
      const entry = readEntry(line, file);
      count++;
      hasOurs ||= entry !== undefined;
      hasOthers ||= !entry && !isCutOff(line);
      if (entry) note(runs, entry);
      else if (line.trim() !== '') damaged.push(count);
    }
  } catch (error) {
    if (error instanceof DscError) throw error;
    throw unusable(file, codeOf(error) === 'ENOENT' ? 'there is no such file.' : `${messageOf(error)}.`);
  } finally {
    input.destroy();
  }
  if (hasOthers && !hasOurs) throw notAJournal(file);
  // A crash may cut off the last line, and that is no fault.
  const [first, ...more] = damaged.filter((line) => line < count);
  if (first !== undefined) {
    context.tracer.warn(
      `Line ${first} of ${file} is damaged, and is passed over${more.length > 0 ? `, as are ${more.length} more` : ''}`,
    );
  }
  return [...runs.values()];
}
