import os from 'node:os';
import { toObject, toPlain } from '../../../src/base/json';
import { applySet } from '../../../src/resources/operations/apply';
import { dscClass, log, useAdapter } from '../../support/classes';

const stored = {
  has: ['[string] $Text', '[datetime] $At', '[DscProperty(NotConfigurable)] [int] $Size'],
  get: `$this.Text = $script:store[$this.Id]; $this.Size = $this.Text.Length`,
  test: '$wanted = $this.Text; return $this.Get().Text -eq $wanted',
  set: `${log('Set $($this.Id)')}; $script:store[$this.Id] = $this.Text`,
};
const all = (name) => `'ant', 'ape', 'bee' | ForEach-Object { [${name}] @{ Id = $_ } }`;

const SOURCE = `
$script:store = @{}
enum Ensure { Present; Absent }
${dscClass('Store', { ...stored, more: `[void] Delete() { ${log('Delete $($this.Id)')} }` })}
${dscClass('Ensured', { has: ['[Ensure] $Ensure'], set: log('Set') })}
${dscClass('Defaulted', { has: ["[Ensure] $Ensure = 'Present'"], get: "$this.Ensure = 'Absent'" })}
${dscClass('Exists', { has: ['[bool] $_exist = $true'], set: log('Set $($this._exist)') })}
${dscClass('Restarts', { set: "if ($this.Id -eq 'yes') { $global:DSCMachineStatus = 1 }", more: '[void] Delete() { $this.Set() }' })}
class Ground { [Ground] Get() { return $this }
    [bool] Test() { return $true } }
[DscResource()] class Heir : Ground {
    [DscProperty(Key)] [string] $Id
    [Heir] get() { return @{ Id = 'own' } }
    [void] Set() { }
}
${dscClass('Table', { has: ['[int] $Count'], get: "return @{ Id = 'from a table'; Count = 2 }" })}
${dscClass('SaysText', { set: log('Set'), more: "[string] WhatIf() { return 'It would be made.' }" })}
${dscClass('SaysState', { has: ['[int] $Port'], set: log('Set'), more: `[string] WhatIf() { return '{"port":80,"_metadata":{"whatIf":["Opened"]}}' }` })}
${dscClass('Static', {
  has: ['[string] $By'],
  set: log('instance Set'),
  more: `
    static [Static] Get([Static] $it) { return @{ Id = $it.Id; By = 'Get' } }
    static [Tuple[bool, Static, string[]]] Test([Static] $it) {
        return [Tuple[bool, Static, string[]]]::new($false, @{ Id = $it.Id; By = 'Test' }, @('by'))
    }
    static [Tuple[Static, string[]]] Set([Static] $it, [bool] $whatIf) {
        ${log('static Set $whatIf')}
        return [Tuple[Static, string[]]]::new(@{ Id = $it.Id; By = "Set $whatIf" }, @('By'))
    }
    static [void] Delete([Static] $it) { ${log('static Delete $($it.Id)')} }`,
})}
${dscClass('Lists', { more: `[Lists[]] Export() { return ${all('Lists')} }` })}
${dscClass('Empty', { more: 'static [Empty[]] Export() { return $null }' })}
${dscClass('Many', { more: 'static [object[]] Export() { return @(1..$env:COUNT | ForEach-Object { $_ -eq $env:ODD ? 7 : [Many] @{ Id = $_ } }) }' })}
${dscClass('Picks', {
  more: `static [Picks[]] Export() { return ${all('Picks')} }
    static [Picks[]] Export([hashtable] $filter) { return [Picks] @{ Id = "only $($filter.id) of $($filter.Count)" } }`,
})}`;

const { box, find, run, state, logged } = useAdapter((box) => box.module('Ops', SOURCE));
const apply = async (type, input, whatIf = false) =>
  toPlain((await applySet(box.context(), await find(type), toObject(input), { whatIf, pretest: true })).result);

