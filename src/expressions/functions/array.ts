import type { Json } from '../../base/json';
import { define } from '../definition';
import { fail } from '../errors';
import { ANY, ARRAY, either, INTEGER, NUMBER, OBJECT, TEXT, type Kind } from '../kinds';
import { requireAll } from './arguments';
import { isSecureText } from '../access';

const ITEM_KINDS: readonly Kind<Json>[] = [TEXT, NUMBER, OBJECT, ARRAY];
const ITEM = either(...ITEM_KINDS);
const LONGEST_RANGE = 10_000;
const LARGEST_INT32 = 2 ** 31 - 1;

export const ARRAY_FUNCTIONS = [
  define({
    name: 'array',
    category: ['array'],
    usage: 'value',
    description: 'Makes an array with the value as its one item, even if the value is an array.',
    example: "'web'",
    takes: [ITEM],
    returns: ARRAY,
    passesOn: true,
    run: ([value]) => [value],
  }),
  define({
    name: 'createArray',
    category: ['array'],
    usage: '[item, ...]',
    description: 'Makes an array of its arguments.',
    constraints: 'The items are all strings, all numbers, all objects or all arrays.',
    example: '80, 443',
    takes: [],
    rest: ITEM,
    returns: ARRAY,
    passesOn: true,
    run(items) {
      // A secure string goes with strings, and with objects, of which it is one.
      const telling = items.find((item) => !isSecureText(item));
      return requireAll(ITEM_KINDS.find((kind) => kind.holds(telling)) ?? ITEM, items);
    },
  }),
  define({
    name: 'range',
    category: ['array'],
    usage: 'start, count',
    description: 'Makes an array of consecutive integers.',
    constraints: `The count is 0 to ${LONGEST_RANGE}, and start plus count is at most ${LARGEST_INT32}.`,
    example: '5, 3',
    takes: [INTEGER, INTEGER],
    returns: ARRAY,
    run([start, count]) {
      if (count < 0) fail('the count cannot be negative.', 1);
      if (count > LONGEST_RANGE) fail(`the count is over the limit of ${LONGEST_RANGE}.`, 1);
      if (typeof start === 'bigint' || start + Number(count) > LARGEST_INT32) {
        fail(`start plus count must fit in 32 bits: at most ${LARGEST_INT32}.`);
      }
      return Array.from({ length: Number(count) }, (_, index) => start + index);
    },
  }),
  define({
    name: 'tryIndexFromEnd',
    category: ['array'],
    usage: 'array, position',
    description: 'Gives an item counted from the end, where 1 is the last, or null if there is none.',
    example: "createArray('a', 'b', 'c'), 2",
    takes: [ARRAY, INTEGER],
    returns: ANY,
    passesOn: true,
    run: ([items, position]) => items[items.length - Number(position)] ?? null,
  }),
];
