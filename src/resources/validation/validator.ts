import type { Options, ValidateFunction } from 'ajv';
import AjvCore from 'ajv/dist/core';
import { LRUCache } from 'lru-cache';
import { failure, messageOf } from '../../base/diagnostics';
import { isObject, type Json, memberOf } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { addMetaSchemas, adjustKeywords, compilePattern, upgradeDraft4 } from './dialect';
import { assignStandIns, collectLargeIntegers, toComparable, type StandIns } from './exact-integers';
import { describeErrors, keepCertain, type Violation } from './messages';

interface Compiled {
  readonly check: ValidateFunction;
  readonly standIns: StandIns;
}

const OPTIONS: Options = {
  // Checking a schema against its meta-schema costs more than all the rest.
  validateSchema: false,
  strict: false,
  validateFormats: false,
  allErrors: true,
  verbose: true,
  ownProperties: true,
  logger: false,
  code: { optimize: false, regExp: Object.assign((pattern: string) => compilePattern(pattern), { code: '' }) },
};

async function createAjv(draft: string, meta: boolean): Promise<AjvCore> {
  const options = { ...OPTIONS, meta };
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Up to draft 7, what stands beside a `$ref` does not count.
  if (draft.includes('/draft-0')) return new (await import('ajv')).Ajv({ ...options, ignoreKeywordsWithRef: true });
  if (draft.includes('/2019-09/')) return new (await import('ajv/dist/2019')).Ajv2019(options);
  return new (await import('ajv/dist/2020')).Ajv2020(options);
}

async function compile(type: string, schema: Json, more: Iterable<bigint> = []): Promise<Compiled> {
  const named = memberOf(schema, '$schema');
  const draft = typeof named === 'string' ? named : '';
  const standIns = assignStandIns([...collectLargeIntegers(schema), ...more]);
  const plain = toComparable(draft.includes('/draft-04/') ? upgradeDraft4(schema) : schema, standIns);
  // The meta-schemas are slow to load, and only a schema of a property that is a schema itself refers to one.
  const needsMeta = /"\$ref":"https?:\/\/json-schema\.org\//.test(stringifyJson(schema));
  // An instance for each schema, since two may share an `$id`.
  const ajv = adjustKeywords(await createAjv(draft, needsMeta));
  if (needsMeta) addMetaSchemas(ajv);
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
