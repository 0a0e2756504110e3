import fs from 'node:fs';
import type { Machine } from '../../base/context/machine';
import { DscError, failure } from '../../base/diagnostics';
import { isObject, type Json, type JsonObject } from '../../base/json';
import { parseData, type Data } from '../../base/json/data';
import { LIMITS } from '../../base/json/limits';
import { stringifyJson } from '../../base/json/writer';
import { unwrapSecure } from '../../base/secrets';
import { checkCodePage, decodeText } from '../../base/text/decode';
import { loadFile, resolveDocumentPath } from '../bind/files';
import { Fields, TEXT, type Shape } from '../document/fields';
import type { Faults, Place } from '../faults';
import type { Inclusion, Step, Run } from '../state/steps';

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
}

const FILE_KEYS = ['parameters', '$schema', 'contentVersion'];

const PARAMETERS: Shape<string | JsonObject> = {
  name: 'an object or a string',
  holds: (value) => isObject(value) || typeof value === 'string',
};

/** An object is what a parameter file holds, or the values alone. */
function writeParameters(given: string | JsonObject | undefined): string | undefined {
  if (!isObject(given)) return given;
  const isWhole = isObject(given.get('parameters')) && [...given.keys()].every((key) => FILE_KEYS.includes(key));
  return stringifyJson(
    isWhole ? given : { parameters: new Map([...given].map(([name, value]) => [name, { value }])) },
    2,
  );
}

function parseOrigin(machine: Machine, fields: Fields, stem: string): Origin | undefined {
  const [fileKey, textKey] = [`${stem}File`, `${stem}Content`];
  const written = fields.optional(fileKey, TEXT);
  const text =
    stem === 'parameters' ? writeParameters(fields.optional(textKey, PARAMETERS)) : fields.optional(textKey, TEXT);
  if (written !== undefined && text !== undefined) {
    const detail = `an include takes '${fileKey}' or '${textKey}', not both.`;
    fields.faults.error(fields.place.at(fileKey), 'Conflicting keys', detail, { key: true });
  }
  if (written === undefined) return text === undefined ? undefined : { key: textKey, text };
  const file = resolveDocumentPath(machine, written);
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

async function readText(run: Run, origin: Origin, step: Step | undefined): Promise<string> {
  if ('text' in origin) return origin.text;
  try {
    const role = origin.key === 'configurationFile' ? 'document' : 'parameter file';
    const { bytes } = await loadFile(run, origin.file, role, step);
    checkCodePage(run.context.tracer, origin.file, bytes);
    return decodeText(bytes);
  } catch (error) {
    throw pointAt(origin.key, error);
  }
}

const nameOf = (origin: Origin): string => ('file' in origin ? origin.file : `<${origin.key}>`);

/** Reads the document and the parameters that an Include names. The outermost has no step. */
export async function loadInclude(
  run: Run,
  { configuration, parameters }: IncludeOrigins,
  step?: Step,
): Promise<Included> {
  const outer = step?.level.includes ?? [];
  const text = await readText(run, configuration, step);
  const values = parameters ? await readText(run, parameters, step) : '';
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
  };
}

const pointAt = (key: string, error: unknown): unknown =>
  error instanceof DscError
    ? new DscError(error.diagnostics.map((diagnostic) => ({ ...diagnostic, path: [key] })))
    : error;
