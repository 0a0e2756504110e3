import { listCapabilities } from '../../../src/powershell/modules/entry';
import { dscClass } from '../../support/classes';
import { byName, namesOf, useModules } from '../../support/modules';

const { read, resource } = useModules();

const propertyOf = async (declaration, prelude = '') =>
  (await resource(prelude + dscClass('Thing', { has: [declaration] }))).properties[1];
const STUB = 'throw [System.NotImplementedException]::new("later")';

describe('properties', () => {
  const int32 = { kind: 'int32' };
  test.each([
    ['[SYSTEM.BOOLEAN]', { kind: 'bool' }],
    ['[ulong]', { kind: 'uint64' }],
    ['[Management.Automation.PSCredential]', { kind: 'pscredential' }],
    ['[System.Nullable[System.Int32]]', { kind: 'nullable', inner: int32 }],
    ['[List[int[]]]', { kind: 'array', item: { kind: 'array', item: int32 } }],
    ['[Dictionary[[string], [int]]]', { kind: 'hashtable', value: int32 }],
    ['[array]', { kind: 'array', item: { kind: 'any' } }],
    ['', { kind: 'any' }],
    ['[ipaddress]', { kind: 'unknown', name: 'ipaddress' }],
  ])('the type %s', async (written, type) => {
    expect((await propertyOf(`${written} $P`, 'using namespace System.Collections.Generic\n')).type).toEqual(type);
  });

  test.each([
    ["[string] $P = 'a'", '"a"'],
    ['[string] $P = 5', '"5"'],
    ['[int] $P = 2kb', '2048'],
    ['[uint64] $P = [uint64]::MaxValue', '18446744073709551615'],
    ['[double] $P = -1.5', '-1.5'],
    ['[Mode] $P = [mode]::fast', '"Fast"'],
    ["[Mode[]] $P = 'slow'", '["Slow"]'],
    ["[hashtable] $P = @{ b = 1; a = 'x', $null }", '{"a":["x",null],"b":1}'],
    ['[string] $P = $env:USER', undefined],
    ['[int] $P = 1.5', '2'],
    ['[string] $P = 1.10', '"1.1"'],
    ["[int] $P = [int]'1' + 2", '3'],
    ["[timespan] $P = '1:2'", '"01:02:00"'],
    ["[int] $P = 'many'", undefined],
    ["[string] $P = 'a' * 2gb", undefined],
    ['[string] $P = [Environment]::MachineName', undefined],
    ["[object] $P = [IO.StreamWriter] 'made'", undefined],
    ['[string] $P = $null', undefined],
    ['[string] $P = "in $folder"', undefined],
    ["[string] $P = 'a'.ToUpper()", undefined],
    ['[guid] $P = [guid]::NewGuid()', undefined],
    ['[int[]] $P = 1..3', undefined],
    ["[string[]] ${P} =\n 'a', # first\n 'b' # last", '["a","b"]'],
    ["[securestring] $P = 'hunter2'", undefined],
  ])('the default of %s', async (declaration, json) => {
    expect(await propertyOf(declaration, 'enum Mode { Slow; Fast }\n')).toMatchObject({
      defaultJson: json,
      hasDefault: true,
    });
  });

  test.each([
    ["ValidateSet('a', 1, IgnoreCase = $false)", { set: ['a', '1'], setIsCaseSensitive: true }],
    ['ValidateRange(-1, [int]::MaxValue)', { range: { min: '-1', max: '2147483647' } }],
    ["ValidateRange('Positive')", { range: { min: '0', minExclusive: true } }],
    ['System.Management.Automation.ValidateLengthAttribute(1,\n 3)', { length: { min: 1, max: 3 } }],
    ["ValidatePattern('^a', Options = 'Multiline')", { pattern: '(?m)^a', patternIsCaseSensitive: true }],
    ['ValidateSet(1.0, 2.50)', { set: ['1', '2.5'] }],
    ["ValidatePattern('^a', Options = 1)", { pattern: '^a' }],
    ["ValidateRange('a', 'c')", undefined],
    ['ValidateNotNullOrEmpty()', { notNull: true, notEmpty: true }],
    ['AllowEmptyString()', undefined],
    ['ValidateSet([Management.Automation.IValidateSetValuesGenerator], ErrorMessage = ")]")', undefined],
  ])('the constraint %s', async (attribute, constraints) => {
    expect((await propertyOf(`[${attribute}] [string] $P`)).constraints).toEqual(constraints);
  });

  test('come from the bases first, and are only those that are marked and not static', async () => {
    const { properties } = await resource(`
      class Root : System.Object { [DscProperty(KEY = $true)] [string] $Id; [DscProperty()] [string] $Again; [string] $Plain }
      [dscresource()] class Leaf : root, IComparable {
        [DscProperty(Mandatory, Key = $false)] hidden [int] $Own
        [DscProperty(NotConfigurable)] [bool] $Again
        [DscProperty()] static [int] $Shared
        [Leaf] Get() { return $this } [bool] Test() { return $true } Set() { } [int] CompareTo($other) { return 0 }
      }`);
    expect(properties.map((each) => [each.name, each.type.kind, each.key, each.mandatory, each.readOnly])).toEqual([
      ['Id', 'string', true, false, false],
      ['Again', 'bool', false, false, true],
      ['Own', 'int32', false, true, false],
    ]);
  });

  test('bring their enums and classes along, from .NET and in loops too', async () => {
    const { enums, classes } = await resource(`using namespace System.IO
      [Flags()] enum Right { Read = 0x1; Write; All = 1 -bor 2; More }
      class Node { [Node[]] $Children; [Right] $Right; hidden [int] $Secret }
      class Unused { }
      ${dscClass('Thing', { has: ['[Node] $Tree', '[FileAccess] $Access'] })}`);
    expect(Object.keys(classes)).toEqual(['Node']);
    expect(namesOf(classes.Node.properties)).toEqual(['Children', 'Right']);
    expect(enums.Right).toEqual({
      name: 'Right',
      flags: true,
      members: [
        { name: 'Read', value: '1' },
        { name: 'Write', value: '2' },
        { name: 'All', value: '3' },
        { name: 'More', value: '4' },
      ],
    });
    expect(namesOf(enums['System.IO.FileAccess'].members)).toEqual(['Read', 'Write', 'ReadWrite']);
  });

  test('keep the word that is hidden from the parser', async () => {
    const { name, properties } = await resource(
      dscClass('Configuration', { has: ["[string] $CONFIGURATION = 'configuration x'"] }),
    );
    expect([name, properties[1].name, properties[1].defaultJson]).toEqual([
      'Configuration',
      'CONFIGURATION',
      '"configuration x"',
    ]);
  });
});

