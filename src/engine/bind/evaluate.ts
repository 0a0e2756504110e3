// Each function here gives `undefined` for a value that is not known yet, and for one whose fault it has reported.
import { isRecoverable } from '../../base/diagnostics';
import { describeKind, isObject, type Json, type JsonObject } from '../../base/json';
import { isSecure, unwrapSecure } from '../../base/secrets';
import type { Mention } from '../../expressions';
import { escapeLiteral, isExpression, unescapeLiteral } from '../../expressions/syntax';
import type { Place } from '../faults';
import { NotYetKnown } from '../../expressions/errors';
import type { EvalPoint, Evaluated } from '../state/steps';
import { loadTextFile } from './files';
import { createScope } from './scope';
import { keepSpellings } from '../../base/json/spelling';

/** Whether a string in a value, at any depth, is an expression or an escaped literal. */
export function holdsBracket(value: Json): boolean {
  if (typeof value === 'string') return value.startsWith('[');
  if (!Array.isArray(value) && !isObject(value)) return false;
  for (const item of value.values()) if (holdsBracket(item)) return true;
  return false;
}

/** The value as a document must write it, so that none of its strings is taken for an expression. */
export function escapeStrings(value: JsonObject): JsonObject;
export function escapeStrings(value: Json): Json;
export function escapeStrings(value: Json): Json {
  if (typeof value === 'string') return escapeLiteral(value);
  if (!holdsBracket(value)) return value;
  if (Array.isArray(value)) return value.map((item) => escapeStrings(item));
  return isObject(value) ? new Map([...value].map(([key, item]) => [key, escapeStrings(item)])) : value;
}

export const NONE_UNKNOWN: ReadonlySet<string> = new Set();

/** Faults of the machine or of the caller, which say nothing of the document itself. */
const CIRCUMSTANCES = ['Missing parameter', 'Unset variable'];

export async function findMentions(point: EvalPoint, text: string, names: readonly string[]): Promise<Mention[]> {
  return (await import('../../expressions')).listMentions(text, names, createScope(point));
}

/** Reads the files that an evaluation has not come to, so that a bundle has them, and a run misses none halfway. */
async function loadMentioned(point: EvalPoint, text: string, place: Place): Promise<void> {
  for (const { args, offset, isCertain } of await findMentions(point, text, ['loadTextContent'])) {
    const [path] = args;
    if (typeof path !== 'string') continue;
    await loadTextFile(point, path).catch((error: unknown) => {
      const isExcused = error instanceof NotYetKnown || (!isCertain && isRecoverable(error));
      if (!isExcused) point.faults.addFailure(place, error, { offset });
    });
  }
}

async function evaluateString(point: EvalPoint, text: string, place: Place): Promise<Json | undefined> {
  if (!isExpression(text)) return unescapeLiteral(text);
  const { checkExpression, evaluate, ExpressionError, preview } = await import('../../expressions');
  const { faults, level } = point;
  const scope = createScope(point);
  let failedAt: number | undefined;
  try {
    const value = await (point.ahead ? preview : evaluate)(text, scope);
    if (value !== undefined && level.run.purpose.surveys) await loadMentioned(point, text, place);
    if (value !== undefined) return value;
  } catch (error) {
    const fault = error instanceof ExpressionError ? error : undefined;
    const isExcused = level.run.purpose.onlyValidates && CIRCUMSTANCES.includes(fault?.summary ?? '');
    if (!isExcused && !(error instanceof NotYetKnown)) {
      failedAt = fault?.offset;
      faults.addFailure(place, error, { offset: failedAt });
    }
  }
  // The evaluation stopped short, and the rest of the expression may have faults of its own.
  for (const fault of checkExpression(text, scope)) {
    if (fault.offset !== failedAt) faults.addFailure(place, fault, { offset: fault.offset });
  }
  if (point.ahead && failedAt === undefined) await loadMentioned(point, text, place);
  return undefined;
}

/** The members of an object that are known. */
async function evaluateMembers(point: EvalPoint, object: JsonObject, place: Place): Promise<JsonObject> {
  const known: JsonObject = new Map();
  for (const [key, item] of object) {
    const value = holdsBracket(item) ? await evaluateAt(point, item, place.at(key)) : item;
    if (value !== undefined) known.set(key, value);
  }
  return keepSpellings(object, known);
}

/** Evaluates the strings of a value at any depth. Keys stay as they are. */
export async function evaluateAt(point: EvalPoint, value: Json, place: Place): Promise<Json | undefined> {
  if (!holdsBracket(value)) return value;
  if (isObject(value)) {
    const known = await evaluateMembers(point, value, place);
    return known.size === value.size ? known : undefined;
  }
  if (!Array.isArray(value)) return typeof value === 'string' ? evaluateString(point, value, place) : value;
  const items: (Json | undefined)[] = [];
  for (const [index, item] of value.entries()) items.push(await evaluateAt(point, item, place.at(index)));
  return items.every((item) => item !== undefined) ? keepSpellings(value, items) : undefined;
}

const describeResult = (value: Json): string => (isSecure(value) ? 'a secure value' : describeKind(value));

export async function evaluateText(point: EvalPoint, text: string, place: Place): Promise<string | undefined> {
  const value = await evaluateString(point, text, place);
  // A name is redacted wherever it is shown.
  point.level.run.context.secrets.collect(value);
  const open = value === undefined ? value : unwrapSecure(value);
  if (open === undefined || typeof open === 'string') return open;
  point.faults.error(place, 'Wrong kind of value', `this must be a string, but it gives ${describeKind(open)}.`);
  return undefined;
}

/** The `properties` of the instance at `owner`, with those left out that are not known. */
export async function evaluateProperties(
  point: EvalPoint,
  properties: Json | undefined,
  owner: Place,
): Promise<Evaluated> {
  if (properties === undefined || !holdsBracket(properties)) return { input: properties, unknown: NONE_UNKNOWN };
  const place = owner.at('properties');
  if (isObject(properties)) {
    const input = await evaluateMembers(point, properties, place);
    return { input, unknown: new Set([...properties.keys()].filter((key) => !input.has(key))) };
  }
  const input = await evaluateAt(point, properties, place);
  if (input === undefined || (isObject(input) && !isSecure(input))) return { input, unknown: NONE_UNKNOWN };
  point.faults.error(place, 'Wrong kind of value', `this must be an object, but it gives ${describeResult(input)}.`);
  return { input: undefined, unknown: NONE_UNKNOWN };
}
