import path from 'node:path';
import { writeResource } from '../cli/in-process';
import { dscClass, log, readLog, reporting } from '../support/classes';
import { PWSH } from '../support/pwsh';
import { eventually, isRunning, programOf, sandboxed } from '../support/sandbox';
import { SCRIPT_RUNNER } from '../support/scripts';
import { lendValue, MACHINE_VARIABLES, testOnScratchMachine, USER_VARIABLES } from './support';

const TEXT = 'é 日本';

function writePwshResource(box) {
  const script =
    '$given = $input | ConvertFrom-Json; @{ text = $given.text; length = $given.text.Length } | ConvertTo-Json -Compress';
  writeResource(
    box,
    'Home/Text',
    {},
    { get: { executable: PWSH, args: ['-NoProfile', '-Command', script], input: 'stdin' } },
  );
  return box.write('input.json', { text: TEXT });
}

test(
  'text reaches a command resource in PowerShell and comes back, and the console is left as it was',
  sandboxed(async (box) => {
    const get = `"${process.execPath}" "${programOf('dsc')}" resource get -r Home/Text -f "${writePwshResource(box)}"`;
    const batch = box.write('run.cmd', ['@echo off', 'chcp 850 > nul', `${get} > out.json`, 'chcp'].join('\r\n'));
    const start = `const { stdout } = require('child_process').spawnSync('cmd.exe', ['/d', '/c', args[0]], { windowsHide: true }); print(String(stdout))`;
    expect((await box.run(process.execPath, [SCRIPT_RUNNER, start, batch])).stdout).toContain('850');
    expect(JSON.parse(box.read('out.json'))).toEqual({ actualState: { text: TEXT, length: 4 } });
  }),
);

test(
  'it does so too where dsc has no console',
  sandboxed(async (box) => {
    const start = `print(String(require('child_process').spawnSync(process.execPath, args, { detached: true }).stdout))`;
    const args = [programOf('dsc'), 'resource', 'get', '-r', 'Home/Text', '-f', writePwshResource(box)];
    expect((await box.run(process.execPath, [SCRIPT_RUNNER, start, ...args])).json.actualState).toEqual({
      text: TEXT,
      length: 4,
    });
  }),
);

test(
  'text goes to and from a tool that a class runs',
  sandboxed(async (box) => {
    const tool = `node '${SCRIPT_RUNNER}' 'const text = input().trim(); print(text + text.length)'`;
    box.module('Desk', reporting('Thing', `$this.Id | ${tool}`));
    const { json } = await box.dsc(['resource', 'get', '-r', 'Desk/Thing', '-i', JSON.stringify({ Id: TEXT })]);
    expect(json.actualState.Seen).toBe(`${TEXT}4`);
  }),
);

test(
  'a time limit ends even a process whose parent has gone',
  sandboxed(async (box) => {
    const orphan = JSON.stringify(`write('orphan', String(startService('hang()')))`);
    writeResource(box, 'Home/Slow', { get: `startService(${orphan}); hang()` });
    const { code, stderr } = await box.dsc(['resource', 'get', '-r', 'Home/Slow', '--timeout', '15']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/time limit of 15 s\.\n$/)]);
    await eventually(() => !isRunning(Number(box.read('orphan'))));
  }),
);

test(
  'what a set leaves running outlives both a later call that is killed and dsc',
  sandboxed(async (box) => {
    const start = `$started = [Diagnostics.Process]::Start([Diagnostics.ProcessStartInfo] @{ FileName = 'node.exe'; Arguments = '-e setTimeout(()=>{},6e5)'; RedirectStandardOutput = $true; RedirectStandardError = $true }); ${log('$($started.Id)')}`;
    box.module('Desk', dscClass('Service', { set: start }) + dscClass('Stuck', { set: `${start}; Start-Sleep 600` }));
    writeResource(box, 'Home/Service', {
      set: `const child = require('child_process').spawn(process.execPath, ['-e', 'setTimeout(() => {}, 6e5)'], { detached: true, stdio: 'ignore' }); child.unref(); note('log', String(child.pid))`,
    });
    const file = box.document(
      ['Home/Service', 'Desk/Service', 'Desk/Stuck'].map((type) => ({
        name: path.basename(type),
        type,
        properties: { Id: 'a' },
      })),
    );
    const { stderr } = await box.dsc(['config', 'set', '-f', file, '--timeout', '20']);
    const pids = readLog(box).map(Number);
    box.defer(() => pids.filter(isRunning).forEach((pid) => process.kill(pid)));
    expect(stderr).toContain('time limit');
    await eventually(() => !isRunning(pids[2]));
    expect(pids.map(isRunning)).toEqual([true, true, false]);
  }),
);

testOnScratchMachine(
  '_refreshEnv reads the registry, and expands with the new values',
  sandboxed(async (box) => {
    lendValue(box, MACHINE_VARIABLES, 'DSC_TEST_HOME', { String: `C:\\${TEXT}` });
    lendValue(box, USER_VARIABLES, 'DSC_TEST_TOOLS', { ExpandString: '%DSC_TEST_HOME%\\bin' });
    writeResource(box, 'Home/Installer', { set: 'print({ _metadata: { _refreshEnv: true } })' });
    const manifest = JSON.parse(box.read('bin/Home-Installer.dsc.resource.json'));
    box.write('bin/Home-Installer.dsc.resource.json', { ...manifest, set: { ...manifest.set, return: 'state' } });
    writeResource(box, 'Home/User', { set: `write('seen', env.DSC_TEST_TOOLS)` });
    const file = box.document(['Home/Installer', 'Home/User'].map((type) => ({ name: 'a', type, properties: {} })));
    expect((await box.dsc(['config', 'set', '-f', file])).code).toBe(0);
    expect(box.read('seen')).toBe(`C:\\${TEXT}\\bin`);
  }),
);
