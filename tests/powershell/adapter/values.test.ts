import fc from 'fast-check';
import { toObject } from '../../../src/base/json';
import { parseJson } from '../../../src/base/json/parser';
import { stringifyJson } from '../../../src/base/json/writer';
import { validateInput } from '../../../src/resources/validation/validate';
import { dscClass, log, useAdapter } from '../../support/classes';

const TYPES = {
  Text: 'string', Texts: 'string[]', Flag: 'bool', Tiny: 'sbyte', Octet: 'byte', Short: 'int16', Whole: 'int',
  Unsigned: 'uint32', Long: 'long', Huge: 'uint64', Big: 'bigint', Real: 'double', Single: 'single', Money: 'decimal',
  Letter: 'char', When: 'datetime', Moment: 'DateTimeOffset', Span: 'timespan', Guid: 'guid', Link: 'uri',
  Release: 'version', Colour: 'Colour', Colours: 'Colour[]', Access: 'Access', Maybe: 'Nullable[int]',
  MaybeColour: 'Nullable[Colour]', Numbers: 'Collections.Generic.List[long]', Grid: 'int[][]', Table: 'hashtable',
  Sorted: 'Collections.Specialized.OrderedDictionary', Counts: 'Collections.Generic.Dictionary[string, int]',
  Anything: 'object', Node: 'Node', Nodes: 'Node[]', Plain: 'Plain', Secret: 'securestring', Login: 'pscredential',
}; // prettier-ignore

const SOURCE = `
enum Colour { Red = 1; Green; Blue }
[Flags()] enum Access { None = 0; Read = 1; Write = 2; Run = 4 }
class Node { [DscProperty()] [string] $Label; [DscProperty()] [Node[]] $Children; [string] $NotDsc = 'x' }
class Plain { [int] $Shown; hidden [int] $Unseen }
${dscClass('Echo', {
  has: [
    ...Object.entries(TYPES).map(([name, type]) => `[${type}] $${name}`),
    "[string] $Preset = 'preset'",
    "[ValidateSet('a', 'b')] [string] $Choice",
    '[ValidateRange(1, 3)] [int[]] $Ranged',
    "[ValidatePattern('^a')] [ValidateLength(2, 3)] [string] $Shaped",
    '[ValidateCount(1, 2)] [string[]] $Few',
  ],
  get: log('ran'),
})}
${dscClass('Odd', { has: ['[object] $Value'], get: '$this.Value = & ([scriptblock]::Create($this.Id))' })}`;

const { box, find, state, logged } = useAdapter((box) => box.module('Values', SOURCE));

async function echo(name, json) {
  const { actualState } = await (await find('Values/Echo')).get(box.context(), toObject({ [name]: parseJson(json) }));
  return stringifyJson(actualState.get(name));
}

test.each([
  ['Text', '"2024-01-02T03:04:05Z"'],
  ['Text', '"007"'],
  ['Text', '1.10', '"1.10"'],
  ['Text', '"a\\u0000\\"\\\\\\r\\n\\t😀"'],
  ['Texts', '"lone"', '["lone"]'],
  ['Texts', '[]'],
  ['Flag', '"False"', 'false'],
  ['Whole', '"5"', '5'],
  ['Whole', '5.0', '5'],
  ['Long', '"2GB"', '2147483648'],
  ['Long', '-9223372036854775808'],
  ['Huge', '18446744073709551615'],
  ['Big', '123456789012345678901234567890'],
  ['Real', '0.1'],
  ['Real', '"NaN"'],
  ['Single', '0.1'],
  ['Money', '0.1234567890123456789012345678'],
  ['Letter', '"é"'],
  ['When', '"2024-02-29T12:00:00"'],
  ['Moment', '"2024-01-02T03:04:05.5-05:30"'],
  ['Span', '"2.1:30"', '"2.01:30:00"'],
  ['Guid', '"{0F8FAD5B-D9CB-469F-A165-70867728950E}"', '"0f8fad5b-d9cb-469f-a165-70867728950e"'],
  ['Link', '"https://Example.com/a b"'],
  ['Release', '1.10', '"1.10"'],
  ['Colour', '"green"', '"Green"'],
  ['Colour', '3', '"Blue"'],
  ['Colour', 'null'],
  ['Access', '["run", "READ"]', '"Read, Run"'],
  ['Access', '3', '"Read, Write"'],
  ['Access', '[]', '"None"'],
  ['Maybe', 'null'],
  ['Maybe', '0'],
  ['MaybeColour', '"red"', '"Red"'],
  ['Numbers', '7', '[7]'],
  ['Grid', '[[1],[],[2,3]]'],
  ['Table', '{"b":[[1]],"Count":null,"Keys":{"__proto__":1.5}}'],
  ['Sorted', '{"z":1,"2":2,"a":3}'],
  ['Counts', '{"a":"1"}', '{"a":1}'],
  ['Anything', '[9007199254740993,{"a":[]}]'],
  ['Node', '{"children":{"label":"leaf"}}', '{"Label":null,"Children":[{"Label":"leaf","Children":null}]}'],
  ['Plain', '{"shown":1}', '{"Shown":1}'],
  ['Secret', '"s3cret"', '{"secureString":"s3cret"}'],
  ['Login', '{"secureObject":{"username":"u","password":"p"}}', '{"UserName":"u","Password":{"secureString":"p"}}'],
  ['Preset', 'null'],
  ['Choice', 'null'],
])('%s takes %s', async (name, given, returned = given) => {
  expect(await echo(name, given)).toBe(returned);
});

