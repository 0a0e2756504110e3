// The commands that print what a run has stored.
import type { Context } from '../../../base/context';
import type { OutputFormat } from '../../../base/context/settings';
import { failure } from '../../../base/diagnostics';
import { memberOf, toPlain, type Json } from '../../../base/json';
import { parseData } from '../../../base/json/data';
import type { Io } from '../../../base/process/io';
import { decodeText } from '../../../base/text/decode';
import { readHistory, type JournalRun } from '../../../control/journal/history';
import { resultOf } from '../../../control/plan/file';
import { printValue, printValues, type ListFormat } from '../../output/print';
import { formatTable, type Columns } from '../../output/table';
import { paintFor } from '../../output/terminal';
import { formatReport } from '../../report';
import type { DocumentResult } from '../../report/items';
import { readFileArgument } from '../../shell/input';

export interface ShowFlags {
  readonly outputFormat?: OutputFormat | 'summary' | 'junit';
}

/** All that a report reads beside the instances, whose reader takes any JSON. */
async function toDocumentResult(saved: Json, name: string): Promise<DocumentResult> {
  const { z } = await import('zod');
  const [text, number] = [z.string(), z.number()];
  const shape = z.object({
    executionInformation: z.object({
      ...{ operation: text, executionType: text, duration: text, startDatetime: text },
      partial: z.object({ only: z.array(text), skip: z.array(text), leftOut: number }).optional(),
      stoppedForRestart: z.object({ name: text, notReached: number }).optional(),
      restartRequired: z.array(z.unknown()).optional(),
    }),
    results: z.array(z.unknown()),
    messages: z.array(z.object({ name: text, type: text, message: text, level: text })),
  });
  const { data } = shape.safeParse(toPlain(saved));
  if (!data) {
    const detail = "it is neither a plan nor the result of 'dsc config get', 'test' or 'set'. Use -o yaml.";
    throw failure(`Cannot report on ${name}`, detail, { kind: 'input' });
  }
  const restartRequired = memberOf(memberOf(saved, 'executionInformation'), 'restartRequired');
  const executionInformation = { ...data.executionInformation, restartRequired };
  return { ...data, executionInformation, results: memberOf(saved, 'results') } as unknown as DocumentResult;
}

export async function showSaved(context: Context, io: Io, file: string, flags: ShowFlags): Promise<undefined> {
  const { name, content } = await readFileArgument(io, file);
  const text = typeof content === 'string' ? content : decodeText(content);
  const saved = resultOf((await parseData(text, name, { sensitive: true })).value, name);
  const format = flags.outputFormat;
  if (format !== 'summary' && format !== 'junit') return printValue(context, io, saved, format);
  io.stdout.write(formatReport(await toDocumentResult(saved, name), format, paintFor(io, io.stdout)));
}

export interface HistoryFlags {
  readonly journal: string;
  readonly outputFormat?: ListFormat;
}

const MOST_NAMED = 3;

function listNames(ids: readonly string[]): string {
  const names = ids.slice(0, MOST_NAMED).map((id) => id.replace(/(^| > )[\w.]+\/\w+:/g, '$1'));
  return names.join(', ') + (ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : '');
}

const COLUMNS: Columns<JournalRun> = {
  'Started (UTC)': ({ started }) => started.slice(0, 19).replace('T', ' '),
  Seconds: ({ started, ended }) => ended && ((Date.parse(ended) - Date.parse(started)) / 1000).toFixed(1),
  Outcome: ({ outcome }) => outcome ?? 'not ended',
  'May be half done': ({ unfinished }) => listNames(unfinished),
  Changed: ({ changed }) => listNames(changed),
  Document: ({ document }) => document,
};

export async function showHistory(
  context: Context,
  io: Io,
  { journal, outputFormat }: HistoryFlags,
): Promise<undefined> {
  const runs = await readHistory(context, journal);
  if (outputFormat !== undefined && outputFormat !== 'table-no-truncate')
    return printValues(context, io, runs, outputFormat);
  const width = outputFormat === undefined && io.stdout.isTerminal ? io.stdout.columns : undefined;
  io.stdout.write(formatTable(runs, COLUMNS, paintFor(io, io.stdout), width));
}
