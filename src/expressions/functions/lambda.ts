import type { Json } from '../../base/json';
import { didYouMean } from '../../base/text/match';
import { describeValue, quoteName } from '../access';
import { define, defineLazy } from '../definition';
import { fail } from '../errors';
import { ANY, ARRAY, LAMBDA, STRING } from '../kinds';
import type { Scope } from '../scope';
import { checkSize, measure } from '../size';

export function failOnUnbound({ context }: Scope, name: string, bound: Iterable<string>): never {
  const detail = `no lambda around it names ${quoteName(context.secrets, name)}.${didYouMean(name, bound)}`;
  return fail(detail, 0, 'Unknown lambda variable');
}

export const LAMBDA_FUNCTIONS = [
  defineLazy({
    name: 'lambda',
    category: ['lambda'],
    usage: 'item, [index], body',
    description: 'Makes a function for map() or filter(): the names of its variables, then a call that uses them.',
    constraints: 'The names are literal strings, and the body is a call.',
    example: "'n', mul(lambdaVariables('n'), 2)",
    takes: [STRING, ANY],
    rest: ANY,
    returns: LAMBDA,
    run: (_, call) => call.keepLambda(),
  }),
  define({
    name: 'lambdaVariables',
    category: ['lambda'],
    usage: 'name',
    description: 'Gives a variable of the lambda around the call, or of one around that.',
    example: "'n'",
    takes: [STRING],
    returns: ANY,
    passesOn: true,
    run: ([name], { scope, bindings }) =>
      bindings.has(name) ? (bindings.get(name) ?? null) : failOnUnbound(scope, name, bindings.keys()),
  }),
  define({
    name: 'map',
    category: ['array', 'lambda'],
    usage: 'array, lambda',
    description: 'Gives what a lambda makes of each item, and of its index.',
    example: "range(1, 3), lambda('n', mul(lambdaVariables('n'), 2))",
    takes: [ARRAY, LAMBDA],
    returns: ARRAY,
    passesOn: true,
    async run([items, lambda], call) {
      const results: Json[] = [];
      let size = 0;
      for (const [index, item] of items.entries()) {
        const result = await call.applyLambda(lambda, item, index);
        checkSize((size += measure(result).size));
        results.push(result);
      }
      return results;
    },
  }),
  define({
    name: 'filter',
    category: ['array', 'lambda'],
    usage: 'array, lambda',
    description: 'Keeps the items for which a lambda gives true.',
    example: "range(1, 5), lambda('n', greater(lambdaVariables('n'), 3))",
    takes: [ARRAY, LAMBDA],
    returns: ARRAY,
    passesOn: true,
    async run([items, lambda], call) {
      const kept: Json[] = [];
      for (const [index, item] of items.entries()) {
        const verdict = await call.applyLambda(lambda, item, index);
        if (typeof verdict !== 'boolean') fail(`its lambda must give a boolean, not ${describeValue(verdict)}.`, 1);
        if (verdict) kept.push(item);
      }
      return kept;
    },
  }),
];
