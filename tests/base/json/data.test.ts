import fc from 'fast-check';
import fs from 'node:fs';
import { stringify } from 'yaml';
import { DscError } from '../../../src/base/diagnostics';
import { toPlain } from '../../../src/base/json';
import { parseData, readData } from '../../../src/base/json/data';
import { LIMITS } from '../../../src/base/json/limits';
import { stringifyJson } from '../../../src/base/json/writer';
import { FUZZ, mutated } from '../../support/fuzz';
import { testOnUnix } from '../../support/platform';
import { sandboxed } from '../../support/sandbox';

const read = async (text) => stringifyJson((await parseData(text, 'f')).value);

describe('a YAML scalar', () => {
  test.each([
    ...['yes', 'No', 'on', 'OFF', 'y', 'tRUE', 'nULL', '0644', '-007', '1_000', '12:30', '2024-01-01', '1.2.3'],
    ...['1e999', '0X1F', '0x', '0b2', '.', '+', '1e', 'inf', 'NaN', '='],
  ])('%s is text', async (text) => {
    expect(await read(`v: ${text}`)).toBe(`{"v":"${text}"}`);
  });

  test.each([
    ['', 'null'],
    ['~', 'null'],
    ['NULL', 'null'],
    ['.inf', 'null'],
    ['True', 'true'],
    ['FALSE', 'false'],
    ['-0', '0'],
    ['+12', '12'],
    ['0x1F', '31'],
    ['-0x1f', '-31'],
    ['0o17', '15'],
    ['0b101', '5'],
    ['9223372036854775807', '9223372036854775807'],
    ['1.10', '1.10'],
    ['+.5', '0.5'],
    ['5.', '5.0'],
    ['007.5', '7.5'],
    ['1e3', '1e3'],
    ['"12"', '"12"'],
    ['|-\n  true', '"true"'],
    ['!!str 12', '"12"'],
    ['!!int "12"', '12'],
    ['!!binary aGk=', '"aGk="'],
    ['!!timestamp 2024-01-01', '"2024-01-01"'],
  ])('%j is %s', async (text, json) => {
    expect(await read(`v: ${text}`)).toBe(`{"v":${json}}`);
  });

  test('means the same under a YAML 1.1 directive', async () => {
    expect(await read('%YAML 1.1\n---\nv: [yes, 010]')).toBe('{"v":["yes","010"]}');
  });
});

test.each([
  ['keys that look like other values', '2: a\n1: b\ntrue: c\n1.0: d', '{"2":"a","1":"b","true":"c","1.0":"d"}'],
  ['a repeated key', 'a: 1\nb: 2\na: 3', '{"a":3,"b":2}'],
  ['__proto__', '__proto__: {x: 1}', '{"__proto__":{"x":1}}'],
  ['anchors', 'a: &x [1]\nb: *x', '{"a":[1],"b":[1]}'],
  ['merge keys', '- &a {x: 1, y: 1}\n- {y: 0, <<: [*a, {x: 2, z: 2}]}', '[{"x":1,"y":1},{"y":0,"x":1,"z":2}]'],
  ['a quoted merge key', '"<<": 1', '{"<<":1}'],
  ['document markers', '---\na: 1\n...\n---\n', '{"a":1}'],
  ['JSON with a trailing comma', '{\n\t"a": [1,],\n}', '{"a":[1]}'],
  ['a network path', '{"a": //server/share}', '{"a":"//server/share"}'],
  ['any line ends', 'a: |\r\n  x\r  y\r\r\nb: 1\r\n\x1a', '{"a":"x\\ny\\n","b":1}'],
  ['a quoted string that loses its indentation', 'a:\n  b: "x\n  y\nz"\n  c: 1', '{"a":{"b":"x y z","c":1}}'],
  [
    'brackets that lose their indentation',
    'a:\n  b: [\n  1,\n2\n]\n  c: |\n    x\nd: 1',
    '{"a":{"b":[1,2],"c":"x\\n"},"d":1}',
  ],
])('reads %s', async (_, text, json) => {
  expect(await read(text)).toBe(json);
});

