import { structuredPatch } from 'diff';
import type { Json } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { makeHarmless, makeHarmlessLine, type Paint } from '../output/terminal';
import type { Change, Item } from './items';

const LONGEST_INLINE = 72;
const CONTEXT_LINES = 2;
/** Beyond this many changed lines, finding the shortest diff takes long and helps nobody. */
const MOST_EDITS = 2000;

const showInline = (value: Json | undefined): string => (value === undefined ? '(absent)' : stringifyJson(value));

function diffLines(before: string, after: string): string[] {
  // Whether a text ends its last line is worth a remark only where the two differ in that.
  const end = before.endsWith('\n') || after.endsWith('\n') || before === '' || after === '' ? '' : '\n';
  const options = { context: CONTEXT_LINES, maxEditLength: MOST_EDITS };
  const patch = structuredPatch('', '', before + end, after + end, undefined, undefined, options);
  if (patch)
    return patch.hunks.flatMap(({ oldStart, lines }) => (oldStart > 1 ? [`@line ${oldStart}`, ...lines] : lines));
  const mark = (sign: string, text: string): string[] =>
    text
      .replace(/\n$/, '')
      .split('\n')
      .map((line) => sign + line);
  return [...mark('-', before), ...mark('+', after)];
}

function paintDiffLine(line: string, paint: Paint): string {
  const sign = line.charAt(0);
  const text = `${sign} ${makeHarmless(line.slice(1))}`;
  if (sign === '+' || sign === '-') return paint(text, sign === '+' ? 'green' : 'red');
  return sign === '\\' ? paint('\\ no line end', 'dim') : paint(text, 'dim');
}

function describeChange({ property, before, after, isDefault }: Change, paint: Paint): string[] {
  const name = makeHarmlessLine(property);
  const [old, wanted] = [makeHarmless(showInline(before)), isDefault ? '(default)' : makeHarmless(showInline(after))];
  const isText = [before, after].every((value) => typeof value === 'string' || value === null || value === undefined);
  const hasLines = [before, after].some((value) => typeof value === 'string' && value.trimEnd().includes('\n'));
  const asText = (value: Json | undefined): string =>
    isText && typeof value === 'string' ? value : isText || value === undefined ? '' : `${stringifyJson(value, 2)}\n`;
  const isLong = hasLines || old.length + wanted.length > LONGEST_INLINE;
  const lines = isLong && !isDefault ? diffLines(asText(before), asText(after)) : [];
  if (lines.length === 0) return [`${name}: ${paint(old, 'red')} → ${paint(wanted, 'green')}`];
  return [`${name}:`, ...lines.map((line) => `  ${paintDiffLine(line, paint)}`)];
}

export const listNotes = ({ status, changes, notes, members }: Item): readonly string[] =>
  status === 'change' && changes.length + notes.length + members.length === 0
    ? ['No property that it reports shows the difference.']
    : notes;

/** The lines under an instance: its differing properties, then what is said of it. */
export function describeDetails(item: Item, paint: Paint): string[] {
  const said = listNotes(item).flatMap((note) =>
    note
      .trimEnd()
      .split(/\r?\n/)
      .map((line, index) => (index > 0 ? '  ' : '') + makeHarmless(line)),
  );
  return [...item.changes.flatMap((change) => describeChange(change, paint)), ...said];
}
