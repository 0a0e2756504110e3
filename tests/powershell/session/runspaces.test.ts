// A resource behaves beside other modules as it does by itself.
import path from 'node:path';
import { dscClass, reporting, useAdapter } from '../../support/classes';

const EXPORTS = {
  Function: { define: (side) => `function Get-Side { '${side}' }`, read: 'Get-Side' },
  Variable: { define: (side) => `$Side = '${side}'; Export-ModuleMember -Variable Side`, read: '$global:Side' },
};

/** What one module does as it loads, what another has, and what that one must then see. */
const LEAKS = {
  Alias: [
    'Set-Alias Get-Word Get-Date; Export-ModuleMember -Alias *',
    "function Get-Word { 'own' }",
    'Get-Word',
    'own',
  ],
  Cmdlet: ["function Test-Path { 'replaced' }", '', 'Test-Path /', 'True'],
  Separator: ["$global:OFS = '+'", '', '"$(1, 2)"', '1 2'],
  Preference: ["$global:ConfirmPreference = 'Low'", '', '$global:ConfirmPreference', 'High'],
  Defaults: [
    "$global:PSDefaultParameterValues['Join-Path:AdditionalChildPath'] = 'c'",
    '',
    'Join-Path a b',
    path.join('a', 'b'),
  ],
  Typed: [
    "$Count = 'text'; Export-ModuleMember -Variable Count",
    '[int] $Count = 1; Export-ModuleMember -Variable Count',
    "$($script:Count = '5'; $script:Count + 1)",
    '6',
  ],
};

const { box, state, run } = useAdapter((box) => {
  for (const side of ['Left', 'Right']) {
    const source = `${EXPORTS.Variable.define(side).replaceAll('Side', 'Own')}\n${reporting('Thing', '$script:Own')}`;
    box.module(`${side}Own`, source, { psd1: "VariablesToExport = '*'" });
  }
  for (const [name, [leak, own, read]] of Object.entries(LEAKS)) {
    const psd1 = "AliasesToExport = '*'; FunctionsToExport = '*'; VariablesToExport = '*'";
    box.module(`Loud${name}`, `${leak}\n${dscClass('Thing')}`, { psd1 });
    box.module(`Quiet${name}`, `${own}\n${reporting('Thing', read)}`, { psd1 });
  }
  box.module('Silent', reporting('Thing', "'silent'"));
  for (const [kind, { define, read }] of Object.entries(EXPORTS)) {
    for (const side of ['Left', 'Right']) {
      box.module(`${side}${kind}Tools`, define(side), { psd1: "FunctionsToExport = '*'; VariablesToExport = '*'" });
      box.module(side + kind, reporting('Thing', read), { psd1: `RequiredModules = '${side}${kind}Tools'` });
    }
  }
});

test.each(Object.keys(EXPORTS))('a %s that two required modules export is that of the one in use', async (kind) => {
  const seen: string[] = [];
  for (const module of [`Left${kind}`, `Right${kind}`, 'Silent', `Left${kind}`, 'Silent', `Right${kind}`])
    seen.push((await state(`${module}/Thing`)).Seen);
  expect(seen).toEqual(['Left', 'Right', 'silent', 'Left', 'silent', 'Right']);
});

test('a module keeps the value of a variable that a later one exports too', async () => {
  const seen: string[] = [];
  for (const side of ['Left', 'Right', 'Left', 'Right']) seen.push((await state(`${side}Own/Thing`)).Seen);
  expect(seen).toEqual(['Left', 'Right', 'Left', 'Right']);
});

test.each(Object.keys(LEAKS))('%s: nothing of one module reaches another, whichever comes first', async (name) => {
  await state(`Loud${name}/Thing`);
  const first = await state(`Quiet${name}/Thing`);
  await state(`Loud${name}/Thing`);
  expect([first.Seen, (await state(`Quiet${name}/Thing`)).Seen]).toEqual([LEAKS[name][3], LEAKS[name][3]]);
});

