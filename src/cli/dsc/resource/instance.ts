import type { Context } from '../../../base/context';
import type { OutputFormat } from '../../../base/context/settings';
import { DscError, failure } from '../../../base/diagnostics';
import { isObject, type JsonPath } from '../../../base/json';
import type { Data } from '../../../base/json/data';
import { splitAssignments, type Assignment } from '../../../base/json/typed';
import type { Io } from '../../../base/process/io';
import { sameName } from '../../../base/text/match';
import type { Catalog } from '../../../resources/catalog';
import type { Input, Resource } from '../../../resources/resource';
import { parseInput, readInput, type InputFlags } from '../../shell/input';

export interface ResourceFlags<Format = OutputFormat> extends InputFlags {
  readonly resource: string;
  readonly requiredVersion?: string;
  readonly version?: string;
  readonly outputFormat?: Format;
  readonly timeout?: number;
  readonly property?: readonly string[];
  readonly outputFile?: string;
  readonly all?: boolean;
  readonly whatIf?: boolean;
  readonly withVerdicts?: boolean;
}

export async function findResource(
  context: Context,
  catalog: Catalog,
  flags: ResourceFlags<unknown>,
  input?: Input,
): Promise<Resource> {
  const resource = await catalog.find(context, {
    type: flags.resource,
    version: flags.requiredVersion ?? flags.version,
    properties: isObject(input) ? input : undefined,
  });
  const { kind, type } = resource.entry;
  if (kind !== 'adapter') return resource;
  const advice = `name one of its resources. 'dsc resource list --adapter ${type}' shows them.`;
  throw failure(`This operation cannot be run on the adapter ${type} itself`, advice);
}

/** Gives each fault within the input its place in the file. */
function pointInto({ source }: Data, error: unknown, assignments: readonly Assignment[]): unknown {
  if (!(error instanceof DscError)) return error;
  const isAssigned = ([key]: JsonPath): boolean => assignments.some(([name]) => sameName(name, String(key)));
  const located = error.diagnostics.map((fault) =>
    fault.path && !fault.range && !isAssigned(fault.path)
      ? { ...fault, range: source.locate(fault.path, { key: true }) }
      : fault,
  );
  return new DscError(located, error.kind);
}

/** Reads the input that the flags give, finds the resource that they name, and hands both to `operate`. */
export async function withInstance<Result>(
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: ResourceFlags<unknown>,
  operate: (resource: Resource, input: Input) => Promise<Result>,
): Promise<Result> {
  const raw = await readInput(io, flags);
  catalog.expect(context, flags.resource);
  // Only the resource knows which of its properties are secrets, so no value is shown in a diagnostic.
  const data = raw && (await parseInput(context, catalog, raw, { sensitive: true }));
  context.secrets.collect(data?.value);
  const assignments = splitAssignments('--property', flags.property);
  let input = data?.value;
  const given = isObject(input) ? input : [];
  // A property may say where the resource lies, before its type can be known.
  const resource = await findResource(
    context,
    catalog,
    flags,
    assignments.length > 0 ? new Map([...given, ...assignments]) : input,
  );
  if (assignments.length > 0)
    input = await (await import('./properties')).assignProperties(context, resource, input, assignments);
  try {
    return await operate(resource, input);
  } catch (error) {
    throw data && flags.file !== undefined ? pointInto(data, error, assignments) : error;
  }
}