test.each([
  ['Text', '["a"]', 'a string, but is an array'],
  ['Flag', '"no"', 'true or false'],
  ['Octet', '256', 'from 0 to 255'],
  ['Whole', '1.5', 'an integer'],
  ['Whole', '""', 'an integer'],
  ['Real', '9007199254740993', '[double]'],
  ['Single', '1e39', '[single]'],
  ['Money', '1e29', '28 digits'],
  ['Letter', '5', 'one character'],
  ['When', '"01/02/2024"', 'a date'],
  ['When', '"2023-02-29"', 'a date'],
  ['Span', '"24:00:00"', 'a time span'],
  ['Span', '30', 'a time span'],
  ['Colour', '"Red, Green"', 'one of Red, Green, Blue'],
  ['Colour', '9', 'one of'],
  ['Access', '8', 'one or more of'],
  ['Numbers', '[1,null]', "'Numbers[1]' of Values/Echo must not be null"],
  ['Table', '{"a":1,"A":2}', 'keys ignore case'],
  ['Nodes', '[{"Children":[{"Lable":"x"}]}]', "'Nodes[0].Children[0].Lable'. Did you mean 'Label'?"],
  ['Login', '{"username":"u"}', "'password'"],
  ['Login', '{"UserName":"u","Password":"<secureValue>"}', "'Login.password' of Values/Echo must be the secret itself"],
  ['Text', '"pwd=<secureValue>;"', 'the secret itself'],
  ['Choice', '"c"', 'one of a, b'],
  ['Ranged', '[1,4]', "'Ranged[1]' of Values/Echo must be at least 1 and at most 3"],
  ['Shaped', '"ba"', 'match the pattern ^a'],
  ['Shaped', '"abcd"', '2 to 3 characters'],
  ['Few', '[]', '1 to 2 items'],
  ['PsDscRunAsCredential', '"ann"', 'must be a credential'],
  ['PsDscRunAsCredential', '{"username":"root\\u0000x"}', 'holds a NUL'],
])('%s refuses %s before the class runs', async (name, given, message) => {
  await expect(echo(name, given)).rejects.toThrow(message);
  expect(logged()).toEqual([]);
});

test('an omitted property keeps its default, and a date keeps its instant', async () => {
  const { Preset, When } = await state('Values/Echo', { When: '2024-06-01T00:30:00+09:00' });
  expect([Preset, Date.parse(When)]).toEqual(['preset', Date.UTC(2024, 4, 31, 15, 30)]);
});

test('a secret stays one when conversion changes its spelling', async () => {
  const context = box.context();
  const Guid = { secureString: '0F8FAD5B-D9CB-469F-A165-70867728950E' };
  const result = await state('Values/Echo', { Guid }, { context });
  expect(context.secrets.redactText(result.Guid)).toBe('<secureValue>');
});

