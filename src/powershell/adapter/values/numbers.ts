import { Decimal, fromBigInt, fromNumberText, isInteger, isNumber, type Json } from '../../../base/json';
import { boundsOf, type FloatName, type IntegerName } from '../../modules/model';
import type { Scalar } from './scalars';

const MULTIPLIERS = ['kb', 'mb', 'gb', 'tb', 'pb'];

function readWhole(value: Json): bigint | undefined {
  if (isInteger(value)) return BigInt(value);
  if (value instanceof Decimal) {
    if (/^-?\d+\.0+$/.test(value.text)) return BigInt(value.text.replace(/\..*/, ''));
    return /e/i.test(value.text) && Number.isSafeInteger(value.value) ? BigInt(value.value) : undefined;
  }
  const [, sign, digits, suffix = ''] =
    (typeof value === 'string' && /^([+-]?)(0x[\da-f]+|\d+)([kmgtp]b)?$/i.exec(value.trim())) || [];
  if (digits === undefined) return undefined;
  const size = BigInt(digits) << BigInt(10 * (MULTIPLIERS.indexOf(suffix.toLowerCase()) + 1));
  return sign === '-' ? -size : size;
}

function integer(kind: IntegerName): Scalar {
  const bounds = boundsOf(kind);
  return {
    expected: bounds ? `an integer from ${bounds[0]} to ${bounds[1]}` : 'an integer',
    read(value) {
      const whole = readWhole(value);
      return whole === undefined || (bounds && (whole < bounds[0] || whole > bounds[1]))
        ? undefined
        : fromBigInt(whole);
    },
  };
}

function readNumber(value: Json): Json | undefined {
  if (isNumber(value)) return value;
  const text = typeof value === 'string' ? value.trim().replace(/^\+/, '') : '';
  return /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? fromNumberText(text) : undefined;
}

function float(round: (value: number) => number, expected: string): Scalar {
  return {
    expected,
    read(value) {
      if (typeof value === 'string' && /^(NaN|-?Infinity)$/.test(value)) return value;
      const number = readNumber(value);
      if (!isNumber(number)) return undefined;
      const rounded = round(Number(String(number)));
      if (!Number.isFinite(rounded)) return undefined;
      // An integer means just that number, unless it is how the nearest float is written.
      const isExact = !isInteger(number) || BigInt(rounded) === BigInt(number) || String(rounded) === String(number);
      return isExact ? number : undefined;
    },
  };
}

const LARGEST_DECIMAL = 2n ** 96n - 1n;

const decimal: Scalar = {
  expected: 'a decimal number of at most 28 digits',
  read(value) {
    const number = readNumber(value);
    if (!isNumber(number)) return undefined;
    const [, whole = '', fraction = '', exponent = '0'] =
      /^-?(\d+)(?:\.(\d*?)0*)?(?:e(.+))?$/i.exec(String(number)) ?? [];
    const scale = fraction.length - Number(exponent);
    if (Math.abs(scale) > 28) return undefined;
    return BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -scale)) <= LARGEST_DECIMAL ? number : undefined;
  },
};

export const NUMBERS: Readonly<Record<IntegerName | FloatName, Scalar>> = {
  sbyte: integer('sbyte'),
  byte: integer('byte'),
  int16: integer('int16'),
  uint16: integer('uint16'),
  int32: integer('int32'),
  uint32: integer('uint32'),
  int64: integer('int64'),
  uint64: integer('uint64'),
  bigint: integer('bigint'),
  single: float(Math.fround, 'a number that a [single] can hold'),
  double: float(Number, 'a number that a [double] can hold'),
  decimal,
};
