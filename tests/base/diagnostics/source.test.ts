import fc from 'fast-check';
import { errorAt, formatDiagnostic } from '../../../src/base/diagnostics';
import { parseData } from '../../../src/base/json/data';
import { FUZZ } from '../../support/fuzz';

async function locate(text, path, options = {}, sensitive = false) {
  return (await parseData(text, 'f', { sensitive })).source.locate(path, options);
}

const placeOf = ({ line, column }) => `${line}:${column}`;

test.each([
  ['YAML', 'a:\n  - x\n  - b: 1\n    b: 2\n', ['4:8', '4:5', '3:5']],
  ['JSON', '{"a": [\n  "x",\n  {"b": 1,\n   "b": 2}]}', ['4:9', '4:4', '3:3']],
])('%s: a value, its key, and the ancestor of what is absent', async (_, text, places) => {
  const found = [
    await locate(text, ['a', 1, 'b']),
    await locate(text, ['a', 1, 'b'], { key: true }),
    await locate(text, ['a', 1, 'c', 'd']),
  ];
  expect(found.map(placeOf)).toEqual(places);
});

test.each([
  `v: f('a', X)`,
  `v: "f('\\"\\u00e9\\n', X)"`,
  `v: 'f(''a'', X)'`,
  `v: &anchor "f(\n    'a',\n\n    X)"`,
  `v: >- # why\n  f(\n    'a', X\n  )`,
  `v: |\n  f('a',\n  X)\n`,
  `{"v": "f('a\\\\', X)"}`,
])('an offset is found within %j', async (text) => {
  const { value, source } = await parseData(text, 'f');
  const { line, column } = source.locate(['v'], { offset: value.get('v').indexOf('X') });
  expect(text.split('\n')[line - 1][column - 1]).toBe('X');
});

test('a long line is cut around the place', async () => {
  const range = await locate(`{"a": "${'x'.repeat(500)}", "b": 7, "c": "${'y'.repeat(500)}"}`, ['b']);
  const [, , line, caret] = formatDiagnostic(errorAt('Wrong', undefined, { range })).split('\n');
  expect([line.length < 200, line[caret.indexOf('^')]]).toEqual([true, '7']);
});

describe('an excerpt', () => {
  test.each([
    ['Password: tiger, cub', ['Password'], 'Password: **********'],
    ['Pasword: tiger', ['Pasword'], 'Pasword: *****'],
    ['api_key: "tiger"', ['api_key'], 'api_key: *******'],
    ['defaultValue:\n  door: tiger', ['defaultValue', 'door'], '  door: *****'],
    ['defaultValue:\n- tiger', ['defaultValue', 0], undefined],
    ['token: |\n  tiger: cub', ['token'], undefined],
    ['secret: { door: tiger }', ['secret'], 'secret: { door: ***** }'],
    ['{"token":"ti\\"ger","a":"b","pwd":{"x":[1]},"c":2}', ['a'], '{"token":*********,"a":"b","pwd":{"x":[*]},"c":2}'],
    ['{"a": "{\\"token\\": \\"ti ger\\"}"}', ['a'], '{"a": "{\\"token\\": *************'],
    ['a: Server=db;Password=tiger', ['a'], 'a: Server=db;Password=*****'],
    ['a: https://bob:tiger@host/', ['a'], 'a: https://bob:*****@host/'],
    [`token: "[concat('tiger', parameters('x'))]"`, ['token'], `token: "[concat('*****', parameters('x'))]"`],
  ])('of %j hides the secret', async (text, path, shown) => {
    expect((await locate(text, path, { offset: 1 })).text).toBe(shown);
  });

  test.each([
    ['password: x\nname: web', ['name'], 'name: web'],
    ['password:\n  type: strng', ['password', 'type'], '  type: strng'],
    ['keyPath: HKLM', ['keyPath'], 'keyPath: HKLM'],
    ['- token: x\n- name: web', [1], '- name: web'],
  ])('of %j shows what is harmless', async (text, path, shown) => {
    expect((await locate(text, path)).text).toBe(shown);
  });

  test('hides any value on request', async () => {
    expect((await locate('door: tiger', ['door'], { sensitive: true })).text).toBe('door: *****');
  });

  test('of a syntax error never shows a secret, whatever characters it holds', async () => {
    const marks = fc.string({ unit: fc.constantFrom(...`"'[]{},:#&*!|>@%\\ -`), maxLength: 3 });
    const layouts = fc.constantFrom(
      (key, secret) => `a:\n  ${key}: ${secret}\n  b: [\n`,
      (key, secret) => `a: { ${key}: ${secret}, b: [ }`,
      (key, secret) => `${key}: "${secret}\n`,
      (key, secret) => `${key}: |\n  x\n ${secret}\n]`,
      (key, secret) => `${key}: x\n${secret}\nb: [`,
      (key, secret) => `{"${key}": "${secret}" "b": 1}`,
      (key, secret) => `{\n  "${key}":\n    "${secret}" "b": 1\n}`,
    );
    const hides = async (layout, sensitive, before, after) => {
      const text = layout(sensitive ? 'door' : 'password', `${before}tiger${after}42`);
      const message = await parseData(text, 'f', { sensitive }).then(() => '', String);
      // A word before ': ' is a key by every rule of YAML, and keys are shown.
      if (!after.includes(':')) expect(message).not.toContain('tiger');
    };
    await fc.assert(fc.asyncProperty(layouts, fc.boolean(), marks, marks, hides), { ...FUZZ, numRuns: 2000 });
  });
});