test('any valid instance comes back as it went in, fits the schema, and can be given again', async () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 12 });
  const integer = (bits, signed) =>
    fc
      .bigInt(signed ? -(2n ** (bits - 1n)) : 0n, 2n ** (signed ? bits - 1n : bits) - 1n)
      .map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value));
  const colour = fc.constantFrom('Red', 'Green', 'Blue');
  const { node, data } = fc.letrec((tie) => ({
    node: fc.record({
      Label: text,
      Children: fc.oneof({ maxDepth: 3 }, fc.constant(null), fc.array(tie('node'), { maxLength: 2 })),
    }),
    data: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.boolean(),
      fc.constant(null),
      integer(64n, true),
      fc.array(tie('data'), { maxLength: 3 }),
      tie('table'),
    ),
    table: fc.dictionary(fc.stringMatching(/^[a-z0-9 $"]{0,6}$/), tie('data'), { maxKeys: 3 }),
  }));
  const instance = fc.record({
    Text: text, Texts: fc.array(text), Flag: fc.boolean(), Tiny: integer(8n, true), Octet: integer(8n), Short: integer(16n, true),
    Whole: integer(32n, true), Unsigned: integer(32n), Long: integer(64n, true), Huge: integer(64n),
    Real: fc.double({ min: -1e14, max: 1e14, noNaN: true }).map((value) => value + 0 || 0), Guid: fc.uuid(),
    Release: fc.array(fc.nat(), { minLength: 2, maxLength: 4 }).map((parts) => parts.join('.')),
    Colour: colour, Colours: fc.array(colour), Access: fc.subarray(['Read', 'Write', 'Run']).map((names) => names.join(', ') || 'None'),
    Maybe: fc.option(fc.integer()), Numbers: fc.array(integer(64n, true)), Table: fc.record({ key: data }), Anything: data,
    Nodes: fc.array(node, { maxLength: 2 }),
  }); // prettier-ignore
  const schema = await (await find('Values/Echo')).schema(box.context());
  await fc.assert(
    fc.asyncProperty(instance, async (given) => {
      const returned = await state('Values/Echo', given);
      for (const [name, value] of Object.entries(given)) expect(returned[name]).toEqual(value);
      expect(await validateInput('Values/Echo', schema, toObject({ Id: 'x', ...given }))).toEqual([]);
      expect(await state('Values/Echo', returned)).toEqual(returned);
    }),
    { seed: 20261221, numRuns: 60 },
  );
});

describe('what a class returns', () => {
  const output = async (Id) => (await state('Values/Odd', { Id })).Value;

  test('a loop is cut where it closes', async () => {
    expect(await output('$t = @{ n = 1 }; $t.self = $t; $t')).toEqual({ n: 1, self: '<circular reference>' });
  });

  test('a .NET object is opened one level', async () => {
    const folder = await output('[IO.DirectoryInfo]::new($env:SANDBOX)');
    expect([folder.FullName, typeof folder.Parent]).toEqual([box.root, 'string']);
  });

  test('custom objects, tuples and bytes are data', async () => {
    const made = '[pscustomobject] @{ b = [Tuple]::Create(1, "x"); a = [byte[]] (1, 2) }';
    expect(await output(made)).toEqual({ b: [1, 'x'], a: [1, 2] });
  });

  test('numbers are written alike in every culture', async () => {
    const made = `[cultureinfo]::CurrentCulture = 'sv-SE'; @(-1, -5000000000, -1.5, -2.5d, [bigint] -7, [int[]] -8)`;
    expect(await output(made)).toEqual([-1, -5000000000, -1.5, -2.5, -7, [-8]]);
    expect(await output(`[cultureinfo]::CurrentCulture = 'sv-SE'; -3`)).toBe(-3);
  });

  test('keys and texts are escaped, and missing items stay null', async () => {
    const made = `$texts = [string[]]::new(2); $texts[0] = '{0}"'; @{ 'a"{b}' = $texts; e = [DayOfWeek]::Monday; z = @() }`;
    expect(await output(made)).toEqual({ 'a"{b}': ['{0}"', null], e: 'Monday', z: [] });
  });

  test('a value that never ends names its property', async () => {
    const endless = '$t = @{}; $t.all = [Linq.Enumerable]::Repeat(1, [int]::MaxValue).GetEnumerator(); $t';
    await expect(output(endless)).rejects.toThrow("'Value' holds more than the limit");
    const deep = '$t = 1; foreach ($i in 1..300) { $t = @{ t = $t } }; $t';
    await expect(output(deep)).rejects.toThrow("'Value' holds more than the limit");
  });
});
