import fc from 'fast-check';
import { MofError, parseMof } from '../../../src/powershell/modules/reading/mof';

const SCHEMA = String.raw`#pragma namespace("\\\\.\\root")
/* A block
   comment */
[ClassVersion("1.0"), FriendlyName("Share") : Amended]
CLASS X_Share : OMI_BaseResource {
  [Key, Description("Under C:\Data, " // split
                    "a \"share\"\x21")] string Name;
  [Write, ValueMap{1, 2,}] UInt8 Levels[] = {1};
  [Read(false)] String[] Notes;
  char16 Mark = 'x';
}`;

test('reads qualifiers, arrays, comments, escapes and joined strings', () => {
  const [share] = parseMof(SCHEMA);
  expect([share.name, share.base, share.qualifiers.get('friendlyname')]).toEqual([
    'X_Share',
    'OMI_BaseResource',
    ['Share'],
  ]);
  expect(
    share.properties.map((each) => [each.name, each.type, each.isArray, Object.fromEntries(each.qualifiers)]),
  ).toEqual([
    ['Name', 'string', false, { key: ['true'], description: [String.raw`Under C:\Data, a "share"!`] }],
    ['Levels', 'UInt8', true, { write: ['true'], valuemap: ['1', '2'] }],
    ['Notes', 'String', true, { read: ['false'] }],
    ['Mark', 'char16', false, {}],
  ]);
});

test.each([
  ['class A { string B }', "';'", 19],
  ['class A { [Description("x)] string B; };', 'no end', 23],
  ['instance of A {};', "'class'", 0],
  ['class A {', 'The file ends', 9],
])('points at the fault of %s', (text, message, offset) => {
  expect(() => parseMof(text)).toThrow(expect.objectContaining({ message: expect.stringContaining(message), offset }));
});

test('what is printed is read back', () => {
  const name = fc.stringMatching(/^[A-Za-z_]\w{0,8}$/);
  const property = fc.record({ name, isArray: fc.boolean(), description: fc.string({ unit: 'grapheme' }) });
  const gap = fc.constantFrom(' ', '\r\n', ' /* ; */ ', ' // "\n');
  fc.assert(
    fc.property(fc.array(property), gap, (properties, _) => {
      const quote = (text) => `"${text.replace(/["\\]/g, '\\$&')}"`;
      const lines = properties.map(
        (p) => `[${_}Description${_}(${quote(p.description)})]${_}string${_}${p.name}${p.isArray ? '[]' : ''}${_};`,
      );
      const [read] = parseMof(`class${_}A${_}{${lines.join(_)}}${_};`);
      expect(
        read.properties.map(({ name, isArray, qualifiers }) => ({
          name,
          isArray,
          description: qualifiers.get('description')[0],
        })),
      ).toEqual(properties);
    }),
    { seed: 21 },
  );
});

test('a damaged schema gives classes or a syntax error within the text', () => {
  const place = fc.nat(SCHEMA.length);
  fc.assert(
    fc.property(
      place,
      place,
      fc.string({ unit: fc.constantFrom(...'[]{}()"\\/*;:,=\'a1 \n') }),
      (from, to, inserted) => {
        const text = SCHEMA.slice(0, from) + inserted + SCHEMA.slice(to);
        try {
          return Array.isArray(parseMof(text));
        } catch (error) {
          return error instanceof MofError && error.offset <= text.length;
        }
      },
    ),
    { seed: 22, numRuns: 3000 },
  );
});
