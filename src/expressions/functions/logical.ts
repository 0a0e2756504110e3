import { define, defineLazy, type FunctionDefinition } from '../definition';
import { fail } from '../errors';
import { ANY, BOOLEAN, either, INTEGER, STRING } from '../kinds';

/** `decisive` is the value that settles the answer at once. */
function defineConnective(name: string, which: string, decisive: boolean): FunctionDefinition {
  return defineLazy({
    name,
    category: ['logical'],
    usage: 'first, second, ...',
    description: `Tells whether ${which} argument is true. It stops at the first that is ${decisive}.`,
    example: 'true, false',
    takes: [BOOLEAN, BOOLEAN],
    rest: BOOLEAN,
    returns: BOOLEAN,
    async run(args) {
      for (const argument of args) if ((await argument()) === decisive) return decisive;
      return !decisive;
    },
  });
}

function defineConstant(value: boolean): FunctionDefinition {
  return define({
    name: String(value),
    category: ['logical'],
    usage: '',
    description: `Gives ${value}.`,
    example: '',
    takes: [],
    returns: BOOLEAN,
    run: () => value,
  });
}

export const LOGICAL_FUNCTIONS = [
  defineConnective('and', 'every', false),
  defineConnective('or', 'any', true),
  defineConstant(true),
  defineConstant(false),
  define({
    name: 'not',
    category: ['logical'],
    usage: 'value',
    description: 'Gives the opposite of a boolean.',
    example: 'true',
    takes: [BOOLEAN],
    returns: BOOLEAN,
    run: ([value]) => !value,
  }),
  define({
    name: 'bool',
    category: ['logical'],
    usage: 'value',
    description: "Converts 'true' or 'false' in any case, or an integer, of which only 0 is false.",
    example: "'False'",
    takes: [either(STRING, INTEGER)],
    returns: BOOLEAN,
    run([value]) {
      if (typeof value !== 'string') return value !== 0;
      return /^(true|false)$/i.test(value) ? /^t/i.test(value) : fail("the string is neither 'true' nor 'false'.", 0);
    },
  }),
  defineLazy({
    name: 'if',
    category: ['logical'],
    usage: 'condition, whenTrue, whenFalse',
    description: 'Gives one of two values. The other is not evaluated.',
    example: "greater(2, 1), 'yes', 'no'",
    takes: [BOOLEAN, ANY, ANY],
    returns: ANY,
    run: async ([condition, whenTrue, whenFalse]) => ((await condition()) ? whenTrue() : whenFalse()),
  }),
];
