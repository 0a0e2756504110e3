// Reads `--property name=value` by the types of a resource's schema.
import type { Context } from '../../../base/context';
import { failure, isRecoverable } from '../../../base/diagnostics';
import { isNumber, isObject, memberOf, type Json, type JsonObject } from '../../../base/json';
import { keepSpellings, noteSpelling } from '../../../base/json/spelling';
import { readTyped, type Assignment } from '../../../base/json/typed';
import { sameName } from '../../../base/text/match';
import { followReference } from '../../../resources/operations/diff';
import type { Input, Resource } from '../../../resources/resource';

const listOf = (value: Json | undefined): Json[] => (value === undefined ? [] : Array.isArray(value) ? value : [value]);

/** These schemas, and all that they refer to or combine. */
function spread(root: Json, start: readonly (Json | undefined)[]): JsonObject[] {
  const all = new Set(start.filter(isObject));
  for (const schema of all) {
    const parts = ['anyOf', 'oneOf', 'allOf'].flatMap((key) => listOf(schema.get(key)));
    for (const part of [followReference(root, schema.get('$ref')), ...parts].filter(isObject)) all.add(part);
  }
  return [...all];
}

const typeOf = (value: Json): string => (isNumber(value) ? 'number' : value === null ? 'null' : typeof value);

const listTypes = (schemas: readonly JsonObject[]): string[] =>
  schemas.flatMap((schema) => [
    ...listOf(schema.get('type')).filter((type) => typeof type === 'string'),
    ...[...listOf(schema.get('enum')), ...listOf(schema.get('const'))].map(typeOf),
  ]);

/** The texts of one property. An array takes each as an item, or as a list in brackets; any other type takes the last. */
async function readValue(root: Json, schemas: readonly JsonObject[], texts: readonly string[]): Promise<Json> {
  const types = listTypes(schemas);
  const last = texts.at(-1) ?? '';
  const isList = types.includes('array') && (texts.length > 1 || !types.includes('string'));
  if (!isList) return readTyped(last, types);
  const itemTypes = listTypes(
    spread(
      root,
      schemas.map((schema) => schema.get('items')),
    ),
  );
  const items: Json[] = [];
  for (const text of texts) items.push(...listOf(await readTyped(text, text.startsWith('[') ? ['array'] : itemTypes)));
  return items;
}

function ignoreAbsence(error: unknown): null {
  if (!isRecoverable(error)) throw error;
  return null;
}

/** The input with these properties laid over it. One that the schema does not declare stays text. */
export async function assignProperties(
  context: Context,
  resource: Resource,
  input: Input,
  assignments: readonly Assignment[],
): Promise<JsonObject> {
  if (input !== undefined && !isObject(input)) {
    throw failure('Invalid input', 'with --property, it must be an object.', { kind: 'input' });
  }
  const root = await resource.schema(context).catch(ignoreAbsence);
  const tables = spread(root, [root]).map((schema) => schema.get('properties'));
  const declared = tables.filter(isObject).flatMap((table) => [...table.keys()]);
  const spell = (name: string): string =>
    declared.includes(name) ? name : (declared.find((each) => sameName(each, name)) ?? name);
  const result = keepSpellings(input, new Map(input));
  for (const name of new Set(assignments.map(([each]) => spell(each)))) {
    const texts = assignments.filter(([each]) => spell(each) === name).map(([, text]) => text);
    // The engine knows `_exist` of every resource.
    const known = name === '_exist' ? [new Map([['type', 'boolean']])] : [];
    const schemas = spread(root, [...known, ...tables.map((table) => memberOf(table, name))]);
    for (const key of result.keys()) if (key !== name && spell(key) === name) result.delete(key);
    noteSpelling(result.set(name, await readValue(root, schemas, texts)), name, undefined);
  }
  context.secrets.collect(result);
  return result;
}
