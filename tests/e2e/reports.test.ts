// What a person reads of a run is what happened.
import { dscClass, log, readLog, START_CHILD } from '../support/classes';
import { IS_WINE, testOnUnix, testUnless } from '../support/platform';
import { eventually, isRunning, sandboxed } from '../support/sandbox';

const ENV = { env: { NO_COLOR: '1' } };
const item = (name, type, properties = {}, rest = {}) => ({
  name,
  type,
  properties: { Id: name, ...properties },
  ...rest,
});
const nested = (...resources) => ({ name: 'n', type: 'Microsoft.DSC/PowerShell', properties: { resources } });
const command = (name, script, rest = {}) => ({
  name,
  type: 'Microsoft.DSC.Transitional/RunCommandOnSet',
  properties: { executable: 'node', arguments: ['-e', script] },
  ...rest,
});
const config = (box, operation, resources, ...flags) =>
  box.dsc(['config', operation, '-f', box.document(resources), ...flags], ENV);

test(
  'scripts and commands are said to run, and a reason that has been dealt with is not repeated',
  sandboxed(async (box) => {
    const isMade = 'Test-Path "$env:SANDBOX/made"';
    const lamp = dscClass('Lamp', {
      has: ['[string[]] $Reasons'],
      get: `if (-not (${isMade})) { $this.Reasons = 'It is dark.' }`,
      test: `return ${isMade}`,
      set: 'New-Item "$env:SANDBOX/made"',
    });
    box.module('M', lamp);
    const resources = [
      nested(item('lamp', 'M/Lamp'), {
        name: 'old',
        type: 'PSDesiredStateConfiguration/Script',
        properties: { TestScript: '$false', SetScript: '' },
      }),
      { name: 'new', type: 'Microsoft.DSC.Transitional/PowerShellScript', properties: { setScript: '' } },
      command('reload', 'void 0', { condition: "[stateChanged('n')]" }),
    ];
    const expected = (lamp, ran) => [
      '~ n (Microsoft.DSC/PowerShell)',
      ...lamp,
      `    > old (PSDesiredStateConfiguration/Script): ${ran}`,
      '        TestScript gave false, which calls for SetScript.',
      `> new (Microsoft.DSC.Transitional/PowerShellScript): ${ran}`,
      '    setScript runs on every set.',
      `> reload (Microsoft.DSC.Transitional/RunCommandOnSet): ${ran}`,
      '    Command: node -e "void 0"',
      '',
    ];
    const planned = await config(box, 'set', resources, '--what-if', '-o', 'summary');
    expect(planned.stdout.split('\n')).toEqual([
      ...expected(['    ~ lamp (M/Lamp): to change', '        Reason: It is dark.'], 'to run'),
      'Plan: 1 to change, 3 to run, 0 unchanged.',
      '',
    ]);
    const applied = await config(box, 'set', resources, '-o', 'summary');
    expect(applied.stdout.split('\n')).toEqual([
      ...expected(['    ~ lamp (M/Lamp): changed', '        No property that it reports shows the difference.'], 'ran'),
      'Applied: 1 changed, 3 ran, 0 unchanged.',
      '',
    ]);
    expect(planned.stderr + applied.stderr).toBe('');
  }),
);

test(
  'an unexpected exit code fails in the reports, and the run goes on',
  sandboxed(async (box) => {
    const resources = [
      command('a', 'for (let n = 1; n <= 100; n++) console.error(n); process.exitCode = 41'),
      command('b', '0'),
    ];
    const summary = await config(box, 'set', resources, '-o', 'summary');
    expect(summary).toMatchObject({ code: 0, stdout: expect.stringContaining('1 ran, 0 unchanged, 1 failed.') });
    expect(summary.stderr).toMatch(/Instance 'a' .*exit code 41, not 0\. Its stderr ends:\n {2}91\n[^]*100\n/);
    expect(summary.stderr.match(/not idempotent/g)).toHaveLength(1);
    expect((await config(box, 'set', resources, '-o', 'junit')).stdout).toContain('<error message="failed: node ended');
    const [{ result }] = (await config(box, 'set', resources)).json.results;
    expect(result).toMatchObject({ afterState: { exitCode: 41 }, changedProperties: ['exitCode'] });
  }),
);

test(
  'outside a document, the what-if of a command says in its state that it would run',
  sandboxed(async (box) => {
    const { type, properties } = command('a', 'void 0');
    const run = await box.dsc(['resource', 'set', '--what-if', '-r', type, '-i', JSON.stringify(properties)]);
    expect(run.json.afterState._metadata).toEqual({ whatIf: ['Command: node -e "void 0"'] });
  }),
);

testUnless(process.platform !== 'linux', 'only Linux has setsid')(
  'a service that is detached as the manual says can still write after dsc has ended',
  sandboxed(async (box) => {
    const service = box.script('service', 'while [ ! -e "$SANDBOX/ended" ]; do sleep 0.1; done; echo alive >&2');
    box.module('M', dscClass('Thing', { set: `sh -c 'setsid ${service} < /dev/null >> service.log 2>&1 &'` }));
    box.defer(() => box.write('ended', ''));
    expect((await config(box, 'set', [item('a', 'M/Thing')])).code).toBe(0);
    box.write('ended', '');
    await eventually(() => box.read('service.log') === 'alive\n');
  }),
);

/** PowerShell that starts a process whose parent is soon gone, and writes its id to a file. */
const leaveBehind = (file) => `$null = leave ${file}`;

