import { fromBigInt } from '../../base/json';
import { didYouMean } from '../../base/text/match';
import { quoteName } from '../access';
import { define, type FunctionDefinition } from '../definition';
import { fail } from '../errors';
import { ARRAY, either, INTEGER, optional, STRING, type Integer } from '../kinds';
import type { Scope } from '../scope';
import { requireAll, requireItems } from './arguments';

const wrap = (value: bigint): Integer => fromBigInt(BigInt.asIntN(64, value));

const nonZero = (divisor: bigint): bigint => (divisor === 0n ? fail('it cannot divide by zero.', 1) : divisor);

function defineOperator(
  name: string,
  description: string,
  apply: (a: bigint, b: bigint) => bigint,
): FunctionDefinition {
  return define({
    name,
    category: ['numeric'],
    usage: 'left, right',
    description,
    example: '7, 2',
    takes: [INTEGER, INTEGER],
    returns: INTEGER,
    run: ([left, right]) => wrap(apply(BigInt(left), BigInt(right))),
  });
}

function defineExtreme(name: string, which: string, beats: (a: Integer, b: Integer) => boolean): FunctionDefinition {
  return define({
    name,
    category: ['numeric'],
    usage: 'integers, ...',
    description: `Gives the ${which} integer.`,
    constraints: 'One array of integers that is not empty, or two or more integers.',
    example: '4, 9, 2',
    takes: [either(INTEGER, ARRAY)],
    rest: INTEGER,
    returns: INTEGER,
    run([first, ...more]) {
      if (Array.isArray(first) !== (more.length === 0)) fail('it takes one array, or two or more integers.');
      const values = Array.isArray(first) ? requireItems(INTEGER, first) : requireAll(INTEGER, [first, ...more]);
      if (values.length === 0) fail('the array is empty.', 0);
      return values.reduce((best, value) => (beats(value, best) ? value : best));
    },
  });
}

function parseInteger(text: string): Integer {
  const double = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  if (Number.isNaN(double)) fail('the string is not a number.', 0);
  const value = Math.abs(double) > 2 ** 63 ? undefined : BigInt(/^[+-]?\d+$/.test(text) ? text : Math.trunc(double));
  if (value === undefined || BigInt.asIntN(64, value) !== value) fail('the number does not fit in 64 bits.', 0);
  return fromBigInt(value);
}

function findLoop({ loops = [], context }: Scope, name: string | undefined): { readonly index: number } {
  const loop = loops.findLast((each) => name === undefined || each.name === name);
  if (loop) return loop;
  if (name === undefined || loops.length === 0) return fail("it can be used only in an instance that has 'copy'.");
  const names = loops.map((each) => each.name);
  return fail(`no copy loop is named ${quoteName(context.secrets, name)}.${didYouMean(name, names)}`, 0);
}

export const NUMERIC_FUNCTIONS = [
  defineOperator('add', 'Adds two integers.', (a, b) => a + b),
  defineOperator('sub', 'Subtracts the second integer from the first.', (a, b) => a - b),
  defineOperator('mul', 'Multiplies two integers.', (a, b) => a * b),
  defineOperator('div', 'Divides the first integer by the second, rounding toward zero.', (a, b) => a / nonZero(b)),
  defineOperator('mod', 'Gives the remainder of a division, with the sign of the dividend.', (a, b) => a % nonZero(b)),
  defineExtreme('min', 'smallest', (a, b) => a < b),
  defineExtreme('max', 'largest', (a, b) => a > b),
  define({
    name: 'int',
    category: ['numeric'],
    usage: 'value',
    description: 'Converts a string to an integer, dropping any fraction.',
    example: "'4.7'",
    takes: [either(STRING, INTEGER)],
    returns: INTEGER,
    run: ([value]) => (typeof value === 'string' ? parseInteger(value) : value),
  }),
  define({
    name: 'copyIndex',
    category: ['numeric'],
    usage: '[loop], [offset]',
    description: 'Gives the index of this copy in its loop, counted from 0 or from the offset.',
    constraints: "Only in an instance that has 'copy'. An offset that stands alone is not negative.",
    example: '1',
    takes: [optional(either(STRING, INTEGER)), optional(INTEGER)],
    returns: INTEGER,
    check: findLoop,
    run([first, second], { scope }) {
      if (typeof first === 'string') return wrap(BigInt(findLoop(scope, first).index) + BigInt(second ?? 0));
      if (second !== undefined) fail('with two arguments, the first must be the name of the loop.', 0);
      if (first !== undefined && first < 0) fail('the offset cannot be negative.', 0);
      return wrap(BigInt(findLoop(scope, undefined).index) + BigInt(first ?? 0));
    },
  }),
];
