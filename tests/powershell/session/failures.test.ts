import { openAdapter } from '../../../src/builtin';
import { createModuleIndex } from '../../../src/powershell/modules';
import { createSession } from '../../../src/powershell/session/session';
import { dscClass, log, reporting, START_CHILD, useAdapter } from '../../support/classes';
import { IS_WINDOWS } from '../../support/platform';
import { eventually, isRunning } from '../../support/sandbox';

const DEEDS = {
  Throws: "throw 'it broke'",
  WritesError: "Write-Error 'it broke'",
  CallsHelper: 'Invoke-Helper',
  Prompts: "Read-Host 'Well'",
  Exits: 'exit 0',
  Breaks: '& { break }',
  EndsProcess: '[Environment]::Exit(0)',
  IsKilled: '[Diagnostics.Process]::GetCurrentProcess().Kill()',
  Blocks: `$child = ${START_CHILD}; ${log('$global:PID $($child.Id)')}; [Threading.Thread]::Sleep(-1)`,
  Floods:
    "[Console]::Out.Write('x' * 8MB); [Console]::Error.WriteLine('R[1]'); [Console]::Out.Close(); node -e 'console.error(0); process.exit(3)'",
  LoadsTypo: '. $env:SANDBOX/typo.ps1',
  Wanders:
    "Set-Location /; [Environment]::CurrentDirectory = '/'; $env:LEFT = 'x'; $env:KEPT = $null; $global:ErrorActionPreference = 'Ignore'; $global:WhatIfPreference = $true",
  Talks:
    'Write-Warning w; Write-Host h; Write-Information i; Write-Verbose v; Write-Debug d; Write-Error e -ErrorAction Continue; Write-Progress a b',
  Waits: 'Write-Warning early; while (-not (Test-Path $env:SANDBOX/go)) { Start-Sleep -Milliseconds 20 }',
};

const { box, adapter, run, state, logged } = useAdapter((box) => {
  const classes = Object.entries(DEEDS).map(([name, get]) => dscClass(name, { get }));
  box.module('Bad', ["function Invoke-Helper { throw 'in the helper' }", ...classes].join('\n'));
  box.module(
    'Good',
    reporting(
      'Place',
      '"$global:PWD $([Environment]::CurrentDirectory) <$env:LEFT> <$env:KEPT> $global:ErrorActionPreference $global:WhatIfPreference"',
    ) + reporting('Pid', '$global:PID'),
  );
  box.write('typo.ps1', '\nif (');
  box.module('Unassigned', reporting('Thing', '$nowhere'));
  box.module('Unloadable', `\nthrow 'not here'\n${dscClass('Thing')}`);
});
const pid = async () => (await state('Good/Pid')).Seen;

test.each([
  ['Bad/Throws', /^Get\(\) of Bad\/Throws failed: it broke\s+--> .*Bad\.psm1:4:/],
  ['Bad/WritesError', /failed: it broke\s+--> .*Bad\.psm1:12:/],
  ['Bad/CallsHelper', /failed: in the helper\s+--> .*Bad\.psm1:1:/],
  ['Bad/Prompts', /failed: .*prompt.*\s+--> .*Bad\.psm1/s],
  ['Bad/Breaks', /failed: it ran `break`/],
  ['Bad/LoadsTypo', /failed: Missing condition .*\s+--> .*typo\.ps1:2:5/],
  ['Unassigned/Thing', /failed: At .*Unassigned\.psm1:4 .*not assigned in the method/s],
  ['Unloadable/Thing', /failed: .*not here\s+--> .*Unloadable\.psm1:2:/],
])('%s fails with its place, and the process goes on', async (type, message) => {
  const before = await pid();
  await expect(state(type)).rejects.toThrow(message);
  expect(await pid()).toBe(before);
});

test.each([
  ['Bad/Exits', 'it called `exit`'],
  ['Bad/EndsProcess', 'pwsh ended with exit code 0'],
  ['Bad/IsKilled', 'pwsh ended with'],
])('%s fails, and the next call has a new process', async (type, reason) => {
  const before = await pid();
  await expect(state(type)).rejects.toThrow(`Get() of ${type} failed: ${reason}`);
  expect(await pid()).not.toBe(before);
});

