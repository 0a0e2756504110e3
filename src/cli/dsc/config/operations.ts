import type { Context } from '../../../base/context';
import type { OutputFormat } from '../../../base/context/settings';
import type { JsonLike } from '../../../base/json';
import { EXIT_CODES, type Io } from '../../../base/process/io';
import { applyDocument } from '../../../control';
import * as engine from '../../../engine';
import type { Catalog } from '../../../resources/catalog';
import type { Keep } from '../../output/file';
import { printValue } from '../../output/print';
import { paintFor } from '../../output/terminal';
import type { DocumentResult } from '../../report/items';
import { readRequest, type ConfigFlags } from './request';

type Work<Format = OutputFormat> = (
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: ConfigFlags<Format>,
  keep: Keep,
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

const runOptionsOf = ({ continueOnError, parallel, only, skip }: ConfigFlags<unknown>): engine.RunOptions => ({
  continueOnError,
  parallel,
  only,
  skip,
});

const codeOf = ({ hadErrors }: { hadErrors: boolean }): number => (hadErrors ? EXIT_CODES.operation : 0);

export const runGet: Work = async (caller, catalog, io, flags, keep) => {
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'get' });
  const result = await engine.getDocument(context, catalog, request, runOptionsOf(flags));
  await catalog.release();
  keep(result);
  await report(context, io, result, flags.asGroup ? result.results : result, flags);
  return codeOf(result);
};

function reshapeTest(result: engine.TestDocumentResult, flags: ConfigFlags<unknown>): JsonLike {
  if (flags.asConfig) return engine.asConfiguration(result);
  if (flags.asGet) return engine.asGetResults(result);
  return flags.asGroup ? result.results : result;
}

export const runTest: Work<ReportFormat> = async (caller, catalog, io, flags, keep) => {
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'test' });
  const result = await engine.testDocument(context, catalog, request, {
    ...runOptionsOf(flags),
    asAssert: flags.asAssert,
  });
  await catalog.release();
  keep(result);
  await report(context, io, result, reshapeTest(result, flags), flags);
  return codeOf(result) || (flags.failOnDrift && !engine.isInDesiredState(result) ? EXIT_CODES.drift : 0);
};

async function judgeSet(
  result: engine.SetDocumentResult,
  { whatIf, failOnDrift }: ConfigFlags<unknown>,
): Promise<number> {
  const { stoppedForRestart, drifted } = result.executionInformation;
  if (stoppedForRestart) return EXIT_CODES.restart;
  if (!whatIf || !failOnDrift) return drifted ? EXIT_CODES.drift : 0;
  const { readItems } = await import('../../report/items');
  return readItems(result).every(({ status }) => status === 'same') ? 0 : EXIT_CODES.drift;
}

export const runSet: Work<ReportFormat> = async (caller, catalog, io, flags, keep) => {
  const { whatIf, failOnDrift, stopOnRestart, lock, documentId, journal, plan, savePlan } = flags;
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'set', whatIf });
  const result = await applyDocument(context, catalog, request, {
    ...runOptionsOf(flags),
    ...{ whatIf, failOnDrift, stopOnRestart, journal, plan, savePlan },
    ...{ lock, lockTimeoutSeconds: flags.lockTimeout, documentId },
  });
  await catalog.release();
  keep(result);
  await report(context, io, result, flags.asGroup ? result.results : result, flags);
  return codeOf(result) || judgeSet(result, flags);
};

export const runExport: Work = async (caller, catalog, io, flags, keep) => {
  const { context, request } = await readRequest(caller, catalog, io, flags, { operation: 'export' });
  const exported = await engine.exportDocument(context, catalog, request, runOptionsOf(flags));
  await catalog.release();
  keep(exported.result);
  await print(context, io, exported.result, flags, flags.outputFormat);
  return codeOf(exported);
};

export const runValidate: Work = async (caller, catalog, io, flags, keep) => {
  const { context, request } = await readRequest(caller, catalog, io, flags);
  const result = await engine.validateDocument(context, catalog, request, { strict: flags.strict });
  keep(result);
  await print(context, io, result, flags, flags.outputFormat);
  return result.valid ? 0 : EXIT_CODES.invalid;
};

export const runResolve: Work = async (caller, catalog, io, flags, keep) => {
  const { context, request } = await readRequest(caller, catalog, io, flags);
  const result = await engine.resolveDocument(context, catalog, request);
  keep(result);
  return print(context, io, result, flags, flags.outputFormat);
};
