// The keys of a file, as WinGet reads them.
import { describeKind, isNumber, type Json, type JsonObject } from '../../base/json';
import { spellingOf } from '../../base/json/spelling';
import { didYouMean } from '../../base/text/match';
import type { Fields } from '../../engine/document/fields';

/** The text that a single value was written as. */
export function textOf(holder: JsonObject | Json[], key: string | number, value: Json): string | undefined {
  if (typeof value === 'string') return value;
  return isNumber(value) || typeof value === 'boolean' ? (spellingOf(holder, key) ?? String(value)) : undefined;
}

/** WinGet takes `id: 1` as text, and empty text as absent. */
export function readText({ object, place, faults }: Fields, key: string): string | undefined {
  const value = object.get(key) ?? '';
  const text = textOf(object, key, value);
  if (text === undefined) {
    faults.error(place.at(key), 'Wrong kind of value', `'${key}' must be a string, but it is ${describeKind(value)}.`);
  }
  return text === '' ? undefined : text;
}

export const noteIgnored = (what: string, key: string, known: readonly string[]): string =>
  `The ${what} '${key}' was left out, and WinGet ignores it too.${didYouMean(key, known)}`;

export function noteUnknownKeys({ object }: Fields, known: readonly string[], what = 'key'): string[] {
  return [...object.keys()].filter((key) => !known.includes(key)).map((key) => noteIgnored(what, key, known));
}