test('a test gives the verdict of Test, the state of Get, and what differs', async () => {
  const wanted = { text: 'tea', id: 't', At: '2024-01-01T12:00:00+03:00', Size: 99 };
  expect(await run('test', 'Ops/Store', wanted)).toMatchObject({
    desiredState: { Id: 't', Text: 'tea' },
    actualState: { Id: 't', Text: '', Size: 0 },
    inDesiredState: false,
    differingProperties: ['Text'],
  });
  await run('set', 'Ops/Store', wanted);
  const passed = await run('test', 'Ops/Store', { ...wanted, text: 'TEA' });
  expect([passed.inDesiredState, passed.differingProperties]).toEqual([true, []]);
});

test('a document sets only after a failed test, and a direct set always does', async () => {
  const input = { Id: 's', Text: 'tea' };
  expect((await apply('Ops/Store', input)).changedProperties).toEqual(['Text', 'Size']);
  expect((await apply('Ops/Store', input)).changedProperties).toBeNull();
  expect((await run('set', 'Ops/Store', input)).changedProperties).toEqual([]);
  expect(logged()).toEqual(['Set s', 'Set s']);
});

test('what-if calls neither Set nor Delete', async () => {
  expect(await apply('Ops/Store', { Id: 'w', Text: 'tea' }, true)).toMatchObject({
    beforeState: { Text: '' },
    afterState: { Id: 'w', Text: 'tea', Size: 0 },
    changedProperties: ['Text'],
  });
  expect((await apply('Ops/Store', { Id: 'w', _exist: false }, true)).changedProperties).toEqual(['_exist']);
  expect(logged()).toEqual([]);
});

test('a failed test always shows as a change: by a default, or else by the verdict', async () => {
  expect(await apply('Ops/Defaulted', { Id: 'a' }, true)).toMatchObject({
    afterState: { Ensure: 'Present' },
    changedProperties: ['Ensure'],
  });
  for (const whatIf of [true, false]) {
    expect((await apply('Ops/Restarts', { Id: 'no' }, whatIf)).changedProperties).toEqual(['_inDesiredState']);
  }
});

test('what-if adds what WhatIf() says', async () => {
  expect((await apply('Ops/SaysText', { Id: 'a' }, true)).afterState._metadata).toEqual({
    whatIf: ['It would be made.'],
  });
  expect(await apply('Ops/SaysState', { Id: 'a' }, true)).toMatchObject({
    afterState: { Id: 'a', Port: 80, _metadata: { whatIf: ['Opened'] } },
    changedProperties: ['Port'],
  });
  expect(logged()).toEqual([]);
});

test('_exist: false goes to the property, else to Delete, and never to a Set that would create', async () => {
  await apply('Ops/Exists', { Id: 'a', _exist: false });
  await apply('Ops/Store', { Id: 'd', _exist: false });
  await expect(run('set', 'Ops/Ensured', { Id: 'a', _exist: false })).rejects.toThrow('Give Ensure: Absent instead');
  await expect(run('set', 'Ops/Store', { Id: 'a', _exist: false })).rejects.toThrow('cannot remove');
  expect(logged()).toEqual(['Set False', 'Delete d']);
});

test('the static contract is preferred, and its answers are used', async () => {
  expect((await state('Ops/Static')).By).toBe('Get');
  expect(await run('test', 'Ops/Static', { Id: 'a' })).toMatchObject({
    actualState: { By: 'Test' },
    differingProperties: ['By'],
  });
  for (const whatIf of [true, false]) {
    const By = whatIf ? 'Set True' : 'Set False';
    expect(await apply('Ops/Static', { Id: 'a' }, whatIf)).toMatchObject({
      afterState: { By },
      changedProperties: ['By'],
    });
  }
  await run('delete', 'Ops/Static', { Id: 'a' });
  expect(logged()).toEqual(['static Set True', 'static Set False', 'static Delete a']);
});

