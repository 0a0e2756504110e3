import { describeKind, isObject, type Json } from '../../base/json';
import type { Data } from '../../base/json/data';
import { readTyped, type Assignment } from '../../base/json/typed';
import { isSecure, unwrapSecure, wrapSecure, type Secrets } from '../../base/secrets';
import { didYouMean } from '../../base/text/match';
import { hasType } from '../../expressions/scope';
import { isExpression } from '../../expressions/syntax';
import type { Document, Parameter } from '../document/model';
import { Place, type Faults } from '../faults';
import type { Values } from '../state/bindings';
import type { EvalPoint } from '../state/steps';
import { checkConstraints, isSecureType } from './constraints';
import { evaluateAt } from './evaluate';

interface Given {
  readonly value: Json;
  readonly place: Place;
}

/** Notes the secure defaults that are written out, before any message can show their lines. */
export function noteSecureDefaults(secrets: Secrets, { parameters }: Document): void {
  for (const { type, defaultValue = null } of parameters.values()) {
    const isWritten = typeof defaultValue !== 'string' || !isExpression(defaultValue);
    if (isSecureType(type) && isWritten) secrets.addAll(defaultValue);
  }
}

function readGiven(faults: Faults, { value, source }: Data): [string, Given][] | undefined {
  const place = new Place(source, ['parameters']).masked();
  const values = isObject(value) ? value.get('parameters') : undefined;
  if (!isObject(values)) {
    const detail = "values go in an object under the key 'parameters', as in {parameters: {name: value}}.";
    faults.error(place, 'Invalid parameters', detail);
    return undefined;
  }
  // Azure's parameter files wrap each value as {value: …}.
  const isWrapped = [...values.values()].every((item) => isObject(item) && item.has('value'));
  return [...values].map(([name, item]) =>
    isWrapped && isObject(item)
      ? [name, { value: item.get('value') ?? null, place: place.at(name, 'value') }]
      : [name, { value: item, place: place.at(name) }],
  );
}

const JSON_TYPES: Readonly<Record<Parameter['type'], string>> = {
  ...{ string: 'string', secureString: 'string', int: 'integer', bool: 'boolean' },
  ...{ object: 'object', secureObject: 'object', array: 'array' },
};

async function readAssigned(
  declared: ReadonlyMap<string, Parameter>,
  [name, text]: Assignment,
): Promise<[string, Given]> {
  const value = await readTyped(text, [JSON_TYPES[declared.get(name)?.type ?? 'string']]);
  return [name, { value, place: new Place() }];
}

/** The values that a document is given. */
export interface Supplied {
  readonly parameters: readonly Data[];
  readonly assignments?: readonly Assignment[];
}

/** A slip such as `password:value`, or a comma in a value, makes a secret part of a key. This gives that part. */
function findStrayValue(name: string, value: Json, declared: ReadonlyMap<string, Parameter>): string {
  const secure = [...declared].filter(([, { type }]) => isSecureType(type)).map(([each]) => each.toLowerCase());
  if (secure.length === 0) return '';
  const lead = secure.find((each) => name.toLowerCase().startsWith(each)) ?? /^[\w.-]+(?=[:= ])/.exec(name)?.[0];
  if (lead !== undefined) return name.slice(lead.length).replace(/^[:= ]+/, '');
  return value === null && !didYouMean(name, declared.keys()) ? name : '';
}

/** The value as expressions will see it, or nothing where it does not suit the parameter. */
function accept({ faults, level }: EvalPoint, name: string, parameter: Parameter, given: Given): Json | undefined {
  const { type } = parameter;
  const value = unwrapSecure(given.value);
  const isSecret = isSecureType(type) || isSecure(given.value);
  if (isSecret) level.run.context.secrets.addAll(value);
  const problems = hasType(value, type)
    ? checkConstraints(parameter, value)
    : [`must be of the type ${type}, but it is ${describeKind(value)}.`];
  for (const problem of problems) {
    faults.error(isSecret ? given.place.masked() : given.place, 'Invalid parameter', `'${name}' ${problem}`);
  }
  if (problems.length > 0) return undefined;
  return isSecret && (typeof value === 'string' || isObject(value)) ? wrapSecure(value) : value;
}

async function evaluateDefault(point: EvalPoint, written: Json, place: Place): Promise<Given | undefined> {
  const value = typeof written === 'string' ? await evaluateAt({ ...point, inDefault: true }, written, place) : written;
  return value === undefined ? undefined : { value, place };
}

/** Gives each declared parameter its value: the last one supplied, else its default, else that of an outer document. */
export async function bindParameters(
  point: EvalPoint,
  declared: ReadonlyMap<string, Parameter>,
  { parameters, assignments = [] }: Supplied,
  values: Values<Json | undefined>,
): Promise<void> {
  const read = parameters.map((input) => readGiven(point.faults, input));
  const entries = read.flatMap((each) => each ?? []);
  for (const assignment of assignments) entries.push(await readAssigned(declared, assignment));
  for (const [name, { value, place }] of entries) {
    const type = declared.get(name)?.type;
    if (type && isSecureType(type)) point.level.run.context.secrets.addAll(value);
    if (type) continue;
    point.level.run.context.secrets.addPiece(findStrayValue(name, value, declared));
    const detail = `the document declares no parameter '${name}'.${didYouMean(name, declared.keys())}`;
    point.faults.error(place, 'Unknown parameter', detail, { key: true });
  }
  const supplied = new Map(entries);
  point.level.supplied = [...supplied.keys()];
  for (const [name, parameter] of declared) {
    const { defaultValue, place } = parameter;
    if (!supplied.has(name) && defaultValue === undefined) {
      if (read.includes(undefined)) values.setUnknown(name);
      else if (!values.has(name)) values.set(name, undefined);
      continue;
    }
    const given = supplied.get(name) ?? (await evaluateDefault(point, defaultValue ?? null, place.at('defaultValue')));
    const value = given && accept(point, name, parameter, given);
    if (value === undefined) values.setUnknown(name);
    else values.set(name, value);
  }
}
