// Where Ajv reads a schema otherwise than Microsoft's validator, for which the schemas of resources are written.
import type { FuncKeywordDefinition } from 'ajv';
import type AjvCore from 'ajv/dist/core';
import DRAFT_07 from 'ajv/dist/refs/json-schema-draft-07.json';
import { isObject, type Json } from '../../base/json';

/** Takes what other engines' regular expressions do: a leading `(?i)`, and escapes that Unicode mode refuses. */
export function compilePattern(pattern: string): RegExp {
  const source = pattern.replace(/^(\^?)\(\?i\)/, '$1');
  const flags = source === pattern ? '' : 'i';
  // Only Unicode mode has `\p{L}`, and it takes an escaped mark such as `\-` only by its number.
  const strict = source.replace(
    /\\(?:([pP])([A-Z])|([ -/:-@[-`{-~]))/g,
    (_, sign?: string, group?: string, mark?: string) =>
      mark === undefined ? `\\${sign ?? ''}{${group ?? ''}}` : `\\x${mark.charCodeAt(0).toString(16)}`,
  );
  try {
    return new RegExp(strict, `${flags}u`);
  } catch {
    return new RegExp(source, flags);
  }
}

/** A number as it is written in decimal: its digits, and the power of ten that they count. */
function toDecimal(value: number): [digits: bigint, exponent: number] {
  const [mantissa = '', exponent = ''] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

function isMultiple(step: number, value: number): boolean {
  if (!Number.isFinite(value) || step === 0) return false;
  const [[digits, exponent], [stepDigits, stepExponent]] = [toDecimal(value), toDecimal(step)];
  const scale = 10n ** BigInt(Math.abs(exponent - stepExponent));
  return (exponent >= stepExponent ? (digits * scale) % stepDigits : digits % (stepDigits * scale)) === 0n;
}

/** Ajv divides doubles, by which 19.99 is no multiple of 0.01. */
const MULTIPLE_OF: FuncKeywordDefinition = {
  keyword: 'multipleOf',
  type: 'number',
  schemaType: 'number',
  validate: isMultiple,
  errors: false,
  error: { message: ({ schema }) => `must be a multiple of ${String(schema)}` },
};

const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', 'dependencies'];
const DATA = ['enum', 'default', 'const', 'examples'];

/** A schema of draft 4 in the words of draft 7. */
export function upgradeDraft4(schema: Json, isRoot = true): Json {
  const upgrade = (inner: Json): Json => upgradeDraft4(inner, false);
  if (Array.isArray(schema)) return schema.map(upgrade);
  if (!isObject(schema)) return schema;
  const upgraded = new Map<string, Json>();
  for (const [key, value] of schema) {
    const isMap = SCHEMA_MAPS.includes(key) && isObject(value);
    if (isMap) upgraded.set(key, new Map([...value].map(([name, each]) => [name, upgrade(each)])));
    // Generators give each inner schema an id, often the same one twice. Only those that are meant for a `$ref` are kept.
    else if (key === 'id' && typeof value === 'string' && (isRoot || /^#\w/.test(value))) upgraded.set('$id', value);
    else upgraded.set(key, DATA.includes(key) ? value : upgrade(value));
  }
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    const [isExclusive, limit] = [schema.get(flag), schema.get(bound)];
    if (typeof isExclusive === 'boolean') upgraded.delete(flag);
    if (isExclusive === true && limit !== undefined) upgraded.set(flag, limit).delete(bound);
  }
  return upgraded;
}

const META_SCHEMAS = [
  ...['04', '06', '07'].map((draft) => `http://json-schema.org/draft-${draft}/schema`),
  ...['2019-09', '2020-12'].map((draft) => `https://json-schema.org/draft/${draft}/schema`),
];

/** An instance of Ajv has only the meta-schema of its own draft. For any other, draft 7's stands in. */
export function addMetaSchemas(ajv: AjvCore): void {
  const bound = { type: ['number', 'boolean'] };
  for (const $id of META_SCHEMAS.filter((each) => !(each in ajv.schemas || each in ajv.refs))) {
    const draft4 = $id.includes('draft-04') && { exclusiveMinimum: bound, exclusiveMaximum: bound };
    ajv.addSchema({ ...DRAFT_07, $id, properties: { ...DRAFT_07.properties, ...draft4 } });
  }
}

/** Ajv refuses the `id` of older drafts unless told not to. */
export const adjustKeywords = (ajv: AjvCore): AjvCore =>
  ajv.removeKeyword('id').removeKeyword('multipleOf').addKeyword(MULTIPLE_OF);