describe('help', () => {
  test('comes from the help of the class or of its base, or from the comment of a property', async () => {
    const source = `# Copyright.

      # .PARAMETER Inherited
      #   From the base.
      class Root { [DscProperty()] [int] $Inherited }
      <#
        .DESCRIPTION
          At length.
        .Synopsis
          In short,
          on two lines.

          And more.
        .PARAMETER id
          The key.
      #>
      ${dscClass('Thing : Root', {
        get: 'return $this',
        more: `#region Properties
          # Above,
          # twice.
          [DscProperty()] [int] $Above # Behind.
          [DscProperty()] [int] $None
          # Far off.

          [DscProperty()] [int] $Far
          [DscProperty()]
          # Between.
          [int] $Between`,
      }).replace('[Thing : Root]', '[Thing]')}`;
    for (const text of [source, source.replaceAll('\n', '\r\n')]) {
      const { description, properties } = await resource(text);
      expect(description).toBe('In short, on two lines.\n\nAnd more.');
      expect(properties.map((each) => each.description)).toEqual([
        'From the base.',
        'The key.',
        'Above, twice.',
        undefined,
        undefined,
        'Between.',
      ]);
    }
  });

  test('is never taken from a string that looks like a comment', async () => {
    const thing = await resource(`$text = '\n# Not help.'\n${dscClass('Thing')}`);
    expect(thing.description).toBeUndefined();
  });

  test('may stand at the top of the body', async () => {
    const thing = await resource(dscClass('Thing').replace('{', '{\n<#\n.SYNOPSIS\nInside.\n.PARAMETER Other\nx\n#>'));
    expect([thing.description, thing.properties[0].description]).toEqual(['Inside.', undefined]);
  });
});

