import { Decimal, fromBigInt, fromNumberText, toDouble, type JsonNumber } from '../../../base/json';

/** What only running the code would tell. */
export const OPAQUE = { opaque: true } as const;

/** `[Type]::Name`, which means something only once the type is known. */
export class StaticMember {
  constructor(
    readonly type: string,
    readonly name: string,
  ) {}
}

export interface TableEntry {
  readonly key: string;
  readonly value: Value;
  readonly offset: number;
}

/** A hashtable. Its keys ignore case. */
export class Table {
  readonly entries = new Map<string, TableEntry>();

  find(key: string): TableEntry | undefined {
    return this.entries.get(key.toLowerCase());
  }

  get(key: string): Value {
    return this.find(key)?.value ?? null;
  }
}

/** The value of a constant PowerShell expression. */
export type Value = null | boolean | JsonNumber | string | readonly Value[] | Table | StaticMember | typeof OPAQUE;

export const isValueList = (value: Value): value is readonly Value[] => Array.isArray(value);

export const asNumber = (value: Value): JsonNumber | undefined =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal ? value : undefined;

/** The items of what may be a list, one value or nothing. */
export const toList = (value: Value): readonly Value[] => (value === null ? [] : isValueList(value) ? value : [value]);

/** A scalar as PowerShell writes it into a string. */
export function toText(value: Value): string | undefined {
  if (value === null) return '';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'string' ? value : asNumber(value)?.toString();
}

export function isTrue(value: Value): boolean {
  if (isValueList(value)) return value.length > 1 || isTrue(value[0] ?? null);
  const number = asNumber(value);
  return number === undefined ? Boolean(value) : toDouble(number) !== 0;
}

export const NUMBER =
  /(0x[\da-f]+|0b[01]+|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:e[+-]?\d+)?)(u?[lsy]|[udn])?([kmgtp]b)?(?!\w)/iy;

/** The value of a match of `NUMBER`. */
export function readNumber([, digits = '', suffix, unit]: RegExpExecArray): JsonNumber {
  const scale = 1024n ** BigInt(unit ? 'kmgtp'.indexOf(unit.charAt(0).toLowerCase()) + 1 : 0);
  if (/^(\d+|0x.+|0b.+)$/i.test(digits)) {
    // A hexadecimal literal that fills a signed type is negative where its first bit is set.
    const bits = /^0x(.{8}|.{16})$/i.test(digits) && !suffix ? (digits.length - 2) * 4 : undefined;
    return fromBigInt((bits ? BigInt.asIntN(bits, BigInt(digits)) : BigInt(digits)) * scale);
  }
  return /^(0|[1-9]\d*)\.\d+$/.test(digits) && !unit ? fromNumberText(digits) : Number(digits) * Number(scale);
}