test.each([
  [' \n', /it is empty/],
  ['# only this\n', /it is empty/],
  ['a: 1\n---\nb: 2', /second YAML document.*f:2:1/s],
  ['a:\n\tb: 1', /tab.*f:2:1/s],
  ['a: "C:\\dir"', /single quotes/],
  ['a: "open\nb: 1', /quote.*f:1:/s],
  ['a: *nowhere', /alias/],
  ['a: &x [*x]', /alias/],
  ['a: !vault x', /starts with !/],
  ['a: !!int x', /!!int/],
  ['a: {{ name }}', /key must be text/],
  ['a:\n\u00a0 b: 1', /no-break space.*f:2:1/s],
  ['- a:\u00a0x\n  b: 1', /no-break space/],
  ['```yaml\na: 1\n```', /Markdown/],
  ['<<: 1', /merge key/],
  ['a: [first(x())[0].y]', /expression in double quotes/],
  ['{\n  "a": 1\n  "b": 2\n}', /expected ','.*f:3:3/s],
  ['{"a": [1,\n', /ends too early.*f:1:10/s],
  ['{\n  // why\n  "a": 1\n}', /no comments.*f:2:3/s],
  ['a: 1\nb\0:\0', /zero byte/],
])('refuses %j', async (text, message) => {
  await expect(parseData(text, 'f')).rejects.toMatchObject({ kind: 'input', message: expect.stringMatching(message) });
});

describe('nesting', () => {
  const SHAPES = {
    JSON: (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`,
    'YAML brackets': (depth) => `${'{a: '.repeat(depth)}x${'}'.repeat(depth)}`,
    'YAML lists': (depth) => `${'- '.repeat(depth)}x`,
    'YAML mappings': (depth) =>
      Array.from({ length: Math.min(depth, 2000) }, (_, i) => `${' '.repeat(i)}a:`).join('\n'),
    aliases: (depth) =>
      Array.from({ length: Math.min(depth, 2000) - 1 }, (_, i) => `- &a${i} [${i ? `*a${i - 1}` : ''}]`).join('\n'),
  };

  test.each(Object.entries(SHAPES))('of %s is read up to the limit and refused past it', async (_, make) => {
    await expect(parseData(make(LIMITS.nesting), 'f')).resolves.toBeDefined();
    for (const depth of [LIMITS.nesting + 1, 100_000]) {
      await expect(parseData(make(depth), 'f')).rejects.toThrow(`limit of ${LIMITS.nesting} levels`);
    }
  });
});

test('a file with millions of values is refused before it is parsed', async () => {
  await expect(parseData(`[${'{},'.repeat(LIMITS.marks)}1]`, 'f')).rejects.toThrow(`limit of ${LIMITS.marks}`);
  await expect(parseData('- a\n'.repeat(LIMITS.yamlMarks), 'f')).rejects.toThrow(`limit of ${LIMITS.yamlMarks}`);
});

test('aliases cannot multiply values or text without bound', async () => {
  const doubling = Array.from({ length: 40 }, (_, i) => `- &a${i + 1} [*a${i}, *a${i}]`);
  await expect(parseData(['- &a0 x', ...doubling].join('\n'), 'f')).rejects.toThrow('aliases expand past the limit');
  await expect(parseData(`- &a ${'x'.repeat(100_000)}\n${'- *a\n'.repeat(1000)}`, 'f')).rejects.toThrow('aliases');
});

test(
  'a file that is missing, a folder or too large is refused by name',
  sandboxed(async (box) => {
    fs.truncateSync(box.write('large', ''), LIMITS.fileBytes + 1);
    await expect(readData(box.path('absent'))).rejects.toThrow(/absent: there is no such file/);
    await expect(readData(box.root)).rejects.toThrow('it is a folder');
    await expect(readData(box.path('large'))).rejects.toThrow('limit of 64 MiB');
  }),
);

testOnUnix('Windows has no /dev/zero')('so is an endless one', async () => {
  await expect(readData('/dev/zero')).rejects.toThrow('limit of 64 MiB');
});

describe('fuzzing', () => {
  const values = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.parse(JSON.stringify({ v: value })));

  test('what a YAML writer wrote is read back', async () => {
    const survives = async (value) => {
      const text = stringify(value, { defaultStringType: 'QUOTE_DOUBLE' });
      expect(JSON.stringify(toPlain((await parseData(text, 'f')).value))).toBe(JSON.stringify(value));
    };
    await fc.assert(fc.asyncProperty(values, survives), FUZZ);
  });

  test('damaged YAML gives valid JSON, or an error with its place', async () => {
    const behaves = async (text) => {
      try {
        const { value, source } = await parseData(text, 'f');
        JSON.parse(stringifyJson(value));
        expect(source.locate(['v', 0], { offset: 3 }).line).toBeGreaterThan(0);
      } catch (error) {
        if (!(error instanceof DscError)) throw error;
        expect(error.message).toMatch(/--> f:\d+:\d+|it is empty/);
      }
    };
    const texts = mutated(
      values.map((value) => stringify(value)),
      `{}[]"',:-?&*!|>#%@<.e0 \n\t\\`,
    );
    await fc.assert(fc.asyncProperty(texts, behaves), { ...FUZZ, numRuns: 2000 });
  });
});
