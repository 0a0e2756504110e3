/**
 * JSON values as DSC needs them: keys keep their order, any key is ordinary data, and integers are exact.
 *
 * An integer is a `number` where that is safe and a `bigint` beyond. A float is a `number`, or a {@link Decimal}
 * where a `number` would lose its spelling.
 */
export type Json = null | boolean | JsonNumber | string | Json[] | JsonObject;
export type JsonObject = Map<string, Json>;
export type JsonNumber = number | bigint | Decimal;
export type JsonPath = readonly (string | number)[];

/** JSON that may also be written as object literals, whose `undefined` members are left out. */
export type JsonLike =
  Json | readonly JsonLike[] | ReadonlyMap<string, JsonLike> | { readonly [key: string]: JsonLike | undefined };

/** What `JSON.parse` gives, with `bigint` where asked for. */
export type Plain = null | boolean | number | bigint | string | Plain[] | { [key: string]: Plain };

/** A float such as `1.0` or `1.10`. `text` is valid JSON. */
export class Decimal {
  constructor(readonly text: string) {}

  get value(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }
}

export const isObject = (value: unknown): value is JsonObject => value instanceof Map;

export const memberOf = (value: Json | undefined, key: string): Json | undefined =>
  isObject(value) ? value.get(key) : undefined;

export const isInteger = (value: Json | undefined): value is number | bigint =>
  typeof value === 'bigint' || Number.isSafeInteger(value);

export const isNumber = (value: Json | undefined): value is JsonNumber =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal;

export const toDouble = (value: JsonNumber): number => (value instanceof Decimal ? value.value : Number(value));

export function fromBigInt(value: bigint): number | bigint {
  const small = Number(value);
  return Number.isSafeInteger(small) ? small : value;
}

/** The value of a valid JSON number literal. */
export function fromNumberText(text: string): JsonNumber {
  const value = Number(text);
  // Converting millions of digits takes minutes, and no integer type has more than these.
  if (!/[.eE]/.test(text) && text.length <= 40) return Number.isSafeInteger(value) ? value + 0 || 0 : BigInt(text);
  return !Number.isInteger(value) && String(value) === text ? value : new Decimal(text);
}

export const isList = (value: JsonLike): value is readonly JsonLike[] => Array.isArray(value);
export const isMap = (value: JsonLike): value is ReadonlyMap<string, JsonLike> => value instanceof Map;

type ObjectLike = ReadonlyMap<string, JsonLike> | { readonly [key: string]: JsonLike | undefined };

export const entriesOf = (value: ObjectLike): Iterable<[string, JsonLike | undefined]> =>
  isMap(value) ? value : Object.entries(value);

/** A deep copy with a Map for each object. */
export function toJson(value: JsonLike): Json {
  if (value === null || typeof value !== 'object' || value instanceof Decimal) return value;
  return isList(value) ? value.map(toJson) : toObject(value);
}

export function toObject(value: ObjectLike): JsonObject {
  const result: JsonObject = new Map();
  for (const [key, item] of entriesOf(value)) if (item !== undefined) result.set(key, toJson(item));
  return result;
}

/** A deep copy as ordinary objects, for libraries. Integers beyond 2^53 are rounded unless `exact` is set. */
export function toPlain(value: JsonLike, exact = false): Plain {
  if (typeof value === 'bigint') return exact ? value : Number(value);
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof Decimal) return value.value;
  if (isList(value)) return value.map((item) => toPlain(item, exact));
  const entries: [string, Plain][] = [];
  for (const [key, item] of entriesOf(value)) if (item !== undefined) entries.push([key, toPlain(item, exact)]);
  // Unlike assignment, this makes `__proto__` an own property.
  return Object.fromEntries(entries);
}

function numbersEqual(left: JsonNumber, right: JsonNumber): boolean {
  const [a, b] = [toDouble(left), toDouble(right)];
  if (a !== b) return false;
  const exact = (value: JsonNumber, double: number): bigint => (typeof value === 'bigint' ? value : BigInt(double));
  return !Number.isInteger(a) || exact(left, a) === exact(right, b);
}

/** Deep equality. The order of items counts and that of keys does not; `1` equals `1.0`. */
export function jsonEquals(left: Json | undefined, right: Json | undefined): boolean {
  if (left === right) return true;
  if (isNumber(left)) return isNumber(right) && numbersEqual(left, right);
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, i) => jsonEquals(item, right[i]));
  }
  if (!isObject(left) || !isObject(right) || left.size !== right.size) return false;
  for (const [key, item] of left) if (!jsonEquals(item, right.get(key))) return false;
  return true;
}

/** The kind of a value, for a message: "a string", "an array". Never the value itself, which may be a secret. */
export function describeKind(value: Json | undefined): string {
  if (value === undefined) return 'nothing';
  if (value === null) return 'null';
  if (isInteger(value)) return 'an integer';
  if (isNumber(value)) return 'a number with a fraction';
  if (Array.isArray(value)) return 'an array';
  return isObject(value) ? 'an object' : `a ${typeof value}`;
}

/** A path as `a.b[0]`. */
export function formatPath(path: JsonPath): string {
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i === 0 ? step : `.${step}`)).join('');
}

/** The member of an object with this name, in any letter case. */
export function readMember<T>(object: ReadonlyMap<string, T> | undefined, name: string): T | undefined {
  for (const [key, value] of object ?? []) if (key.length === name.length && key.toLowerCase() === name) return value;
  return undefined;
}

/** The keys of a JSON pointer such as `/a/b` or `#/a/b`. */
export const splitPointer = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
