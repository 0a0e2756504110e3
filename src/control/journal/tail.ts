// Reads a journal from its end, and no further back than the document's last run.
import fs from 'node:fs';
import { isCutOff, notAJournal, readEntry, type Carried, type Entry, type OfDocument } from './entries';

const CHUNK_BYTES = 2 ** 16;
const LINE_FEED = 10;

/** The last line comes first. It is what follows the last line end, and so is empty in a sound file. */
function* readBackwards(descriptor: number, size: number): Generator<Buffer, undefined> {
  let rest = Buffer.alloc(0);
  for (let end = size; end > 0;) {
    // A long line doubles the step, or it would be copied once for each chunk.
    const chunk = Buffer.alloc(Math.min(end, Math.max(CHUNK_BYTES, rest.length)));
    end -= chunk.length;
    fs.readSync(descriptor, chunk, 0, chunk.length, end);
    rest = Buffer.concat([chunk, rest]);
    for (let at; (at = rest.lastIndexOf(LINE_FEED)) >= 0; rest = rest.subarray(0, at)) yield rest.subarray(at + 1);
  }
  yield rest;
}

export interface Tail extends Carried {
  readonly size: number;
  /** What follows the last line end, if anything. */
  readonly lastLine?: { readonly bytes: number; readonly isCutOff: boolean };
}

export const NOTHING_CARRIED: Tail = { carried: [], restarted: [], size: 0 };

/** What a run that never ended leaves: all that it took over, and each Set that it did not see to be no change. */
function replay(begin: Entry & Carried, later: readonly Entry[]): Carried {
  const changed = new Set<string>();
  for (const entry of later.filter(({ run }) => run === begin.run)) {
    if (entry.event === 'setBegin') changed.add(entry.id);
    else if (entry.event === 'setEnd' && ['unchanged', 'ran'].includes(entry.outcome)) changed.delete(entry.id);
  }
  return { carried: [...new Set([...begin.carried, ...changed])], restarted: begin.restarted };
}

export function readTail(descriptor: number, file: string, { document, realPath }: OfDocument): Tail {
  const { size } = fs.fstatSync(descriptor);
  const later: Entry[] = [];
  const ended = new Set<string>();
  let lastLine: Tail['lastLine'];
  let [isFirst, hasOurs, hasOthers] = [true, false, false];
  for (const bytes of readBackwards(descriptor, size)) {
    const line = bytes.toString();
    const entry = readEntry(line, file);
    if (isFirst && line !== '') lastLine = { bytes: bytes.length, isCutOff: !entry && isCutOff(line) };
    isFirst = false;
    hasOurs ||= entry !== undefined;
    hasOthers ||= !entry && !isCutOff(line);
    if (!entry) continue;
    if (entry.event === 'setBegin' || entry.event === 'setEnd') {
      if (!ended.has(entry.run)) later.push(entry);
    } else if (entry.document === document || (realPath !== undefined && entry.realPath === realPath)) {
      return { ...replay(entry, later.reverse()), size, lastLine };
    } else if (entry.event === 'runEnd') ended.add(entry.run);
  }
  if (hasOthers && !hasOurs) throw notAJournal(file);
  return { ...NOTHING_CARRIED, size, lastLine };
}
