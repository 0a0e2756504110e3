import { log, useAdapter } from '../../support/classes';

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

const { run, state, logged } = useAdapter((box) => {
  box.module('Old', "function Get-Status { 'up' }");
  box.write('modules/Old/DSCResources/OLD_Site/OLD_Site.schema.mof', MOF);
  box.write('modules/Old/DSCResources/OLD_Site/OLD_Site.psm1', FUNCTIONS);
});

test('a function gets only the parameters that it declares, and its answer is shaped by the schema', async () => {
  expect(await state('Old/Site', { Name: 'a', Enabled: true })).toEqual({
    ...{ Name: 'a', Tags: ['one'], Enabled: null, Login: null, Rules: null, Headers: null, Status: 'up' },
  });
  expect((await run('test', 'Old/Site', { Name: 'a', Enabled: 'true' })).inDesiredState).toBe(true);
});

test('credentials, embedded instances and key-value pairs go in and come out', async () => {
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
  const { changedProperties } = await run('set', 'Old/Site', { Name: 'bad', Enabled: false }, { whatIf: true });
  expect(changedProperties).toEqual(['Enabled']);
});

test('a failure names the function and its line', async () => {
  await expect(run('set', 'Old/Site', { Name: 'bad' })).rejects.toThrow(
    /Set-TargetResource of Old\/Site failed: it broke\s+--> .*OLD_Site\.psm1:8:/,
  );
});

test('Export-TargetResource is filtered here', async () => {
  expect((await run('export', 'Old/Site', { Name: 'b' })).map(({ Name }) => Name)).toEqual(['b']);
});
