// The functions that are of the categories array and string at once.
import { jsonEquals, type Json } from '../../base/json';
import { define, type FunctionDefinition } from '../definition';
import { fail } from '../errors';
import { ANY, ARRAY, either, INTEGER, NUMBER, OBJECT, STRING, TEXT, type Integer } from '../kinds';
import { checkTotalSize, joinText } from '../size';
import { requireAll, requireItems } from './arguments';
import { advance } from './code-points';

const SEQUENCE = either(ARRAY, STRING);
const SHARED = { category: ['array', 'string'], passesOn: ([first]: readonly Json[]) => Array.isArray(first) } as const;

/** Where the first `count` items or characters end. */
function findCut(sequence: string | Json[], count: Integer): number {
  const wanted = Math.max(0, Number(count));
  return typeof sequence === 'string' ? (advance(sequence, wanted) ?? sequence.length) : wanted;
}

function defineSearch(name: string, which: string, method: 'findIndex' | 'findLastIndex'): FunctionDefinition {
  return define({
    category: SHARED.category,
    isMeasure: true,
    name,
    usage: 'array, item',
    description: `Gives the index of the ${which} item that equals the given one, or -1.`,
    example: "createArray('a', 'b', 'a'), 'a'",
    takes: [ARRAY, either(STRING, NUMBER, ARRAY, OBJECT)],
    returns: INTEGER,
    run: ([items, wanted]) => items[method]((item) => jsonEquals(item, wanted)),
  });
}

export const SEQUENCE_FUNCTIONS = [
  define({
    ...SHARED,
    name: 'concat',
    usage: 'first, second, ...',
    description: 'Joins strings into one string, or arrays into one array.',
    constraints: 'The arguments are all strings, or all arrays of strings.',
    example: "'web', '-', '01'",
    takes: [SEQUENCE, SEQUENCE],
    rest: SEQUENCE,
    returns: SEQUENCE,
    run(args) {
      if (typeof args[0] === 'string') return joinText(requireAll(STRING, args));
      checkTotalSize(args);
      return requireAll(ARRAY, args).flatMap((items, index) => requireItems(TEXT, items, index));
    },
  }),
  define({
    ...SHARED,
    name: 'first',
    usage: 'sequence',
    description: 'Gives the first item of an array, or the first character of a string.',
    constraints: 'The argument is not empty.',
    example: "'abc'",
    takes: [SEQUENCE],
    returns: ANY,
    run: ([sequence]) => {
      const [first] = sequence;
      return first === undefined ? fail('its argument is empty.', 0) : first;
    },
  }),
  define({
    ...SHARED,
    name: 'last',
    usage: 'sequence',
    description: "Gives the last item of an array or the last character of a string: null or '' if it is empty.",
    example: 'createArray(1, 2, 3)',
    takes: [SEQUENCE],
    returns: ANY,
    run: ([sequence]) =>
      typeof sequence === 'string' ? (Array.from(sequence.slice(-2)).at(-1) ?? '') : (sequence.at(-1) ?? null),
  }),
  defineSearch('indexOf', 'first', 'findIndex'),
  defineSearch('lastIndexOf', 'last', 'findLastIndex'),
  define({
    ...SHARED,
    name: 'skip',
    usage: 'sequence, count',
    description: 'Drops up to that many items or characters from the start.',
    example: "'abcde', 2",
    takes: [SEQUENCE, INTEGER],
    returns: SEQUENCE,
    run: ([sequence, count]) => sequence.slice(findCut(sequence, count)),
  }),
  define({
    ...SHARED,
    name: 'take',
    usage: 'sequence, count',
    description: 'Keeps up to that many items or characters from the start.',
    example: "'abcde', 2",
    takes: [SEQUENCE, INTEGER],
    returns: SEQUENCE,
    run: ([sequence, count]) => sequence.slice(0, findCut(sequence, count)),
  }),
];
