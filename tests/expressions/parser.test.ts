import fc from 'fast-check';
import { LIMITS } from '../../src/base/json/limits';
import { checkExpression, escapeLiteral, evaluate, ExpressionError } from '../../src/expressions';
import { FUNCTIONS } from '../../src/expressions/functions';
import { parseExpression } from '../../src/expressions/parser';
import { FUZZ, mutated } from '../support/fuzz';
import { createScope } from './support';

const scope = createScope();

test.each([
  ['', ''],
  [' [true()]', ' [true()]'],
  ['[[1.0,2.0)', '[1.0,2.0)'],
  ['[[[a]]\nb', '[[a]]\nb'],
  ["[string('it''s\n]')]", "it's\n]"],
  ['[ add (\n\t-1 ,\r\n 007 ) ]\n', 6],
  ['[add(9223372036854775806, 1)]', 9223372036854775807n],
  ['[and(true, true())]', true],
  ["[createObject('a-1', range(5, 2)).a-1[1]]", 6],
  ["[map(range(4, 1), LAMBDA('n', lambdaVariables('n')))[0]]", 4],
  ["[string('no bracket')", 'no bracket'],
  ["[string('no parenthesis']", 'no parenthesis'],
  ['[range(3, 1)[0]', 3],
])('%j is %p', async (text, value) => {
  expect(await evaluate(text, scope)).toEqual(value);
});

test.each([
  ['[]', 1, 'name of a function'],
  ['[1.0,2.0)', 1, 'name of a function'],
  ['[section]', 8, "expected '('"],
  ["[f('a'", 6, "expected ',' or ')'"],
  ["[f(g('a']", 8, "expected ',' or ')'"],
  ["[f('a',)]", 7, 'expected a string'],
  ["[f('a)]", 3, 'no closing quote'],
  ['[f("a")]', 3, 'single quotes'],
  ['[f(null)]', 3, 'null()'],
  ['[f(1.5)]', 3, "json('1.5')"],
  ['[f(9223372036854775808)]', 3, '64 bits'],
  ['[f().]', 5, 'name of a property'],
  ['[f()].a', 5, 'more text'],
  ["[f('a'.b)]", 6, "expected ','"],
])('%j is refused at %i, with the escape named', (text, offset, words) => {
  const [fault] = checkExpression(text, scope);
  expect([fault.offset, fault.message]).toEqual([offset, expect.stringContaining(words)]);
  expect(fault.message).toContain("'[['");
});

test.each([
  ['calls', (depth) => `[${'not('.repeat(depth)}true${')'.repeat(depth)}]`],
  ['indexes', (depth) => `[${'range(0, 1)['.repeat(depth)}0${']'.repeat(depth)}]`],
])('%s nest up to the limit', async (_, make) => {
  await expect(evaluate(make(LIMITS.nesting), scope)).resolves.toBeDefined();
  await expect(evaluate(make(LIMITS.nesting + 1), scope)).rejects.toThrow('limit of 256');
  await expect(evaluate(make(100_000), scope)).rejects.toThrow('limit of 256');
});

describe('properties', () => {
  const literals = fc
    .oneof(fc.string({ unit: fc.constantFrom(..."a'[](),.{}0%/ \n\\é😀") }), fc.integer(), fc.nat(3), fc.boolean())
    .map((value) => ({ kind: 'literal', value }));
  const { call: calls } = fc.letrec((tie) => ({
    node: fc.oneof({ maxDepth: 4 }, literals, tie('call')),
    call: fc.record(
      {
        kind: fc.constant('call'),
        name: fc.constantFrom(...FUNCTIONS.keys(), 'my.own'),
        args: fc.array(tie('node'), { maxLength: 3 }),
        accessors: fc.oneof({ arbitrary: fc.constant([]), weight: 4 }, fc.array(tie('node'), { maxLength: 2 })),
      },
      { noNullPrototype: true },
    ),
  }));

  function print(node, gap = '') {
    if (node.kind === 'literal') {
      return typeof node.value === 'string' ? `'${node.value.replaceAll("'", "''")}'` : String(node.value);
    }
    const args = node.args.flatMap((each, index) => [...(index ? [','] : []), print(each, gap)]);
    const accessors = node.accessors.flatMap((each) => ['[', print(each, gap), ']']);
    return [node.name, '(', ...args, ')', ...accessors].join(gap);
  }

  test('a printed tree is parsed back, however it is spaced', () => {
    const survives = (tree, gap) => expect(parseExpression(`[${gap}${print(tree, gap)}${gap}]`)).toMatchObject(tree);
    fc.assert(fc.property(calls, fc.constantFrom('', ' ', '\n  '), survives), FUZZ);
  });

  test('any text, once escaped, stands for itself', async () => {
    const survives = async (text) => expect(await evaluate(escapeLiteral(text), scope)).toBe(text);
    await fc.assert(fc.asyncProperty(fc.string({ unit: fc.constantFrom(..."[]a(') \n") }), survives), FUZZ);
  });

  test('any call, whole or damaged, gives a value or a fault with a place in its text', async () => {
    const whole = calls.map((tree) => `[${print(tree)}]`);
    const behaves = async (text) => {
      const faults = checkExpression(text, scope);
      const value = await evaluate(text, scope).catch((error) => faults.push(error));
      expect(value).toBeDefined();
      for (const fault of faults) {
        if (!(fault instanceof ExpressionError)) throw fault;
        expect(fault.offset).toBeLessThanOrEqual(text.length);
      }
    };
    const texts = fc.oneof(whole, mutated(whole, "[]().,'-1a \n"));
    await fc.assert(fc.asyncProperty(texts, behaves), { ...FUZZ, numRuns: 3000 });
  });
});
