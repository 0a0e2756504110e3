// Reads the `name=value` of a command line. Only a declared type makes a value anything but text, so `007` stays `007`.
import { DscError, failure } from '../diagnostics';
import { fromNumberText, isObject, type Json } from './index';
import { parseData } from './data';

export type Assignment = readonly [name: string, text: string];

/** The fault quotes nothing, since what lacks its name may be a secret. */
export function splitAssignments(flag: string, given: readonly string[] = []): Assignment[] {
  return given.map((each, index) => {
    const at = each.indexOf('=');
    if (at > 0) return [each.slice(0, at), each.slice(at + 1)];
    const which = given.length > 1 ? `number ${index + 1}` : 'it';
    throw failure(`Invalid ${flag}`, `${which} is not of the form name=value.`, { kind: 'arguments' });
  });
}

function readNumber(text: string, pattern: RegExp): Json | undefined {
  return pattern.test(text) ? fromNumberText(text.replace(/^\+?(-?)0*(?=\d)/, '$1')) : undefined;
}

async function readNested(text: string, isWanted: (value: Json) => boolean): Promise<Json | undefined> {
  try {
    const { value } = await parseData(text, 'the value', { sensitive: true });
    return isWanted(value) ? value : undefined;
  } catch (error) {
    if (error instanceof DscError) return undefined;
    throw error;
  }
}

const READERS = new Map<string, (text: string) => Json | undefined | Promise<Json | undefined>>([
  ['string', (text) => text],
  ['integer', (text) => readNumber(text, /^[+-]?\d+$/)],
  ['number', (text) => readNumber(text, /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i)],
  ['boolean', (text) => (/^\$?(true|false)$/i.test(text) ? /true/i.test(text) : undefined)],
  ['null', (text) => (text === 'null' ? null : undefined)],
  ['array', (text) => readNested(text, Array.isArray)],
  ['object', (text) => readNested(text, isObject)],
]);

/** The text as one of these types of JSON Schema. Where it is none it stays text, for the check of types to report. */
export async function readTyped(text: string, types: readonly string[]): Promise<Json> {
  for (const [type, read] of READERS) {
    const value = types.includes(type) ? await read(text) : undefined;
    if (value !== undefined) return value;
  }
  return text;
}
