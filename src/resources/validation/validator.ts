import type { Options, ValidateFunction } from 'ajv';
import AjvCore from 'ajv/dist/core';
import { LRUCache } from 'lru-cache';
import { failure, messageOf } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { assignStandIns, collectLargeIntegers, toComparable, type StandIns } from './exact-integers';
import { describeErrors, keepCertain, type Violation } from './messages';

interface Compiled {
  readonly check: ValidateFunction;
  readonly standIns: StandIns;
}

/** Takes what other engines' regular expressions do: a leading `(?i)`, and escapes that Unicode mode refuses. */
function compilePattern(pattern: string): RegExp {
  const source = pattern.replace(/^(\^?)\(\?i\)/, '$1');
  const flags = source === pattern ? '' : 'i';
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    return new RegExp(source, flags);
  }
}

const OPTIONS: Options = {
  // Checking a schema against its meta-schema costs more than all the rest.
  meta: false,
  validateSchema: false,
  strict: false,
  validateFormats: false,
  allErrors: true,
  verbose: true,
  ownProperties: true,
  logger: false,
  code: { optimize: false, regExp: Object.assign((pattern: string) => compilePattern(pattern), { code: '' }) },
};

async function createAjv(schema: Json): Promise<AjvCore> {
  const named = isObject(schema) ? schema.get('$schema') : undefined;
  const draft = typeof named === 'string' ? named : '';
  if (draft.includes('/draft-0')) return new (await import('ajv')).Ajv(OPTIONS);
  if (draft.includes('/2019-09/')) return new (await import('ajv/dist/2019')).Ajv2019(OPTIONS);
  return new (await import('ajv/dist/2020')).Ajv2020(OPTIONS);
}

async function compile(type: string, schema: Json, more: Iterable<bigint> = []): Promise<Compiled> {
  const standIns = assignStandIns([...collectLargeIntegers(schema), ...more]);
  const plain = toComparable(schema, standIns);
  // An instance for each schema, since two may share an `$id`. Ajv refuses the `id` of older drafts unless told not to.
  const ajv = (await createAjv(schema)).removeKeyword('id');
  try {
    if (typeof plain === 'boolean') return { check: ajv.compile(plain), standIns };
    if (typeof plain !== 'object' || plain === null || Array.isArray(plain)) throw new Error('it is not an object');
    return { check: ajv.compile({ ...plain, $async: false }), standIns };
  } catch (error) {
    throw failure(`The schema of '${type}' cannot be used`, `${messageOf(error)}.`);
  }
}

// The key is the schema's text, since a host or a server reads the same manifests again and again.
let compiled: LRUCache<string, Compiled> | undefined;
const texts = new WeakMap<object, string>();

async function compileOnce(type: string, schema: Json): Promise<Compiled> {
  if (!isObject(schema)) return compile(type, schema);
  const text = texts.get(schema) ?? stringifyJson(schema);
  texts.set(schema, text);
  compiled ??= new LRUCache({ max: 250 });
  const found = compiled.get(text) ?? (await compile(type, schema));
  compiled.set(text, found);
  return found;
}

export async function validate(
  type: string,
  schema: Json,
  value: Json,
  unknown: ReadonlySet<string> = new Set(),
): Promise<Violation[]> {
  const usual = await compileOnce(type, schema);
  const large = [...collectLargeIntegers(value)];
  // The schema's own stand-ins serve unless one of them would have to move to make room.
  const standIns = large.length > 0 ? assignStandIns([...usual.standIns.keys(), ...large]) : usual.standIns;
  const fits = [...usual.standIns].every(([integer, standIn]) => standIns.get(integer) === standIn);
  const { check } = fits ? usual : await compile(type, schema, large);
  if (check(toComparable(value, standIns))) return [];
  return describeErrors(keepCertain(check.errors ?? [], unknown), value, standIns);
}
