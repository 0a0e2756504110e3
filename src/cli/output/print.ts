import type { Context } from '../../base/context';
import type { OutputFormat } from '../../base/context/settings';
import type { JsonLike } from '../../base/json';
import { writeJson } from '../../base/json/writer';
import { OutputError, type Io } from '../../base/process/io';
import { formatTable, type Columns } from './table';
import { makeHarmless, paintFor, paintUnlessRefused, PLAIN, type Paint } from './terminal';

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(:?)|[\w.+-]+/g;

function colour(text: string, paint: Paint): string {
  if (paint === PLAIN) return text;
  return text.replace(TOKEN, (token, quoted: string | undefined, colon: string) =>
    quoted === undefined ? paint(token, 'yellow') : paint(quoted, colon ? 'blue' : 'green') + colon,
  );
}

export function printJson(value: JsonLike, indent: number, paint: Paint, write: (text: string) => void): void {
  writeJson(value, indent, (piece) => write(colour(makeHarmless(piece), paint)));
}

export type ListFormat = OutputFormat | 'table-no-truncate';

const CHUNK_LENGTH = 2 ** 16;

export const chooseFormat = ({ settings }: Context, io: Io, given: OutputFormat | undefined): OutputFormat =>
  given ?? settings.outputFormat ?? (io.stdout.isTerminal ? 'yaml' : 'json');

type Printer = (value: JsonLike, index: number, write: (text: string) => void) => void;

async function loadPrinter(io: Io, format: OutputFormat): Promise<Printer> {
  const paint = paintFor(io, io.stdout);
  if (format !== 'yaml') {
    return (value, _, write) => {
      printJson(value, format === 'json' ? 0 : 2, paint, write);
      write('\n');
    };
  }
  const { formatYaml } = await import('./yaml');
  return (value, index, write) =>
    write(`${index > 0 ? '---\n' : ''}${formatYaml(value, paint)}${io.stdout.isTerminal ? '' : '\n'}`);
}

/** Prints each value by itself, never as an array. The values must be redacted already. */
export async function printValues(
  context: Context,
  io: Io,
  values: readonly JsonLike[],
  format?: OutputFormat,
): Promise<undefined> {
  const print = await loadPrinter(io, chooseFormat(context, io, format));
  let pending = '';
  const write = (text: string): void => {
    pending += text;
    if (pending.length < CHUNK_LENGTH) return;
    io.stdout.write(pending);
    pending = '';
  };
  try {
    values.forEach((value, index) => print(value, index, write));
    if (pending !== '') io.stdout.write(pending);
  } catch (error) {
    throw error instanceof RangeError ? new OutputError('it is too large or too deep.') : error;
  }
}

export const printValue = (context: Context, io: Io, value: JsonLike, format?: OutputFormat): Promise<undefined> =>
  printValues(context, io, [value], format);

/** Prints the entries of a list command: as a table on a terminal, unless a format is asked for. */
export async function printList<Entry extends JsonLike>(
  context: Context,
  io: Io,
  entries: readonly Entry[],
  columns: Columns<Entry>,
  format?: ListFormat,
): Promise<undefined> {
  if (format === 'table-no-truncate') io.stdout.write(formatTable(entries, columns, paintUnlessRefused(io)));
  else if ((format ?? context.settings.outputFormat) || !io.stdout.isTerminal)
    await printValues(context, io, entries, format);
  else io.stdout.write(formatTable(entries, columns, paintFor(io, io.stdout), io.stdout.columns));
}
