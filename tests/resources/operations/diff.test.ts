import fc from 'fast-check';
import { toJson, type Json, type JsonObject } from '../../../src/base/json';
import { parseJson } from '../../../src/base/json/parser';
import { diff } from '../../../src/resources/operations/diff';

const differences = (expected, actual, schema?) => diff(toJson(expected), toJson(actual), schema && toJson(schema));

test.each([
  ['lists keys in order, and not the extra ones', { b: 1, a: 1, c: 1 }, { a: 2, b: 2, c: 1, d: 1 }, ['b', 'a']],
  ['minds letter case', { a: 'x' }, { a: 'X' }, ['a']],
  ['tells null from missing', { a: null }, {}, ['a']],
  ['reports the outer key', { a: { b: { c: 1 } } }, { a: { b: { c: 2 } } }, ['a']],
  ['implies _exist, last', { a: 1 }, { _exist: false }, ['a', '_exist']],
  ['takes a null _exist as true', { _exist: true }, { _exist: null }, []],
  ['sees that an instance is still there', { _exist: false }, {}, ['_exist']],
  ['finds all missing from what is no object', { a: 1 }, [], ['a', '_exist']],
  ['finds nothing in what is no object', [1], {}, []],
  ['skips secure values and $schema', { a: { secureString: 'x' }, $schema: 'y' }, {}, []],
  ['ignores the order of items', { a: [1, { b: 1 }, [2, 3]] }, { a: [[3, 2], { b: 1, c: 1 }, 1] }, []],
  ['minds the length of arrays', { a: [1] }, { a: [1, 1] }, ['a']],
  ['tells false from an object', { a: [false, 1] }, { a: [1, {}] }, ['a']],
])('%s', (_, expected, actual, names) => expect(differences(expected, actual)).toEqual(names));

test('numbers are compared exactly, however they are written', () => {
  const expected = parseJson('{"a":1,"b":[1.01],"c":9007199254740993,"d":[2.0,1]}');
  expect(diff(expected, parseJson('{"a":1.0,"b":[1.05],"c":9007199254740992,"d":[1,2]}'))).toEqual(['b', 'c']);
});

test('a schema gives defaults and marks what is write-only, through references at any depth', () => {
  const schema = {
    $ref: '#/$defs/top',
    $defs: {
      top: { properties: { on: { default: true }, inner: { $ref: '#/$defs/a~1b' }, loop: { $ref: '#/$defs/loop' } } },
      'a/b': { properties: { token: { $ref: '#/$defs/hidden' } } },
      hidden: { writeOnly: true },
      loop: { $ref: '#/$defs/loop' },
    },
  };
  expect(differences({ on: true, inner: { token: 't' }, loop: 1 }, { inner: {}, loop: 1 }, schema)).toEqual([]);
  expect(differences({ on: false, inner: { other: 1 } }, { inner: {} }, schema)).toEqual(['on', 'inner']);
});

describe('for any state', () => {
  const SEEDED = { seed: 20_250_302, numRuns: 1000 };
  const key = fc.constantFrom('a', 'b', 'c', '__proto__', '_exist');
  const scalar = fc.constantFrom(null, true, false, 0, 1, 1.5, 2n ** 60n, '', 'a', '1');
  const { object: state } = fc.letrec<{ value: Json; object: JsonObject }>((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie('value'), { maxLength: 4 }), tie('object')),
    object: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
  }));
  const reverse = (value) => {
    if (Array.isArray(value)) return value.map(reverse).reverse();
    return value instanceof Map
      ? new Map([...value].map(([name, item]) => [name, name === '_exist' ? item : reverse(item)]).reverse())
      : value;
  };

  test('it meets itself, in any order and with more properties', () => {
    fc.assert(
      fc.property(state, (one) => diff(one, reverse(one).set('more', 1)).length === 0),
      SEEDED,
    );
  });

  test('changing one property is seen, and nothing else is', () => {
    fc.assert(
      fc.property(state, fc.nat(), (one, pick) => {
        const name = [...one.keys(), '_exist'][pick % (one.size + 1)];
        expect(diff(one, new Map(one).set(name, 'changed'))).toEqual([name]);
      }),
      SEEDED,
    );
  });

  test('each property is judged alone, and the order of the actual state is of no account', () => {
    fc.assert(
      fc.property(state, state, (expected, actual) => {
        const names = new Set([...expected.keys(), '_exist']);
        const alone = [...names].filter((name) =>
          diff(new Map([...expected].filter(([each]) => each === name)), actual).includes(name),
        );
        expect(diff(expected, reverse(actual))).toEqual(alone);
      }),
      SEEDED,
    );
  });
});