const SLOW = [
  dscClass('Service', { set: `${leaveBehind('orphan')}; $child = ${START_CHILD}; ${log('$($child.Id)')}` }),
  dscClass('Slow', { set: `${leaveBehind('stray')}; Start-Sleep 600` }),
].join('\n');

async function cutShort(box, flags, interrupt?) {
  box.module('M', SLOW);
  box.program('bin/leave', `write(args[0], startService('hang()', 'ignore'))`);
  const file = box.document([item('first', 'M/Service'), nested(item('halfway', 'M/Slow'))]);
  const { child, done } = box.start('dsc', ['config', 'set', '-f', file, ...flags], ENV);
  await eventually(() => box.exists('stray'));
  const services = [readLog(box)[0], box.read('orphan')].map(Number);
  box.defer(() => [...services, Number(box.read('stray'))].filter(isRunning).forEach((pid) => process.kill(pid)));
  interrupt?.(child);
  const { code, stderr } = await done;
  expect(stderr).toMatch(/'first' \(M\/Service\).*\n.*'halfway' \(M\/Slow\) in 'n': its set began and did not finish/);
  await eventually(() => !isRunning(Number(box.read('stray'))));
  expect(services.map(isRunning)).toEqual([true, true]);
  return code;
}

test(
  "a Set that a time limit cuts short is reported, and an earlier instance's service lives on",
  sandboxed(async (box) => expect(await cutShort(box, ['--timeout', IS_WINE ? '20' : '8'])).toBe(2)),
);

testOnUnix('Windows has no signals')(
  'so it is after a signal',
  sandboxed(async (box) => expect(await cutShort(box, [], (child) => child.kill('SIGINT'))).toBe(6)),
);

test(
  'a required module that is missing, or of another version, is warned of once and before any change',
  sandboxed(async (box) => {
    const psd1 =
      "RequiredModules = 'Microsoft.PowerShell.Utility', 'Gone', @{ ModuleName = 'Aged'; ModuleVersion = '2.0' }";
    box.module('Needy', dscClass('Thing'), { psd1 });
    box.module('Aged', '');
    const resources = [command('first', '0'), item('a', 'Needy/Thing'), item('b', 'Needy/Thing')];
    const told = [
      'Needy requires the module Gone, which is not on the module path.',
      'Needy requires the module Aged 2.0 or later, but the module path has only 1.0.0.',
    ];
    const find = (text) => text.match(/Needy requires.*?\.(?= To get|$)/gm);
    const { stderr } = await config(box, 'validate', resources);
    expect(find(stderr)).toEqual(told);
    expect(stderr).toContain("run 'dsc module install Gone'");
    expect(find((await config(box, 'set', resources)).stderr.split('idempotent')[0])).toEqual(told);
    expect(find((await box.bridge(['doctor'])).stdout)).toEqual(told);
  }),
);

test(
  '"not found" names the cause',
  sandboxed(async (box) => {
    box.module('Broken', dscClass('Thing').replace('{', ''));
    box.module('Early', dscClass('Thing'), { psd1: "PrivateData = @{ PSData = @{ Prerelease = 'beta1' } }" });
    box.write('modules/Raw/source/Raw.psd1', "@{ ModuleVersion = '1.0' }");
    box.write('modules/Raw/source/Classes/010.Thing.ps1', dscClass('Thing'));
    const causes = [
      [item('a', 'Broken/Thing'), /ERROR.*The module Broken 1\.0\.0 has a syntax error, at .*Broken\.psm1:\d/],
      [item('a', 'Early/Thing', {}, { requireVersion: '=1.0.0' }), /1\.0\.0-beta1 is a prerelease.*'=1\.0\.0-beta1'/],
      [item('a', 'Raw/Thing'), /Raw is a source tree that needs building/],
    ];
    for (const [instance, cause] of causes) {
      for (const resources of [[instance], [nested(instance)]])
        expect((await config(box, 'get', resources)).stderr).toMatch(cause);
    }
    const narrowed = await box.dsc(['resource', 'get', '-r', 'Early/Thing'], { env: { DSC_RESOURCE_PATH: box.root } });
    expect(narrowed).toMatchObject({
      code: 7,
      stderr: expect.stringMatching(/DSC_RESOURCE_PATH is set.*dist[\\/]bin/),
    });
  }),
);

test(
  'an export whose filter leaves nothing warns',
  sandboxed(async (box) => {
    box.module(
      'M',
      dscClass('Thing', { more: "static [Thing[]] Export() { return @(@{ Id = 'a' }, @{ Id = 'b' }) }" }),
    );
    const exported = (id) => box.dsc(['resource', 'export', '-r', 'M/Thing', '-i', `Id: ${id}`]);
    expect((await exported('c')).stderr).toContain(
      'the filter matches no instance of M/Thing. Without it there are 2.',
    );
    expect((await exported('a')).stderr).toBe('');
  }),
);

test(
  'check sums up the missing help, and a rule can be turned off',
  sandboxed(async (box) => {
    const folder = box.module('M', dscClass('Thing', { has: ['[int] $Size'] }));
    const rules = async (...flags) => (await box.bridge(['check', folder, ...flags])).stdout.match(/\[[a-z-]+\]$/gm);
    expect(await rules()).toEqual(['[ambiguous-unset]', '[missing-help]']);
    expect(await rules('--disable', 'ambiguous-unset')).toEqual(['[missing-help]']);
    expect((await box.bridge(['check', folder, '--strict', '--disable', 'missing-help,ambiguous-unset'])).code).toBe(0);
    expect(await box.bridge(['check', folder, '--disable', 'missing-hlep'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Did you mean 'missing-help'?"),
    });
  }),
);
