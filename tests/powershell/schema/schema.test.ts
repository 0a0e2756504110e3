import Ajv from 'ajv/dist/2020';
import { toObject, toPlain } from '../../../src/base/json';
import { stringifyJson } from '../../../src/base/json/writer';
import { dscClass, useAdapter } from '../../support/classes';

const LOGIN = { username: 'u', password: 'p' };

/** A declaration, values that it takes, and values that it does not. */
const ROWS: [string, unknown[], unknown[]][] = [
  ['[string]', ['', null], [{}]],
  ['[System.Boolean]', [true], ['maybe']],
  ['[sbyte]', [-128, 127], [128, 0.5]],
  ['[uint32]', [4294967295], [-1]],
  ['[double]', [1.5, 2], ['much']],
  ['[char]', ['x'], ['xy']],
  ['[timespan]', ['1.02:03:04.5', '-00:30:00'], ['soon']],
  ['[version]', ['1.2', '1.2.3.4'], ['1', 'v1.0']],
  ['[Nullable[Day]]', ['Mon', null], ['Sun']],
  ['[Day[]]', [[], ['Tue']], [['Sun']]],
  ['[Right]', ['Read', 'Read, write', ['Write']], ['Run', 'Read, Run']],
  [
    '[Node]',
    [{ Port: 1, Next: { Port: 2, Next: null } }],
    [
      { Port: 1, Next: { Port: 65536 } },
      { Port: 1, Other: 1 },
    ],
  ],
  ['[Collections.Generic.Dictionary[string, byte]]', [{ a: 1 }], [{ a: 256 }]],
  ['[object]', [1, [null], { a: 'b' }], []],
  ['[securestring]', ['s', { secureString: 's' }], [{ other: 's' }]],
  [
    '[pscredential]',
    [LOGIN, { UserName: 'u', Password: { secureString: 'p' } }, { secureObject: LOGIN }],
    ['u', { username: 'u' }],
  ],
  ["[ValidateSet('a', 'b')] [string[]]", [['b']], [['c']]],
  ['[ValidateSet(1, 2)] [int]', [2], [3]],
  ["[ValidateSet('mon')] [Day]", ['Mon'], ['Tue']],
  ['[ValidateRange(-5, 300)] [byte]', [0, 255], [-1, 256]],
  ["[ValidateRange('Positive')] [double]", [0.1], [0]],
  ['[ValidateLength(2, 3)] [string]', ['ab'], ['a', 'abcd']],
  ['[ValidateCount(1, 2)] [int[]]', [[1]], [[], [1, 2, 3]]],
  ["[ValidatePattern('^[a-f]+$')] [string]", ['aF'], ['g']],
  ['[ValidateNotNullOrEmpty()] [string]', ['a'], ['']],
];

const { box, find } = useAdapter((box) => {
  const prelude = `enum Day { Mon; Tue }\n[Flags()] enum Right { Read = 1; Write = 2 }
    class Node { [DscProperty(Mandatory)] [uint16] $Port; [DscProperty()] [Node] $Next }\n`;
  box.module('Shapes', prelude + dscClass('All', { has: ROWS.map(([declaration], i) => `${declaration} $P${i}`) }));
  const has = [
    '[DscProperty(Mandatory)] [uint64] $Big = 7',
    '[DscProperty(NotConfigurable)] [string] $Seen',
    '[pscredential[]] $Logins',
  ];
  box.module('Marks', dscClass('Thing', { has }));
  box.module('Open', '[DscResource()] class Thing : Elsewhere { [DscProperty(Key)] [string] $Id }');
});

const schemaOf = async (type) => (await find(type)).schema(box.context());

test.each(ROWS.map((row, i) => [...row, `P${i}`] as const))(
  '%s: the schema and the adapter agree',
  async (_type, good, bad, name) => {
    const resource = await find('Shapes/All');
    const ajv = new Ajv({ validateFormats: false, allowUnionTypes: true, keywords: ['x-dsc-key'] });
    const validate = ajv.compile(toPlain(await schemaOf('Shapes/All')) as object);
    for (const value of [...good, ...bad]) {
      const input = { Id: 'x', [name]: value };
      const faults = await resource.check(box.context(), toObject(input as never), { operation: 'set' });
      const isGood = good.includes(value);
      expect([value, validate(input), !faults.some(({ severity }) => severity === 'error')]).toEqual([
        value,
        isGood,
        isGood,
      ]);
    }
  },
);

test('marks keys, required, read-only and secret properties, and keeps 64-bit bounds exact', async () => {
  const schema = await schemaOf('Marks/Thing');
  expect(toPlain(schema)).toMatchObject({
    required: ['Id', 'Big'],
    additionalProperties: false,
    properties: {
      Id: { type: 'string', 'x-dsc-key': true },
      Big: { default: 7 },
      Seen: { readOnly: true },
      Logins: { writeOnly: true },
    },
  });
  expect(stringifyJson(schema)).toContain('"maximum":18446744073709551615');
});

test('is open where a base class is unknown', async () => {
  expect(toPlain(await schemaOf('Open/Thing'))).toMatchObject({ additionalProperties: true });
});
