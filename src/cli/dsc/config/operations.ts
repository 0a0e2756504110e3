import type { Context } from '../../../base/context';
import type { OutputFormat } from '../../../base/context/settings';
import type { JsonLike } from '../../../base/json';
import { EXIT_CODES, type Io } from '../../../base/process/io';
import * as engine from '../../../engine';
import type { Catalog } from '../../../resources/catalog';
import { printValue } from '../../output/print';
import { paintFor } from '../../output/terminal';
import type { DocumentResult } from '../../report/items';
import { readRequest, type ConfigFlags } from './request';

type Work<Format = OutputFormat> = (
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: ConfigFlags<Format>,
) => Promise<number | undefined>;

type ReportFormat = OutputFormat | 'summary' | 'junit';

/** Another engine reads what a group, an assertion or an include prints, whatever format the user prefers. */
function print(
  context: Context,
  io: Io,
  value: JsonLike,
  flags: ConfigFlags<unknown>,
  format?: OutputFormat,
): Promise<undefined> {
  const forEngine = flags.asGroup ?? flags.asAssert ?? flags.asInclude;
  return printValue(context, io, value, format ?? (forEngine && !io.stdout.isTerminal ? 'json' : undefined));
}

/** Prints the result of a get, a test or a set. `shown` is what the formats of data show of it. */
async function report(
  context: Context,
  io: Io,
  result: DocumentResult,
  shown: JsonLike,
  flags: ConfigFlags<ReportFormat>,
): Promise<undefined> {
  if (flags.withVerdicts) {
    const { addDocumentVerdicts } = await import('../../report/verdicts');
    return printValue(context, io, addDocumentVerdicts(result), 'json');
  }
  const format = flags.outputFormat;
  if (format !== 'summary' && format !== 'junit') return print(context, io, shown, flags, format);
  const { formatReport } = await import('../../report');
  io.stdout.write(formatReport(result, format, paintFor(io, io.stdout)));
}

const codeOf = ({ hadErrors }: { hadErrors: boolean }): number => (hadErrors ? EXIT_CODES.operation : 0);

export const runGet: Work = async (caller, catalog, io, flags) => {
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'get' });
  const result = await engine.getDocument(context, catalog, request, { continueOnError: flags.continueOnError });
  await catalog.release();
  await report(context, io, result, flags.asGroup ? result.results : result, flags);
  return codeOf(result);
};

function reshapeTest(result: engine.TestDocumentResult, flags: ConfigFlags<unknown>): JsonLike {
  if (flags.asConfig) return engine.asConfiguration(result);
  if (flags.asGet) return engine.asGetResults(result);
  return flags.asGroup ? result.results : result;
}

export const runTest: Work<ReportFormat> = async (caller, catalog, io, flags) => {
  const { continueOnError, asAssert } = flags;
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'test' });
  const result = await engine.testDocument(context, catalog, request, { continueOnError, asAssert });
  await catalog.release();
  await report(context, io, result, reshapeTest(result, flags), flags);
  return codeOf(result) || (flags.failOnDrift && !engine.isInDesiredState(result) ? EXIT_CODES.drift : 0);
};

export const runSet: Work<ReportFormat> = async (caller, catalog, io, flags) => {
  const { continueOnError, whatIf } = flags;
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'set', whatIf });
  const result = await engine.setDocument(context, catalog, request, { continueOnError, whatIf });
  await catalog.release();
  await report(context, io, result, flags.asGroup ? result.results : result, flags);
  return codeOf(result);
};

export const runExport: Work = async (caller, catalog, io, flags) => {
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'export' });
  const exported = await engine.exportDocument(context, catalog, request, { continueOnError: flags.continueOnError });
  await catalog.release();
  await print(context, io, exported.result, flags, flags.outputFormat);
  return codeOf(exported);
};

export const runValidate: Work = async (caller, catalog, io, flags) => {
  const { context, request } = await readRequest(caller, catalog, io, flags);
  const result = await engine.validateDocument(context, catalog, request, { strict: flags.strict });
  await print(context, io, result, flags, flags.outputFormat);
  return result.valid ? 0 : EXIT_CODES.invalid;
};

export const runResolve: Work = async (caller, catalog, io, flags) => {
  const { context, request } = await readRequest(caller, catalog, io, flags);
  const result = await engine.resolveDocument(context, catalog, request);
  return print(context, io, result, flags, flags.outputFormat);
};
