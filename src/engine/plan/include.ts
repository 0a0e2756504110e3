import fs from 'node:fs';
import type { Context } from '../../base/context';
import { pathsOf, readVariable, type Machine } from '../../base/context/machine';
import { DscError, failure } from '../../base/diagnostics';
import type { Json } from '../../base/json';
import { parseData, readBytes, type Data } from '../../base/json/data';
import { LIMITS } from '../../base/json/limits';
import { unwrapSecure } from '../../base/secrets';
import { checkCodePage, decodeText } from '../../base/text/decode';
import { checkDocumentFile } from '../../policy/rules';
import { Fields, TEXT } from '../document/fields';
import type { Faults, Place } from '../faults';
import type { Inclusion, LoadedFile } from '../state/steps';

/** A file by its full path, or text. `key` is the property that gave it. */
type Origin = { readonly key: string } & ({ readonly file: string } | { readonly text: string });

export interface IncludeOrigins {
  readonly configuration: Origin;
  readonly parameters?: Origin;
}

export interface Included {
  readonly document: Data;
  readonly parameters: readonly Data[];
  /** From the outermost document to this one. */
  readonly chain: readonly Inclusion[];
  readonly files?: readonly LoadedFile[];
}

/** The full path of an included file, or nothing if a relative one leaves the outermost document's folder. */
export function resolveIncludePath(machine: Machine, written: string): string | undefined {
  const paths = pathsOf(machine);
  const file = written.replaceAll('\\', paths.sep);
  if (!paths.isAbsolute(file) && written.split(/[\\/:]/).includes('..')) return undefined;
  return paths.resolve(machine.cwd, readVariable(machine, 'DSC_CONFIG_ROOT') ?? '', file);
}

function parseOrigin(machine: Machine, fields: Fields, stem: string): Origin | undefined {
  const [fileKey, textKey] = [`${stem}File`, `${stem}Content`];
  const [written, text] = [fields.optional(fileKey, TEXT), fields.optional(textKey, TEXT)];
  if (written !== undefined && text !== undefined) {
    const detail = `an include takes '${fileKey}' or '${textKey}', not both.`;
    fields.faults.error(fields.place.at(fileKey), 'Conflicting keys', detail, { key: true });
  }
  if (written === undefined) return text === undefined ? undefined : { key: textKey, text };
  const file = resolveIncludePath(machine, written);
  if (file !== undefined) return { key: fileKey, file };
  const detail = "a relative path may not contain '..'. Give a full path, or move the file below the document.";
  fields.faults.error(fields.place.at(fileKey), 'Path leaves the folder', detail);
  return undefined;
}

/** Reads the evaluated properties of an Include. */
export function parseInclude(machine: Machine, value: Json, place: Place, faults: Faults): IncludeOrigins | undefined {
  const given = Fields.of(value, place, faults, 'an include')?.object;
  const opened = given && new Map([...given].map(([key, item]) => [key, unwrapSecure(item)]));
  const fields = opened && Fields.of(opened, place, faults, 'an include');
  if (!fields) return undefined;
  fields.allow(['configurationFile', 'configurationContent', 'parametersFile', 'parametersContent'], 'warn');
  if (!fields.has('configurationFile') && !fields.has('configurationContent')) {
    faults.error(place, 'Missing key', "an include needs 'configurationFile' or 'configurationContent'.");
  }
  const configuration = parseOrigin(machine, fields, 'configuration');
  const parameters = parseOrigin(machine, fields, 'parameters');
  const lacksParameters = !parameters && (fields.has('parametersFile') || fields.has('parametersContent'));
  return configuration && !lacksParameters ? { configuration, parameters } : undefined;
}

export const namesMissingFile = ({ configuration, parameters }: IncludeOrigins): boolean =>
  [configuration, parameters].some((origin) => origin && 'file' in origin && !fs.existsSync(origin.file));

async function readText(context: Context, origin: Origin, files: LoadedFile[]): Promise<string> {
  if ('text' in origin) return origin.text;
  try {
    const bytes = readBytes(origin.file);
    const file = { path: origin.file, bytes };
    const role = origin.key === 'configurationFile' ? 'document' : 'parameter file';
    await checkDocumentFile(context, file, role);
    files.push({ file, role });
    checkCodePage(context.tracer, origin.file, bytes);
    return decodeText(bytes);
  } catch (error) {
    throw pointAt(origin.key, error);
  }
}

const nameOf = (origin: Origin): string => ('file' in origin ? origin.file : `<${origin.key}>`);

/** Reads the document and the parameters that an Include names. `outer` is the chain of includes that led to it. */
export async function loadInclude(
  context: Context,
  { configuration, parameters }: IncludeOrigins,
  outer: readonly Inclusion[],
): Promise<Included> {
  const files: LoadedFile[] = [];
  const text = await readText(context, configuration, files);
  const values = parameters ? await readText(context, parameters, files) : '';
  const inclusion = { name: nameOf(configuration), identity: `${text}\0${values}` };
  const chain = [...outer, inclusion];
  const first = outer.findIndex(({ identity }) => identity === inclusion.identity);
  if (first >= 0) {
    const names = chain.slice(first).map(({ name }) => name);
    throw failure('Include cycle', `${names.join(' includes ')}.`, { path: [configuration.key] });
  }
  if (chain.length > LIMITS.includeDepth) {
    const detail = `${inclusion.name} lies deeper than the limit of ${LIMITS.includeDepth} includes.`;
    throw failure('Includes are nested too deeply', detail, { path: [configuration.key] });
  }
  return {
    document: await parseData(text, inclusion.name),
    parameters: parameters ? [await parseData(values, nameOf(parameters), { sensitive: true })] : [],
    chain,
    files,
  };
}

const pointAt = (key: string, error: unknown): unknown =>
  error instanceof DscError
    ? new DscError(error.diagnostics.map((diagnostic) => ({ ...diagnostic, path: [key] })))
    : error;
