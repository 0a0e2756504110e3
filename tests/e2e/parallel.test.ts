import fs from 'node:fs';
import { openDsc } from '../../src';
import { writeGuests } from '../cli/in-process';
import { dscClass, log, readLog, reporting } from '../support/classes';
import { testOnUnix } from '../support/platform';
import { DOCUMENT_SCHEMA, DSC_FOLDER, eventually, isRunning, sandboxed } from '../support/sandbox';

/** PowerShell that goes on only once this many instances have come to it. */
const meet = (count: number) => `$null = [IO.Directory]::CreateDirectory("$env:SANDBOX/here/$($this.Id)")
  while ([IO.Directory]::GetDirectories("$env:SANDBOX/here").Count -lt ${count}) { [Threading.Thread]::Sleep(20) }`;

const SOURCE = [
  reporting('Pid', '$global:PID'),
  dscClass('Meeting', {
    has: ['[string] $Seen'],
    get: '$this.Seen = "$env:WORD $global:PID $env:DOTNET_MultiCoreJitNoProfileGather".Trim()',
    set: `$env:WORD = $this.Id; Write-Warning 'meeting'; ${meet(3)}`,
  }),
  dscClass('Stuck', { set: `${log('$global:PID')}; [Threading.Thread]::Sleep(-1)` }),
].join('\n');

const thing = (type: string, Id: string, rest = {}) => ({
  name: Id,
  type: `Desk/${type}`,
  properties: { Id },
  ...rest,
});
const MEETING = ['a', 'b', 'c'].map((name) => thing('Meeting', name));

/** Each Get has followed its own Set, in a process of its own. */
function readMeeting({ results }): string[] {
  const seen = results.map(({ result }) => result.afterState.Seen.split(' '));
  expect(seen).toEqual(['a', 'b', 'c'].map((word) => [word, expect.any(String)]));
  expect(new Set(seen.map(([, pid]) => pid)).size).toBe(3);
  return seen.map(([, pid]) => pid);
}

test(
  'instances that wait get processes of their own, which end with the command',
  sandboxed(async (box) => {
    box.module('Desk', SOURCE);
    const run = await box.dsc(['config', 'set', '-f', box.document(MEETING), '--parallel', '3']);
    expect(readMeeting(run.json).filter((pid) => isRunning(Number(pid)))).toEqual([]);
    expect(run.stderr).toContain("Instance 'b' (Desk/Meeting): PowerShell: meeting");
    expect(box.pwshStarts).toBe(3);
  }),
);

test(
  'instances that follow each other, by a dependency or by their keys, share one process',
  sandboxed(async (box) => {
    box.module('Desk', SOURCE);
    const chain = [thing('Pid', 'a'), thing('Pid', 'b', { dependsOn: ['a'] }), thing('Pid', 'B')];
    expect((await box.dsc(['config', 'get', '-f', box.document(chain), '--parallel', '8'])).code).toBe(0);
    expect(box.pwshStarts).toBe(1);
  }),
);

testOnUnix('it sends a signal')(
  'Ctrl-C ends every process, and names every Set',
  sandboxed(async (box) => {
    box.module('Desk', SOURCE);
    const file = box.document([thing('Stuck', 'a'), thing('Stuck', 'b')]);
    const { child, done } = box.start('dsc', ['config', 'set', '-f', file, '--parallel', '2']);
    await eventually(() => readLog(box).length === 2);
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 6, stderr: expect.stringMatching(/'a' .*began[^]*'b' .*began/) });
    await eventually(() => !readLog(box).some((pid) => isRunning(Number(pid))));
  }),
);

test(
  'the host keeps the pool for the next run',
  sandboxed(async (box) => {
    box.module('Desk', SOURCE);
    box.write(`${DSC_FOLDER}/dsc.settings.json`, { parallel: 3 });
    box.defer(() => box.bridge(['host', 'stop']));
    await box.bridge(['host', 'start']);
    const pids = readMeeting((await box.dsc(['config', 'set', '-f', box.document(MEETING)])).json);
    const { sessions } = (await box.bridge(['host', 'status', '-o', 'json'])).json;
    expect(sessions.map(({ pid }) => String(pid)).sort()).toEqual(pids.sort());
    fs.rmSync(box.path('here'), { recursive: true });
    expect(readMeeting((await box.dsc(['config', 'set', '-f', box.document(MEETING)])).json).sort()).toEqual(pids);
  }),
);

test(
  'the library keeps one process after a parallel call',
  sandboxed(async (box) => {
    box.module('Desk', SOURCE);
    const engine = await openDsc({ cwd: box.root, env: box.env });
    box.defer(() => engine.close());
    const file = box.document(MEETING);
    await expect(engine.config.set({ file }, { parallel: 0.5 })).rejects.toThrow('parallel must be a whole number');
    const pids = readMeeting(await engine.config.set({ file }, { parallel: 3 }));
    await eventually(() => pids.filter((pid) => isRunning(Number(pid))).length <= 1);
  }),
);

test(
  'a dozen programs run at once without a word, and a number that is none is refused',
  sandboxed(async (box) => {
    const file = box.document(writeGuests(box, 12));
    expect(await box.dsc(['config', 'get', '-f', file, '--parallel', '12'])).toMatchObject({ code: 0, stderr: '' });
    expect(await box.dsc(['config', 'get', '-f', file, '--parallel', '0'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('a whole number from 1 to 256'),
    });
  }),
);

test(
  'the server takes it too',
  sandboxed(async (box) => {
    const configuration = JSON.stringify({ $schema: DOCUMENT_SCHEMA, resources: writeGuests(box, 2) });
    const params = { name: 'invoke_dsc_config', arguments: { operation: 'get', configuration, parallel: 2 } };
    const stdin = `${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params })}\n`;
    expect((await box.dsc(['server'], { stdin })).json.result.structuredContent.result.results).toHaveLength(2);
  }),
);