test("one module's pin does not decide the version that another requires", async () => {
  for (const version of ['1.0', '2.0'])
    box.module('Kit', `function Get-Kit { '${version}' }`, { folder: `modules/Kit/${version}`, version });
  const pin = "RequiredModules = @{ ModuleName = 'Kit'; RequiredVersion = '1.0' }";
  box.module('Pinned', reporting('Thing', 'Get-Kit'), { psd1: pin });
  box.module('Free', reporting('Thing', 'Get-Kit'), { psd1: "RequiredModules = 'Kit'" });
  const seen: string[] = [];
  for (const name of ['Pinned', 'Free', 'Pinned']) seen.push((await state(`${name}/Thing`)).Seen);
  expect(seen).toEqual(['1.0', '2.0', '1.0']);
});

test('the resources of one module share a runspace, and so do scripts', async () => {
  box.module('Pair', reporting('A', '++$global:Calls') + reporting('B', '++$global:Calls'));
  const script = async () =>
    (await run('get', 'PSDesiredStateConfiguration/Script', { GetScript: '$global:Calls += 10; $global:Calls' }))
      .actualState.Result;
  const seen = [(await state('Pair/A')).Seen, await script(), (await state('Pair/B')).Seen, await script()];
  expect(seen).toEqual(['1', 10, '2', 20]);
});

test('a helper that calls back reaches the function-based resource in use, which keeps its own variables', async () => {
  box.module('Olden', 'function Get-Side { (Get-TargetResource -Inner).Side }');
  for (const side of ['Left', 'Right']) {
    const stem = `modules/Olden/DSCResources/${side}/${side}`;
    box.write(`${stem}.schema.mof`, `class ${side} : OMI_BaseResource { [Key] String Id; [Read] String Side; };`);
    box.write(
      `${stem}.psm1`,
      `$Own = '${side}'
       function Get-TargetResource { param($Id, [switch] $Inner) @{ Side = $Inner ? $Own : (Get-Side) } }
       function Test-TargetResource { } function Set-TargetResource { }
       Export-ModuleMember -Function *-TargetResource -Variable Own`,
    );
  }
  const seen: string[] = [];
  for (const side of ['Left', 'Right', 'Left']) seen.push((await state(`Olden/${side}`)).Side);
  expect(seen).toEqual(['Left', 'Right', 'Left']);
});

test('a class that two modules inherit from runs in the runspace of the one in use', async () => {
  box.module('Root', 'class Root { [string] Tell() { return $global:Whose } }');
  for (const name of ['HeirA', 'HeirB']) {
    const heir = reporting('Thing', '$this.Tell()').replace('class Thing', 'class Thing : Root');
    box.module(name, `using module Root\n$global:Whose = '${name}'\n${heir}`);
  }
  const seen: string[] = [];
  for (const name of ['HeirA', 'HeirB', 'HeirA']) seen.push((await state(`${name}/Thing`)).Seen);
  expect(seen).toEqual(['HeirA', 'HeirB', 'HeirA']);
});

test('so does a static method of it', async () => {
  box.module('Shared', 'class Shared { static [string] Tell() { return $global:Whose } }');
  for (const name of ['UserA', 'UserB'])
    box.module(name, `using module Shared\n$global:Whose = '${name}'\n${reporting('Thing', '[Shared]::Tell()')}`);
  const seen: string[] = [];
  for (const name of ['UserA', 'UserB', 'UserA']) seen.push((await state(`${name}/Thing`)).Seen);
  expect(seen).toEqual(['UserA', 'UserB', 'UserA']);
});

test('a drive that a call was left on is at its root for the next', async () => {
  box.write('tmp/below/file', '');
  const where = '(Get-PSDrive Temp).CurrentLocation';
  box.module('Rover', reporting('Goes', `$(Set-Location Temp:/below; ${where})`) + reporting('Looks', where));
  expect([(await state('Rover/Goes')).Seen, (await state('Rover/Looks')).Seen]).toEqual(['below', '']);
});
