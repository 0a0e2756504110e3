import { log, useAdapter } from '../../support/classes';
import { testUnlessWine } from '../../support/platform';

const testWithCim = testUnlessWine('Wine has no CIM');

const MOF = `
[ClassVersion("1.0")] class OLD_Rule { [Write] String Host; [Write] UInt16 Ports[]; };
[ClassVersion("1.0"), FriendlyName("Site")] class OLD_Site : OMI_BaseResource {
  [Key] String Name;
  [Write] String Tags[];
  [Write] Boolean Enabled;
  [Write, EmbeddedInstance("MSFT_Credential")] String Login;
  [Write, EmbeddedInstance("OLD_Rule")] String Rules[];
  [Write, EmbeddedInstance("MSFT_KeyValuePair")] String Headers[];
  [Read] String Status;
};`;

const FUNCTIONS = `
function Get-TargetResource { [CmdletBinding()] param([Parameter(Mandatory)] [string] $Name)
    'chatter'
    @{ name = $Name; Tags = 'one'; Status = Get-Status; Stray = 1; Rules = $script:rules; Headers = $script:headers; Login = $script:login } }
function Test-TargetResource { [CmdletBinding()] param($Name, $Enabled) 'chatter'; $Enabled -is [bool] -and $Enabled }
function Set-TargetResource { [CmdletBinding()]
    param([string] $Name, [pscredential] $Login, [ciminstance[]] $Rules, [ciminstance[]] $Headers)
    if ($Name -eq 'bad') { throw 'it broke' }
    $script:rules, $script:headers, $script:login = $Rules, $Headers, $Login
    ${log('$($Login.GetNetworkCredential().Password) $($Rules[0].Host):$($Rules[0].Ports[1]) $($Headers[0].Key)=$($Headers[0].Value)')} }
function Export-TargetResource { @{ Name = 'a' }; @{ Name = 'b' } }
Export-ModuleMember -Function *-TargetResource`;

const CIM = 'Microsoft.Management.Infrastructure.CimInstance';
const HELPER = `function Add-Mark([string] $Text) { "$Text!" }
function Copy-Rule([${CIM}] $Rule) {
    if ($Rule -isnot [CimInstance] -or $Rule.Host -is [CimInstance] -or @(1, 2) -is [CimInstance[]]) { throw 'no instance' }
    New-CimInstance OLD_Rule -Namespace root/x -Property @{ Host = Add-Mark $Rule.Host; Ports = $Rule.Ports } -ClientOnly:($null -ne $Rule.Ports) }
Export-ModuleMember Copy-Rule`;
const GATE = `Import-Module $PSScriptRoot/../../Helper.psm1
function Get-TargetResource { param($Name, [${CIM}[]] $Rules)
    $copies = New-Object 'System.Collections.ObjectModel.Collection\`1[${CIM}]'
    foreach ($rule in $Rules) { $copies.Add((Copy-Rule $rule)) }
    @{ Name = $Name; Rules = [CimInstance[]] $copies } }
function Test-TargetResource { param($Name, [${CIM}[]] $Rules) (Get-TargetResource @PSBoundParameters).Rules[0].Ports[0] -eq 80 }
function Set-TargetResource { param($Name, [${CIM}[]] $Rules) Copy-Rule $Rules[0] }`;

const plain = (get, test = '$true') =>
  `function Get-TargetResource($Name) { ${get} }\nfunction Test-TargetResource($Name) { ${test} }\nfunction Set-TargetResource($Name) { }`;

const { box, run, state, logged } = useAdapter((box) => {
  const write = (name, members, source) => {
    const mof = `[FriendlyName("${name}")] class ${name} : OMI_BaseResource { [Key] String Name; ${members} };`;
    box.write(`modules/Old/DSCResources/${name}/${name}.schema.mof`, mof);
    box.write(`modules/Old/DSCResources/${name}/${name}.psm1`, source);
  };
  box.module('Old', "$env:OF_MODULE = $env:OF_SCRIPT = 'module'; function Get-Status { 'up' }");
  box.write('modules/Old/Helper.psm1', HELPER);
  write('Gate', '[Write, EmbeddedInstance("OLD_Rule")] String Rules[];', GATE);
  write('Vague', '', plain('', '$false; $true'));
  for (const name of ['Left', 'Right']) {
    write(
      name,
      '[Read] String Status;',
      `$env:OF_SCRIPT = '${name}'\n${plain('@{ Status = "$env:OF_MODULE $env:OF_SCRIPT" }')}`,
    );
  }
  box.write('modules/Old/DSCResources/OLD_Site/OLD_Site.schema.mof', MOF);
  box.write('modules/Old/DSCResources/OLD_Site/OLD_Site.psm1', FUNCTIONS);
});

