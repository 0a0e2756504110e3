import { parseData } from '../../../src/base/json/data';
import { toPlain } from '../../../src/base/json';
import { dscClass, log, useAdapter } from '../../support/classes';

const PLAN = { whatIf: true, pretest: true };
const APPLY = { pretest: true };
const ITEM = '"$env:SANDBOX/item"';

const present = (name, declaration, more = '') =>
  dscClass(name, {
    has: [declaration, '[string] $Mode'],
    get: `$this.Mode = '644'; $this.${/\$(\w+)/.exec(declaration)[1]} = 'Present'`,
    more,
  });

const SOURCE = [
  'enum Ensure { Absent; Present }; enum Counted { Present = 1; Absent }',
  'class Reason { [DscProperty()] [string] $Code }',
  present('First', '[Ensure] $Ensure'),
  present('Stated', "[string] $Ensure = 'Absent'"),
  present('Exists', '[bool] $_exist'),
  present('Computed', "[Ensure] $Ensure = 'Ab'.Trim() + 'sent'"),
  present('Built', '[Ensure] $Ensure', "Built() { $this.Ensure = 'Present' }"),
  present('FromOne', '[Counted] $Ensure'),
  dscClass('Mixed', {
    has: ['[string] $Text', '[bool] $Enabled', '[int] $Size', "[string] $Owner = 'root'", '[string] $Note'],
    get: "return [Mixed] @{ Text = 'old'; Enabled = $true; Size = 3; Owner = 'bob' }",
  }),
  dscClass('Reasoned', {
    has: ['[string] $Text', '[string] $Mode', '[bool] $Force', '[Reason[]] $Reasons'],
    get: "return [Reasoned] @{ Id = $this.Id; Text = 'old'; Mode = '0600'; Reasons = [Reason] @{ Code = 'R:R:Text' } }",
  }),
  dscClass('Brittle', {
    has: ["[Ensure] $Ensure = 'Present'", '[string] $Mode'],
    get: `$null = Get-Item ${ITEM}; $this.Ensure = 'Present'`,
    test: `return (Test-Path ${ITEM}) -eq ($this.Ensure -eq 'Present')`,
    set: `if ($this.Ensure -eq 'Present') { New-Item ${ITEM} } else { Remove-Item ${ITEM} }`,
  }),
  dscClass('Spelt', { has: ['[string] $Text', '[string[]] $List', '[int] $Count'] }),
  dscClass('Setter', { has: ['[string] $Seen'], get: '$this.Seen = $env:MADE', set: "$env:MADE = 'yes'" }),
].join('\n');

const { box, run, find, state, logged } = useAdapter((box) => {
  box.module('M', SOURCE);
  const note = (method) =>
    log(`${method} $env:ADDED $($env:PATH.EndsWith(':/extra')) $($global:PWD.Path -eq $env:SANDBOX)`);
  const loading = "$env:ADDED = 'loaded'; $env:PATH += ':/extra'; Set-Location /\n";
  box.module('Loads', loading + dscClass('Thing', { test: `${note('test')}; return $false`, set: note('set') }));
  box.module('Other', dscClass('Thing', { has: ['[string] $Seen'], get: '$this.Seen = "<$env:ADDED>"' }));
});

const warnings = () => box.traces.filter((line) => line.includes('was left out'));

test.each([
  ['First', 'Ensure', 'Absent'],
  ['Stated', 'Ensure', 'Absent'],
  ['Computed', 'Ensure', 'Absent'],
  ['Exists', '_exist', false],
])('an omitted property by which %s removes is planned so, and warned of', async (name, property, value) => {
  const planned = await run('set', `M/${name}`, { Id: 'a', Mode: '600' }, PLAN);
  expect(planned).toMatchObject({ afterState: { [property]: value }, changedProperties: [property] });
  expect(warnings()).toEqual([expect.stringContaining(`${property} was left out: M/${name} then takes`)]);
});

test.each([['Built'], ['FromOne']])('%s removes nothing when Ensure is omitted', async (name) => {
  const planned = await run('set', `M/${name}`, { Id: 'a', Mode: '600' }, PLAN);
  expect([planned.afterState.Ensure, planned.changedProperties, warnings()]).toEqual(['Present', ['Mode'], []]);
});