test('a restart belongs to the set that asked for it', async () => {
  expect((await apply('Ops/Restarts', { Id: 'yes' })).afterState._restartRequired).toEqual([{ system: os.hostname() }]);
  expect((await apply('Ops/Restarts', { Id: 'yes', _exist: false })).afterState._restartRequired).toHaveLength(1);
  expect((await apply('Ops/Restarts', { Id: 'no' })).afterState).toEqual({ Id: 'no' });
});

test('the nearest method is called, in whatever letter case', async () => {
  expect(await run('test', 'Ops/Heir', { Id: 'a' })).toMatchObject({
    inDesiredState: true,
    actualState: { Id: 'own' },
  });
});

test('Get may return a hashtable', async () => {
  expect(await state('Ops/Table')).toEqual({ Id: 'from a table', Count: 2 });
});

test("export uses the class's own filter where it has one, and ours otherwise", async () => {
  const ids = async (type, input) => (await run('export', type, input)).map(({ Id }) => Id);
  expect(await ids('Ops/Lists', {})).toEqual(['ant', 'ape', 'bee']);
  expect(await ids('Ops/Lists', { id: 'A*' })).toEqual(['ant', 'ape']);
  expect(await ids('Ops/Picks', undefined)).toEqual(['ant', 'ape', 'bee']);
  expect(await ids('Ops/Picks', { Id: 'one' })).toEqual(['only one of 1']);
  expect(await ids('Ops/Empty', undefined)).toEqual([]);
  await expect(ids('Ops/Store', undefined)).rejects.toThrow('Ops/Store does not implement Export');
});

test.each([249, 250, 251, 500, 1001])('an export of %i instances has them all, in order', async (count) => {
  const context = box.context({ env: { COUNT: String(count) } });
  const states = await run('export', 'Ops/Many', undefined, { context });
  expect(states).toEqual(Array.from({ length: count }, (_, index) => ({ Id: String(index + 1) })));
});

test('an early instance that is misshapen fails the whole export, and leaves the next call unharmed', async () => {
  const context = box.context({ env: { COUNT: '600', ODD: '3' } });
  await expect(run('export', 'Ops/Many', undefined, { context })).rejects.toThrow(
    /Export\(\) of Ops\/Many failed.*returned an integer/,
  );
  expect(await run('export', 'Ops/Lists', undefined)).toHaveLength(3);
});

test('a set warns once of Windows-1252 text that pwsh will garble, but not of a comment', async () => {
  for (const [name, set] of [
    ['Harmless', '<# © #>'],
    ['Garbled', "$null = 'grüß'"],
  ]) {
    box.module(name, Buffer.from(`# ©\n${dscClass('Thing', { set })}`, 'latin1'));
    for (const Id of ['a', 'b']) await run('set', `${name}/Thing`, { Id });
  }
  expect(box.traces).toEqual([expect.stringMatching(/Save it as UTF-8.*Garbled\.psm1:6:/s)]);
});

test('what is given to a misspelt secret property is a secret too', async () => {
  box.module('Locked', dscClass('Thing', { has: ['[securestring] $Combination'] }));
  const context = box.context();
  await expect(run('get', 'Locked/Thing', { Combinaton: 'left-7' }, { context })).rejects.toThrow("'Combination'?");
  expect(context.secrets.redactText('left-7')).toBe('<secureValue>');
});

test('a missing key and a read-only property are warnings for a set alone', async () => {
  const resource = await find('Ops/Store');
  const check = async (operation, unknown) =>
    (await resource.check(box.context(), toObject({ Size: 1 }), { operation, unknown })).map(
      (each) => `${each.severity} ${each.path}`,
    );
  expect(await check('set')).toEqual(['warning Size', 'warning Id']);
  expect(await check('set', new Set(['id', 'Txt']))).toEqual(['error Txt', 'warning Size']);
  expect(await check('get')).toEqual([]);
});
