import fc from 'fast-check';
import { stripVTControlCharacters } from 'node:util';
import { toJson } from '../../../src/base/json';
import { parseData } from '../../../src/base/json/data';
import { parseJson } from '../../../src/base/json/parser';
import { stringifyJson } from '../../../src/base/json/writer';
import { printJson } from '../../../src/cli/output/print';
import { formatTable } from '../../../src/cli/output/table';
import { paintUnlessRefused, PLAIN } from '../../../src/cli/output/terminal';
import { formatYaml } from '../../../src/cli/output/yaml';

function formatJson(value, indent, paint) {
  const pieces = [];
  printJson(value, indent, paint, (piece) => pieces.push(piece));
  return pieces.join('');
}

const colour = paintUnlessRefused({ platform: 'linux', env: {}, cwd: '/' });

test('YAML keeps key order and exact numbers, and quotes what would be misread', () => {
  const value = parseJson(
    '{"b":[1.0,9007199254740993,{"x":null}],"2":"yes","1":"007","<<":{},"text":"a\\nb\\n","e":[]}',
  );
  const lines = [
    'b:',
    '- 1.0',
    '- 9007199254740993',
    '- x: null',
    "'2': 'yes'",
    "'1': '007'",
    "'<<': {}",
    'text: |',
    '  a',
    '  b',
    'e: []',
  ];
  expect(formatYaml(value)).toBe(`${lines.join('\n')}\n`);
});

test('a value that occurs twice is written twice', () => {
  const shared = toJson({ a: 1 });
  expect(formatYaml([shared, shared])).toBe('- a: 1\n- a: 1\n');
});

test('whatever is printed reads back the same, with colour or without, and cannot act on a terminal', async () => {
  const pieces = [
    '\n',
    '\r',
    '\t',
    ' ',
    ': ',
    ' #',
    '- ',
    '"',
    "'",
    '\\',
    '\x1b[2J',
    '\x9b',
    '\x85',
    '\u2028',
    '\ufeff',
    '<<',
    '---',
    'null',
    '1',
    '.',
    'é',
    '😀',
    'a',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(''));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        text,
        text,
        fc.boolean(),
        fc.integer(),
        fc.bigInt(2n ** 53n, 2n ** 64n - 1n),
        fc.constantFrom(null, 0.25),
      ),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(text, tie('value')), { maxLength: 3 }).map((pairs) => new Map(pairs)),
    ),
  }));
  const property = fc.asyncProperty(value, async (inner) => {
    const given = toJson({ state: inner as never });
    for (const format of [(paint) => formatYaml(given, paint), (paint) => formatJson(given, 2, paint)]) {
      const printed = format(PLAIN);
      expect(printed).not.toMatch(/[^\P{Cc}\n\t]/u);
      expect(stringifyJson((await parseData(printed, 'printed')).value)).toBe(stringifyJson(given));
      expect(stripVTControlCharacters(format(colour))).toBe(printed);
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 400 });
});

test('keys, text and other values each have a colour', () => {
  for (const printed of [formatYaml({ key: 'text', n: 1 }, colour), formatJson({ key: 'text', n: 1 }, 0, colour)]) {
    expect(printed.replaceAll('"', '')).toContain(`${colour('key', 'blue')}:`);
    expect(printed.replaceAll('"', '')).toContain(colour('text', 'green'));
    expect(printed).toContain(colour('1', 'yellow'));
  }
});

test('a table lines up wide characters, keeps a cell on one line and is cut to width', () => {
  const rows = [
    ['日本', 'one\ntwo \x1b[2J'],
    ['abcde', null],
  ];
  const columns = { Name: (row) => row[0], Note: (row) => row[1] };
  expect(formatTable(rows, columns, PLAIN)).toBe(`Name   Note\n${'-'.repeat(24)}\n日本   one two \\u001b[2J\nabcde\n`);
  expect(formatTable(rows, columns, PLAIN, 12)).toBe('Name   Note\n------------\n日本   one …\nabcde\n');
});
