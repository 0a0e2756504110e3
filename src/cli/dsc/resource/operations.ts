import type { Context } from '../../../base/context';
import type { OutputFormat } from '../../../base/context/settings';
import { failure } from '../../../base/diagnostics';
import type { JsonLike } from '../../../base/json';
import type { Io } from '../../../base/process/io';
import type { Catalog } from '../../../resources/catalog';
import { applySet } from '../../../resources/operations/apply';
import { redactResult } from '../../../resources/results/redact';
import type { Keep } from '../../output/file';
import { printValue, printValues } from '../../output/print';
import type { Mode } from '../../report/items';
import { findResource, withInstance, type ResourceFlags } from './instance';

type Work<Format = OutputFormat> = (
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: ResourceFlags<Format>,
  keep: Keep,
) => Promise<undefined>;

type GetFormat = OutputFormat | 'json-array' | 'pass-through';

function requireInput(operation: string, { input, file, property }: ResourceFlags): void {
  if (input !== undefined || file !== undefined || property) return;
  const advice = 'give it with --property <name=value>, --input <text>, --file <path>, or --file - for stdin.';
  throw failure(`The desired state to ${operation} is missing`, advice, { kind: 'arguments' });
}

async function printResult(
  context: Context,
  io: Io,
  result: JsonLike,
  mode: Mode,
  flags: ResourceFlags,
): Promise<undefined> {
  if (!flags.withVerdicts) return printValue(context, io, result, flags.outputFormat);
  const { addInstanceVerdicts } = await import('../../report/verdicts');
  return printValue(context, io, addInstanceVerdicts(flags.resource, result, mode), 'json');
}

const getEveryInstance: Work<GetFormat> = async (context, catalog, io, flags, keep) => {
  const format = flags.outputFormat;
  catalog.expect(context, flags.resource);
  const resource = await findResource(context, catalog, flags);
  const states = redactResult(context, resource, undefined, await resource.export(context, undefined));
  const results = states.map((actualState) => ({ actualState }));
  keep(results);
  if (format === 'json-array') return printValue(context, io, states, 'json');
  return printValues(context, io, results, format === 'pass-through' ? 'json' : format);
};

export const getInstance: Work<GetFormat> = async (context, catalog, io, flags, keep) => {
  if (flags.all) return getEveryInstance(context, catalog, io, flags, keep);
  const format = flags.outputFormat;
  if (format === 'json-array') throw failure('The format json-array needs --all', undefined, { kind: 'arguments' });
  const result = await withInstance(context, catalog, io, flags, async (resource, input) =>
    redactResult(context, resource, input, await resource.get(context, input)),
  );
  keep(result);
  if (format !== 'pass-through') return printResult(context, io, result, 'test', { ...flags, outputFormat: format });
  return printValue(context, io, Array.isArray(result) ? result : result.actualState, 'json');
};

export const testInstance: Work = async (context, catalog, io, flags, keep) => {
  requireInput('test', flags);
  const result = await withInstance(context, catalog, io, flags, async (resource, input) =>
    redactResult(context, resource, input, await resource.test(context, input)),
  );
  keep(result);
  return printResult(context, io, result, 'test', flags);
};

export const setInstance: Work = async (context, catalog, io, flags, keep) => {
  requireInput('set', flags);
  const options = { whatIf: flags.whatIf === true, pretest: false };
  const result = await withInstance(context, catalog, io, flags, async (resource, input) =>
    redactResult(context, resource, input, (await applySet(context, resource, input, options)).result),
  );
  keep(result);
  return printResult(context, io, result, options.whatIf ? 'whatIf' : 'set', flags);
};

export const deleteInstance: Work = async (context, catalog, io, flags, keep) => {
  const { whatIf, test } = await withInstance(context, catalog, io, flags, (resource, input) =>
    resource.delete(context, input, { whatIf: flags.whatIf === true }),
  );
  if (test) context.tracer.info(`${flags.resource} has no what-if for delete, so it was only tested.`);
  const shown = context.secrets.redact(whatIf ?? new Map());
  keep(shown);
  if (whatIf !== undefined) await printValue(context, io, shown, flags.outputFormat);
};

export const exportInstances: Work = async (context, catalog, io, flags, keep) => {
  const { exportResource } = await import('../../../engine');
  const document = await withInstance(context, catalog, io, flags, (resource, input) =>
    exportResource(context, resource, input),
  );
  await catalog.release();
  keep(document);
  return printValue(context, io, document, flags.outputFormat);
};

export const printSchema: Work = async (context, catalog, io, flags, keep) => {
  const resource = await findResource(context, catalog, flags);
  const schema = await resource.schema(context);
  keep(schema);
  return printValue(context, io, schema, flags.outputFormat);
};
