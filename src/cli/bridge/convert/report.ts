// The report of a conversion. Its text is drawn from its JSON.
import type { Context } from '../../../base/context';
import { isObject, memberOf, type Json } from '../../../base/json';
import type { Io } from '../../../base/process/io';
import type { Converted, Verdict } from '../../../convert';
import { count, makeHarmless, makeHarmlessLine, paintFor, showPath, type Paint } from '../../output/terminal';
import type { Chosen } from './documents';

const REPORT_VERSION = 1;

type InstanceReport = {
  readonly name: string;
  readonly type: string;
  readonly source: { readonly id: string; readonly file: string; readonly line: number };
  readonly willRun: boolean;
  readonly reason: string | null;
  readonly advice: string | null;
  readonly notes: readonly string[];
};

type DocumentReport = {
  readonly node: string;
  /** Null where it was printed. */
  readonly file: string | null;
  readonly parameters: readonly { readonly name: string; readonly type: Json; readonly description: Json }[];
  /** The file that has the passwords. */
  readonly parametersFile: string | null;
  readonly notes: readonly string[];
  readonly instances: readonly InstanceReport[];
};

export type Report = {
  readonly version: number;
  readonly sources: readonly { readonly file: string; readonly kind: string; readonly notes: readonly string[] }[];
  readonly documents: readonly (DocumentReport & { readonly source: string })[];
};

export interface Outcome extends Chosen {
  readonly file?: string;
  readonly parametersFile?: string;
  readonly verdicts: readonly Verdict[];
  readonly notes: readonly string[];
}

export function buildReport({ secrets }: Context, sources: readonly Converted[], outcomes: readonly Outcome[]): Report {
  const hide = (text: string): string => secrets.redactText(text);
  const describe = ({ instance: { source, range }, name, type, obstacle, notes }: Verdict): InstanceReport => ({
    ...{ name, type, source: { id: source, file: range.file, line: range.line }, willRun: !obstacle },
    reason: obstacle ? hide(obstacle.reason) : null,
    advice: obstacle?.advice ?? null,
    notes: notes.map(hide),
  });
  return {
    version: REPORT_VERSION,
    sources: sources.map(({ file, kind, notes }) => ({ file, kind, notes: notes.map(hide) })),
    documents: outcomes.map(
      ({ source, conversion: { node, document }, file = null, parametersFile = null, verdicts, notes }) => {
        const declared = document.get('parameters');
        const parameters = [...(isObject(declared) ? declared : [])].map(([name, each]) => {
          return { name, type: memberOf(each, 'type') ?? null, description: memberOf(each, 'description') ?? null };
        });
        return {
          node,
          source: source.file,
          file,
          parameters,
          parametersFile,
          notes: notes.map(hide),
          instances: verdicts.map(describe),
        };
      },
    ),
  };
}

const MOST_LISTED = 40;

function listSome<T>(items: readonly T[], format: (item: T) => string): string[] {
  const more = items.length > MOST_LISTED ? [`    and ${items.length - MOST_LISTED} more, which --report lists`] : [];
  return [...items.slice(0, MOST_LISTED).map((item) => `    ${makeHarmlessLine(format(item))}`), ...more];
}

function groupBy(
  instances: readonly InstanceReport[],
  keysOf: (each: InstanceReport) => readonly string[],
): [string, InstanceReport[]][] {
  const groups = new Map<string, InstanceReport[]>();
  for (const each of instances) {
    for (const key of keysOf(each)) {
      if (!groups.get(key)?.push(each)) groups.set(key, [each]);
    }
  }
  return [...groups];
}

const indent = (text: string): string => `  ${makeHarmless(text).replaceAll('\n', '\n  ')}`;
const nameAll = (instances: readonly InstanceReport[]): string[] =>
  listSome(instances, ({ name, type }) => `${name} (${type})`);

function formatDocument(
  io: Io,
  paint: Paint,
  { node, file, parameters, parametersFile, notes, instances }: DocumentReport,
): string[] {
  const ready = instances.filter(({ willRun }) => willRun);
  const blocked = groupBy(instances, ({ reason, advice }) => (reason === null ? [] : [`${reason}\n${advice ?? ''}`]));
  const total = `${count(instances.length, 'instance')}, ${ready.length === instances.length ? 'all' : ready.length} ready to run here`;
  const given = parametersFile
    ? `, with --parameters-file ${showPath(io, parametersFile)}`
    : ', with --parameters-file';
  return [
    paint(`${makeHarmlessLine(node)}: ${total}${file ? `, in ${showPath(io, file)}` : ''}`, 'bold'),
    ...(ready.length > 0
      ? [`  ${paint('Ready:', 'green')} the resource is here, and takes these properties.`, ...nameAll(ready)]
      : []),
    ...blocked.flatMap(([why, all]) => [
      `  ${paint('Will not run here:', 'red')} ${indent(why).trimStart()}`,
      ...nameAll(all),
    ]),
    ...groupBy(instances, (each) => each.notes).flatMap(([note, all]) => [
      `  ${paint('Note:', 'yellow')} ${indent(note).trimStart()}`,
      ...nameAll(all),
    ]),
    ...notes.map((note) => `  ${paint('Note:', 'yellow')} ${indent(note).trimStart()}`),
    ...(parameters.length > 0 ? [`  Give each run these parameters${given}:`] : []),
    ...listSome(parameters, ({ name, description }) =>
      typeof description === 'string' ? `${name}: ${description}` : name,
    ),
  ];
}

export function formatReport(io: Io, { sources, documents }: Report): string {
  const paint = paintFor(io, io.stderr);
  const blocks = [
    ...documents.map((each) => formatDocument(io, paint, each)),
    ...sources
      .filter(({ notes }) => notes.length > 0)
      .map(({ file, notes }) => [
        paint(`${showPath(io, file)}:`, 'bold'),
        ...notes.map((note) => `  ${paint('Note:', 'yellow')} ${indent(note).trimStart()}`),
      ]),
  ];
  return blocks.map((lines) => `${lines.join('\n')}\n`).join('\n');
}
