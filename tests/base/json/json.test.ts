import fc from 'fast-check';
import { Decimal, jsonEquals, toPlain } from '../../../src/base/json';
import { JsonSyntaxError, parseJson } from '../../../src/base/json/parser';
import { stringifyJson, writeJson } from '../../../src/base/json/writer';
import { FUZZ, mutated } from '../../support/fuzz';

test.each([
  '{"b":1,"2":2,"1":3}',
  '[9007199254740993,-9223372036854775808,18446744073709551615]',
  '[1.0,1.10,1e3,0.1,-2.5E-7]',
  '{"__proto__":{"constructor":1}}',
  '"2024-01-01T00:00:00Z"',
  `[${'9'.repeat(500)}]`,
])('%s is written as it was read', (text) => {
  expect(stringifyJson(parseJson(text))).toBe(text);
});

test('a repeated key keeps its first place and takes its last value', () => {
  expect(stringifyJson(parseJson('{"a":1,"b":2,"a":3}'))).toBe('{"a":3,"b":2}');
});

test('__proto__ stays data in a plain copy', () => {
  const plain = toPlain(parseJson('{"__proto__":{"x":1}}'));
  expect([Object.keys(plain), Object.getPrototypeOf(plain)]).toEqual([['__proto__'], Object.prototype]);
});

test('numbers are equal by their exact value', () => {
  expect(jsonEquals(1, new Decimal('1.0'))).toBe(true);
  expect(jsonEquals(9007199254740993n, new Decimal('9007199254740992.0'))).toBe(false);
  expect(jsonEquals(1.01, 1.05)).toBe(false);
});

describe('against JSON.parse', () => {
  // Both go through text, which has no negative zero.
  const normal = (value) => JSON.stringify(value);

  test('any value survives, compact or indented', () => {
    const survives = (value, indent) => {
      const text = JSON.stringify(value, null, indent);
      expect(stringifyJson(parseJson(text), indent)).toBe(text);
    };
    fc.assert(fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom(0, 2), survives), FUZZ);
  });

  test('damaged text is refused, or read alike', () => {
    const agrees = (text) => {
      let expected;
      try {
        expected = JSON.parse(text);
      } catch {
        return expect(() => parseJson(text)).toThrow(JsonSyntaxError);
      }
      expect(normal(toPlain(parseJson(text)))).toBe(normal(expected));
    };
    fc.assert(fc.property(mutated(fc.json(), '{}[]",:\\-+.eE01 \n\tu'), agrees), { ...FUZZ, numRuns: 2000 });
  });
});

test.each([0, 2])('a large value comes in pieces that make the same text, with an indent of %i', (indent) => {
  const rows = Array.from({ length: 5000 }, (_, n) => ({
    n,
    gone: undefined,
    in: { tags: ['a', null], none: {} },
    no: [],
  }));
  const pieces = [];
  writeJson({ rows }, indent, (piece) => pieces.push(piece));
  const whole = JSON.stringify({ rows }, null, indent);
  expect(pieces.join('')).toBe(whole);
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(whole.length / 5);
});
