import {
  isNumber,
  isObject,
  jsonEquals,
  memberOf,
  splitPointer,
  toDouble,
  type Json,
  type JsonObject,
} from '../../base/json';
import { isSecure } from '../../base/secrets';

/** A place in a schema: a subschema and those that its local `$ref`s lead to. */
interface SchemaView {
  readonly root: Json;
  readonly chain: readonly JsonObject[];
}

export function followReference(root: Json, reference: Json | undefined): Json | undefined {
  if (typeof reference !== 'string' || !/^#(\/|$)/.test(reference)) return undefined;
  const descend = (at: Json | undefined, key: string): Json | undefined =>
    Array.isArray(at) ? at[Number(key)] : memberOf(at, key);
  return splitPointer(reference).reduce(descend, root);
}

function viewOf(root: Json, start: Json | undefined): SchemaView {
  const chain: JsonObject[] = [];
  for (let at = start; isObject(at) && !chain.includes(at); at = followReference(root, at.get('$ref'))) chain.push(at);
  return { root, chain };
}

function viewProperty({ root, chain }: SchemaView, key: string): SchemaView {
  const declared = chain.map((schema) => memberOf(schema.get('properties'), key));
  return viewOf(root, declared.find(isObject));
}

const isScalar = (value: Json | undefined): boolean => !isObject(value) && !Array.isArray(value);

/** Resources say "nothing" in all these ways, and one resource in several. */
export const isBlank = (value: Json | undefined): boolean =>
  value === undefined || value === null || value === '' || (Array.isArray(value) && value.length === 0);

export const isSame = (left: Json | undefined, right: Json | undefined): boolean =>
  jsonEquals(left, right) || (isBlank(left) && isBlank(right));

/** Equal for equal scalars, so that a search need not try every item. */
const bucketOf = (value: Json | undefined): unknown => (isNumber(value) ? toDouble(value) : isScalar(value) && value);

function matchesItem(expected: Json, actual: Json | undefined): boolean {
  if (isObject(expected)) return isObject(actual) && diff(expected, actual).length === 0;
  if (Array.isArray(expected)) return Array.isArray(actual) && matchesArray(actual, expected);
  return jsonEquals(expected, actual);
}

function groupItems(items: readonly Json[], key: string | undefined): Map<unknown, Json[]> {
  const groups = new Map<unknown, Json[]>();
  for (const item of items) {
    const bucket = bucketOf(key === undefined ? item : memberOf(item, key));
    const group = groups.get(bucket);
    if (group) group.push(item);
    else groups.set(bucket, [item]);
  }
  return groups;
}

/** A property that any matching object must have with the same value. */
function findTellingKey(item: JsonObject): string | undefined {
  for (const [key, value] of item) if (isScalar(value) && key !== '_exist' && key !== '$schema') return key;
  return undefined;
}

function matchesArray(expected: readonly Json[], actual: readonly Json[]): boolean {
  if (expected.length !== actual.length) return false;
  const indexes = new Map<string | undefined, Map<unknown, Json[]>>();
  return expected.every((item, position) => {
    if (matchesItem(item, actual[position])) return true;
    const key = isObject(item) ? findTellingKey(item) : undefined;
    const index = indexes.get(key) ?? groupItems(actual, key);
    indexes.set(key, index);
    const candidates = index.get(bucketOf(key === undefined ? item : memberOf(item, key))) ?? [];
    return candidates.some((candidate) => matchesItem(item, candidate));
  });
}

function differs(key: string, expected: Json, actual: Json | undefined, schema: SchemaView | undefined): boolean {
  if (isSecure(expected) || schema?.chain.some((each) => each.get('writeOnly') === true)) return false;
  const found = memberOf(actual, key);
  if (isObject(expected)) return listDifferences(expected, found, schema).length > 0;
  if (key === '$schema') return false;
  if (!isObject(actual)) return true;
  if (key === '_exist') return !jsonEquals(expected ?? true, found ?? true);
  if (found === undefined) return !jsonEquals(expected, schema?.chain[0]?.get('default'));
  if (Array.isArray(expected)) return !Array.isArray(found) || !matchesArray(expected, found);
  return !jsonEquals(expected, found);
}

function listDifferences(expected: JsonObject, actual: Json | undefined, schema: SchemaView | undefined): string[] {
  const names: string[] = [];
  const compare = (value: Json, key: string): void => {
    if (differs(key, value, actual, schema && viewProperty(schema, key))) names.push(key);
  };
  expected.forEach(compare);
  if (!expected.has('_exist')) compare(true, '_exist');
  return names;
}

/**
 * The top-level properties of `expected` that `actual` does not meet, in order. What only `actual` has never counts,
 * nor does the order of an array, and `_exist` is true unless stated. Secure values cannot be compared and are skipped.
 * With a schema, so are `writeOnly` properties, and a property that `actual` lacks has its `default`.
 */
export function diff(expected: Json | undefined, actual: Json | undefined, schema?: Json): string[] {
  if (!isObject(expected)) return [];
  return listDifferences(expected, actual, schema === undefined ? undefined : viewOf(schema, schema));
}
