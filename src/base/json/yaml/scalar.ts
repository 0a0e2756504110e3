import type { Scalar } from 'yaml';
import { describeKind, fromBigInt, fromNumberText, isInteger, isNumber, type Json } from '../index';
import { JsonSyntaxError } from '../parser';

const INTEGER = /^([-+]?)(0x[\da-fA-F]{1,32}|0o[0-7]{1,43}|0b[01]{1,128}|\d{1,39})$/;
const FLOAT = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?([eE][-+]?\d+)?$/;
const CORE_TAG = 'tag:yaml.org,2002:';

const TAGGED: Readonly<Record<string, (value: Json) => boolean>> = {
  null: (value) => value === null,
  bool: (value) => typeof value === 'boolean',
  int: isInteger,
  float: isNumber,
};

/** What text without quotes means: YAML 1.2's core schema, as Microsoft's engine reads it. */
function resolvePlain(text: string): Json {
  // JSON has no infinity.
  if (/^(|~|null|Null|NULL|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/.test(text)) return null;
  if (/^(true|True|TRUE|false|False|FALSE)$/.test(text)) return /^t/i.test(text);
  // Digits with a leading zero, such as a file mode, stay text.
  if (/^[-+]?0\d+$/.test(text)) return text;
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (digits) return fromBigInt(sign === '-' ? -BigInt(digits) : BigInt(digits));
  const float = FLOAT.exec(text);
  if (!float || !Number.isFinite(Number(text))) return text;
  // YAML also writes +1.5, .5 and 5., which JSON does not.
  const [, minus, whole = '', fraction, exponent = ''] = float;
  const point = fraction === undefined ? '' : `.${fraction || '0'}`;
  return fromNumberText(`${minus === '-' ? '-' : ''}${whole.replace(/^0+/, '') || '0'}${point}${exponent}`);
}

/** A tag of someone's own would be dropped without a word, and with it the start of a value such as `!x y`. */
export function refuseOwnTag(tag: string | undefined, offset: number): void {
  if (tag === undefined || tag.startsWith(CORE_TAG)) return;
  throw new JsonSyntaxError('YAML tags are not supported; put a value that starts with ! in quotes', offset);
}

export function readScalar({ value, type, tag }: Scalar, offset: number): Json {
  const text = typeof value === 'string' ? value : '';
  if (tag === undefined) return type === 'PLAIN' || type === undefined ? resolvePlain(text) : text;
  const name = tag.slice(CORE_TAG.length);
  const fits = Object.hasOwn(TAGGED, name) ? TAGGED[name] : undefined;
  if (!fits) return text;
  const resolved = resolvePlain(text);
  if (fits(resolved)) return resolved;
  throw new JsonSyntaxError(`a value with the tag !!${name} cannot be ${describeKind(resolved)}`, offset);
}
