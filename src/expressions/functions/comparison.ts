import { jsonEquals } from '../../base/json';
import { define, defineLazy, type FunctionDefinition } from '../definition';
import { ANY, BOOLEAN, either, INTEGER, STRING, type Integer } from '../kinds';
import { requireAll } from './arguments';

const ORDERED = either(INTEGER, STRING);

function compare(left: Integer | string, right: Integer | string): number {
  if (typeof left === 'string' && typeof right === 'string') return Buffer.from(left).compare(Buffer.from(right));
  requireAll<Integer | string>(typeof left === 'string' ? STRING : INTEGER, [left, right]);
  return Number(BigInt(left) - BigInt(right));
}

function defineOrdering(name: string, relation: string, holds: (order: number) => boolean): FunctionDefinition {
  return define({
    name,
    category: ['comparison'],
    usage: 'left, right',
    description: `Tells whether the first value is ${relation} the second.`,
    constraints: 'Two integers, or two strings, which are compared by their UTF-8 bytes.',
    example: '3, 5',
    takes: [ORDERED, ORDERED],
    returns: BOOLEAN,
    run: ([left, right]) => holds(compare(left, right)),
  });
}

export const COMPARISON_FUNCTIONS = [
  define({
    name: 'equals',
    category: ['comparison'],
    usage: 'left, right',
    description: 'Tells whether two values are equal at every depth. Case and the order of items count.',
    example: "'prod', 'Prod'",
    takes: [ANY, ANY],
    returns: BOOLEAN,
    run: ([left, right]) => jsonEquals(left, right),
  }),
  defineOrdering('greater', 'greater than', (order) => order > 0),
  defineOrdering('greaterOrEquals', 'greater than or equal to', (order) => order >= 0),
  defineOrdering('less', 'less than', (order) => order < 0),
  defineOrdering('lessOrEquals', 'less than or equal to', (order) => order <= 0),
  defineLazy({
    name: 'coalesce',
    category: ['comparison'],
    usage: 'value, ...',
    description: 'Gives the first argument that is not null. Those after it are not evaluated.',
    example: "null(), 'fallback'",
    takes: [ANY],
    rest: ANY,
    returns: ANY,
    async run(args) {
      for (const argument of args) {
        const value = await argument();
        if (value !== null) return value;
      }
      return null;
    },
  }),
];