test('null for an enum is the same as leaving it out', async () => {
  expect((await run('set', 'M/First', { Id: 'a', Ensure: null }, PLAN)).afterState.Ensure).toBe('Absent');
});

test('defaults and switches count beside a given difference; a mere zero and an empty text do not', async () => {
  const { afterState, changedProperties } = await run('set', 'M/Mixed', { Text: 'new', Note: '' }, PLAN);
  expect(changedProperties).toEqual(['Text', 'Enabled', 'Owner']);
  expect(afterState).toMatchObject({ Enabled: false, Size: 3, Owner: 'root' });
  const alone = await run('test', 'M/Mixed', { Text: 'old', Enabled: true, Owner: 'bob' });
  expect(alone.differingProperties).toEqual(['Size']);
});

test('reasons tell which properties a class has looked at', async () => {
  const differing = async (Mode) =>
    (await run('test', 'M/Reasoned', { Id: 'a', Text: 'new', Mode, Force: true })).differingProperties;
  expect([await differing('600'), await differing('644')]).toEqual([['Text'], ['Text', 'Mode']]);
});

test('a Get that throws for what is absent stops neither a creation nor a removal', async () => {
  for (const Ensure of ['Present', 'Absent']) {
    expect((await run('set', 'M/Brittle', { Id: 'a', Ensure }, PLAN)).changedProperties).toEqual(['Ensure']);
    expect(await run('set', 'M/Brittle', { Id: 'a', Ensure }, APPLY)).toMatchObject({
      afterState: { Id: 'a', Ensure },
      changedProperties: ['Ensure'],
    });
    expect(box.exists('item')).toBe(Ensure === 'Present');
  }
  expect(box.traces[0]).toContain('warn: The state is not known, since Get() of M/Brittle failed');
  await expect(state('M/Brittle')).rejects.toThrow('Get() of M/Brittle failed');
});

test('what is removed is not said to get its other properties', async () => {
  box.write('item', '');
  const input = { Id: 'a', Ensure: 'Absent', Mode: '600' };
  expect((await run('set', 'M/First', input, PLAN)).afterState.Mode).toBe('644');
  expect(await run('set', 'M/Brittle', input, APPLY)).toMatchObject({
    afterState: { Id: 'a', Ensure: 'Absent', Mode: null },
    changedProperties: ['Ensure'],
  });
});

test('a class that breaks off is refused for its syntax error, and not for what it then lacks', async () => {
  box.module('Torn', dscClass('Thing').replace('class Thing {', 'class Thing { {{'));
  await expect(state('Torn/Thing')).rejects.toThrow(/^The module Torn has a syntax error: Missing closing/);
});

test('a number for a string keeps its spelling, and stays a number for a number', async () => {
  const { value } = await parseData('{Id: &n +15550100, Text: *n, List: [0o644, 0x1F, .5, 7], Count: 0x10}', 'input');
  const { actualState } = (await (await find('M/Spelt')).get(box.context(), value)) as never as { actualState };
  expect(toPlain(actualState)).toEqual({
    Id: '+15550100',
    Text: '+15550100',
    List: ['0o644', '0x1F', '.5', '7'],
    Count: 16,
  });
});

test('every call sees what its module set as it loaded, and no other module does', async () => {
  for (const Id of ['a', 'b']) {
    await run('set', 'Loads/Thing', { Id }, APPLY);
    expect((await state('Other/Thing')).Seen).toBe('<>');
  }
  expect(logged()).toEqual(['test', 'set', 'test', 'set'].map((method) => `${method} loaded True True`));
});

test('the Get after a Set sees what that did to the process, and the next instance does not', async () => {
  expect((await run('set', 'M/Setter', { Id: 'a' }, APPLY)).afterState.Seen).toBe('yes');
  expect((await state('M/Setter')).Seen).toBe('');
});

test("another engine's _metadata is taken", async () => {
  expect((await state('M/Spelt', { Id: 'a', _metadata: { 'Microsoft.DSC': {} } })).Id).toBe('a');
});