test('a failure within a test names the method that failed', async () => {
  for (const type of ['Bad/Throws', 'Bad/Exits']) {
    expect((await run('test', type, {})).inDesiredState).toBe(false);
    expect(box.traces.at(-1)).toContain(`warn: The state is not known, since Get() of ${type} failed`);
  }
  await expect(run('test', 'Unloadable/Thing', {})).rejects.toThrow('Test() of Unloadable/Thing failed');
});

test('a time limit ends the whole process tree', async () => {
  await pid();
  const context = box.context({ settings: { timeoutSeconds: 5 } });
  await expect(state('Bad/Blocks', {}, { context })).rejects.toThrow('time limit of 5 s');
  const pids = logged()[0].split(' ');
  await eventually(() => !pids.some(isRunning));
});

test('an interrupt ends the call', async () => {
  const controller = new AbortController();
  const call = state('Bad/Blocks', {}, { context: box.context({ signal: controller.signal }) });
  await eventually(() => logged().length > 0);
  controller.abort();
  await expect(call).rejects.toMatchObject({ kind: 'interrupted' });
});

test('nothing that is printed reaches a result', async () => {
  expect(await state('Bad/Floods')).toEqual({ Id: 'x' });
  expect(box.traces).toEqual([]);
  expect(await pid()).toMatch(/^\d+$/);
});

test("each call has its caller's directory, variables and preferences", async () => {
  const context = box.context({ env: { KEPT: 'yes' } });
  await state('Bad/Wanders', {}, { context });
  expect((await state('Good/Place', {}, { context })).Seen).toBe(`${box.root} ${box.root} <> <yes> Stop False`);
  const odd = box.write(`it [is] \`odd${IS_WINDOWS ? '' : '*'}/file`, '').slice(0, -5);
  expect((await state('Good/Place', {}, { context: { ...box.context(), cwd: odd } })).Seen).toBe(
    `${odd} ${odd} <> <> Stop False`,
  );
});

test('streams arrive in order, at their levels', async () => {
  const announced = [];
  const progress = { start: () => ({ announce: (text) => announced.push(text), end() {} }) };
  await state('Bad/Talks', {}, { context: { ...box.context({ level: 'trace' }), progress } });
  const said = box.traces
    .filter((line) => /PowerShell: \w$/.test(line))
    .map((line) => line.replace(' PowerShell:', ''));
  expect(said).toEqual(['warn: w', 'info: h', 'info: i', 'debug: v', 'trace: d', 'error: e']);
  expect(announced).toContain('a: b');
});

test('nothing is lost of what a module says as its runspace starts', async () => {
  box.module('Eager', `foreach ($n in 1..300) { Write-Warning $n }\n${dscClass('Thing')}`);
  const session = createSession();
  const fresh = openAdapter({ type: 'Microsoft.Adapter/PowerShell', session, modules: createModuleIndex(session) });
  const context = box.context();
  const resource = await fresh.find(context, { type: 'Eager/Thing' });
  await resource.get(context, new Map([['Id', 'x']])).finally(() => session.close());
  expect(box.traces).toEqual(Array.from({ length: 300 }, (_, index) => `warn: PowerShell: ${index + 1}`));
});

test("our settings of .NET reach no resource, and the user's own do", async () => {
  box.module('Tuned', reporting('Thing', '"<$env:DOTNET_GCgen0size> <$env:DOTNET_JITMinOpts>"'));
  expect((await state('Tuned/Thing')).Seen).toBe('<> <>');
  const context = box.context({ env: { DOTNET_GCgen0size: '400000' } });
  expect((await state('Tuned/Thing', {}, { context })).Seen).toBe('<400000> <>');
});

test('a warning arrives while its call still runs', async () => {
  const call = state('Bad/Waits');
  await eventually(() => box.traces.length > 0);
  box.write('go', '');
  await call;
  expect(box.traces).toEqual(['warn: PowerShell: early']);
});

test('a class that changed runs in a new process', async () => {
  for (const word of ['old', 'new']) {
    box.module('Edited', reporting('Thing', `'${word}'`));
    adapter.refresh();
    expect((await state('Edited/Thing')).Seen).toBe(word);
  }
});

test("a module's commands are its own again after another's have been loaded", async () => {
  for (const name of ['One', 'Two']) {
    box.module(`${name}Helper`, `function Get-Word { '${name}' }`);
    box.module(name, reporting('Thing', 'Get-Word'), { psd1: `RequiredModules = '${name}Helper'` });
  }
  for (const name of ['One', 'Two', 'One']) expect((await state(`${name}/Thing`)).Seen).toBe(name);
});