test('a function gets only the parameters that it declares, and its answer is shaped by the schema', async () => {
  expect(await state('Old/Site', { Name: 'a', Enabled: true })).toEqual({
    ...{ Name: 'a', Tags: ['one'], Enabled: null, Login: null, Rules: null, Headers: null, Status: 'up' },
  });
  expect((await run('test', 'Old/Site', { Name: 'a', Enabled: 'true' })).inDesiredState).toBe(true);
});

testWithCim('credentials, embedded instances and key-value pairs go in and come out', async () => {
  const given = { Rules: [{ Host: 'h', Ports: [80, 443] }], Headers: { k: 'v' } };
  const { afterState } = await run('set', 'Old/Site', {
    Name: 'a',
    Login: { username: 'u', password: 'pw' },
    ...given,
  });
  expect(logged()).toEqual(['pw h:443 k=v']);
  expect(afterState).toMatchObject({ ...given, Login: { UserName: 'u', Password: { secureString: 'pw' } } });
});

test('what-if does not call Set-TargetResource', async () => {
  const { changedProperties } = await run('set', 'Old/Site', { Name: 'bad', Tags: ['two'] }, { whatIf: true });
  expect(changedProperties).toEqual(['Tags']);
});

test('a property that Get does not report is no difference', async () => {
  const tested = await run('test', 'Old/Site', { Name: 'a', Enabled: false, Tags: 'two' });
  expect(tested).toMatchObject({ inDesiredState: false, differingProperties: ['Tags'] });
});

test('a property that Test or Set does not declare is warned of, once for each', async () => {
  await expect(
    run('set', 'Old/Site', { Name: 'bad', Enabled: false, Tags: 'two' }, { pretest: true }),
  ).rejects.toThrow();
  expect(box.traces).toEqual(
    [
      'Test-TargetResource of Old/Site has no parameter Tags, so that is not tested.',
      'Set-TargetResource of Old/Site has no parameter Tags, so that is not set.',
      'Set-TargetResource of Old/Site has no parameter Enabled, so that is not set.',
    ].map((text) => `warn: Property is dropped: ${text}`),
  );
});

testWithCim('embedded instances pass between functions and helper modules, which can make them too', async () => {
  const tested = await run('test', 'Old/Gate', { Name: 'a', Rules: [{ Host: 'h', Ports: [80] }] });
  expect(tested).toMatchObject({ inDesiredState: true, actualState: { Rules: [{ Host: 'h!', Ports: [80] }] } });
  await expect(run('set', 'Old/Gate', { Name: 'a', Rules: [{ Host: 'h' }] })).rejects.toThrow(
    /only with -ClientOnly.\s+--> .*Helper\.psm1:4:/,
  );
});

test("each script sees the variables that it set as it loaded, over its module's", async () => {
  const status = async (type) => (await state(type, { Name: 'a' })).Status;
  expect([await status('Old/Left'), await status('Old/Right'), await status('Old/Left')]).toEqual([
    'module Left',
    'module Right',
    'module Left',
  ]);
});

test('a Get that gives nothing and a Test that gives both verdicts are warned of, and the last verdict counts', async () => {
  expect((await run('test', 'Old/Vague', { Name: 'a' })).inDesiredState).toBe(true);
  expect(box.traces).toEqual([
    expect.stringContaining('warn: Test-TargetResource of Old/Vague gave several verdicts'),
    expect.stringContaining('warn: Get-TargetResource of Old/Vague returned nothing'),
  ]);
});

test('a failure names the function and its line', async () => {
  await expect(run('set', 'Old/Site', { Name: 'bad' })).rejects.toThrow(
    /Set-TargetResource of Old\/Site failed: it broke\s+--> .*OLD_Site\.psm1:8:/,
  );
});

test('Export-TargetResource is filtered here', async () => {
  expect((await run('export', 'Old/Site', { Name: 'b' })).map(({ Name }) => Name)).toEqual(['b']);
});