describe('operations', () => {
  const usual = { get: 'instance', test: 'instance', set: 'instance' };
  test.each([
    ['static [T] Get([T] $i) { return $i }', { get: 'static' }],
    ['static [T] Get([string] $name) { return $null }', {}],
    ['static [Tuple[bool, T, string[]]] Test([T] $i) { return $null }', { test: 'static' }],
    ['static [bool] Test([T] $i) { return $true }', {}],
    ['static [System.Tuple[T, string[]]] Set([T] $i) { return $null }', { set: 'static' }],
    ['static [T] Set([T] $i, [Boolean] $WhatIf) { return $i }', { set: 'static-what-if' }],
    ['static [void] Set([T] $i, [bool] $force) { }', {}],
    ['static [void] Set([T] $i, [string] $whatIf) { }', {}],
    [`static [void] Set([T] $i) { ${STUB} }`, {}],
    ['hidden static [void] # c\n Delete (\n [T] <# the one #> $i\n)\n{ }', { delete: 'static' }],
    [`[void] Delete() { if ($this.Id) { ${STUB} } }`, { delete: 'instance' }],
    [`[void] Delete() {\n # Later.\n ${STUB} }`, {}],
    ['T() { } T([int] $a = (1), $b) : base() { }', {}],
    ['static [void] Delete([T] $i) { }', { delete: 'static' }],
    ['[void] delete() { } [string] WhatIf() { return "" }', { delete: 'instance', whatIf: true }],
    ['[T[]] Export() { return @() }', { export: 'instance' }],
    ['static [T[]] Export([bool] $all) { return @() }', {}],
    ['static [T[]] Export([hashtable] $f) { return @() }', { filteredExport: { call: 'static', takes: 'hashtable' } }],
  ])('%s', async (more, operations) => {
    expect((await resource(dscClass('T', { more }))).operations).toEqual({ ...usual, ...operations });
  });

  test('are inherited, unless a stub overrides them', async () => {
    const heir =
      await resource(`${dscClass('Root', { has: ['[bool] $_exist'], more: 'static [Root[]] Export() { return @() } [void] Delete() { }' })}
      [DscResource()] class Heir : Root { [void] Delete() { ${STUB} } }`);
    expect(listCapabilities(heir)).toEqual(['get', 'set', 'setHandlesExist', 'test', 'export']);
  });

  test('are narrowed by a table of capabilities, and not by a list', async () => {
    const source = ['A', 'B']
      .map((name) => dscClass(name, { more: `static [void] Set([${name}] $i, [bool] $whatIf) { }` }))
      .join('');
    const capabilities = async (declared) =>
      (await read(source, `PrivateData = @{ PSData = @{ DscCapabilities = ${declared} } }`)).resources.map(
        listCapabilities,
      );
    const all = ['get', 'set', 'setWhatIf', 'test'];
    expect(await capabilities("@{ a = 'Get', 'Set', 'Export' }")).toEqual([['get', 'set'], all]);
    expect(await capabilities("@('get')")).toEqual([all, all]);
  });

  test('are taken from the list where the base is nowhere, and the class is open', async () => {
    const source = 'using module Absent\n[DscResource()] class Thing : Elsewhere { [DscProperty(Key)] [Shade] $Shade }';
    const { resources, problems } = await read(
      source,
      "PrivateData = @{ PSData = @{ DscCapabilities = 'get', 'export' } }",
    );
    expect([resources[0].open, listCapabilities(resources[0])]).toEqual([true, ['get', 'export']]);
    expect(problems.map(({ severity, message }) => [severity, /Absent|Elsewhere|Shade/.exec(message)[0]])).toEqual(
      ['Absent', 'Elsewhere', 'Shade'].map((name) => ['warning', name]),
    );
    expect((await read(source)).resources[0].operations).toEqual(usual);
  });
});

test('reports what PowerShell would refuse, each at its line', async () => {
  const { problems, resources } = await read(
    '[DscResource()]\nclass Thing {\n[DscProperty()] [string] $Id\n[Thing] Get() { return $this }\n[string] Test() { return "" }\n}',
  );
  expect(problems.map(({ rule, position }) => [rule, position.line])).toEqual([
    ['no-key', 1],
    ['method-shape', 5],
    ['missing-method', 1],
  ]);
  expect(byName(resources).Thing.properties).toHaveLength(1);
});
