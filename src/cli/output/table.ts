import { cutToWidth, makeHarmlessLine, measureWidth, type Paint } from './terminal';

/** The heading of each column, and what an entry shows under it. */
export type Columns<Entry> = Readonly<Record<string, (entry: Entry) => string | null | undefined>>;

/** Columns two spaces apart under a ruled header. Each line is cut to `width`. */
export function formatTable<Entry>(
  entries: readonly Entry[],
  columns: Columns<Entry>,
  paint: Paint,
  width = Infinity,
): string {
  const header = Object.keys(columns);
  const rows = entries.map((entry) =>
    Object.values(columns).map((show) => makeHarmlessLine((show(entry) ?? '').replace(/\s+/g, ' ').trim())),
  );
  const widths = header.map((title, index) =>
    rows.reduce((widest, row) => Math.max(widest, measureWidth(row[index] ?? '')), title.length),
  );
  const formatRow = (cells: readonly string[]): string => {
    const padded = cells.map((cell, index) => cell + ' '.repeat((widths[index] ?? 0) - measureWidth(cell)));
    return cutToWidth(padded.join('  ').trimEnd(), width);
  };
  const wholeWidth = widths.reduce((sum, each) => sum + each + 2, -2);
  const lines = [paint(formatRow(header), 'bold', 'green'), '-'.repeat(Math.min(width, wholeWidth))];
  return `${[...lines, ...rows.map(formatRow)].join('\n')}\n`;
}

/** A letter for each name that is present and a dash for each that is not, as in `gs--t--e-`. */
export const formatMask = (letters: Readonly<Record<string, string>>, present: readonly string[]): string =>
  Object.entries(letters)
    .map(([name, letter]) => (present.includes(name) ? letter : '-'))
    .join('');
