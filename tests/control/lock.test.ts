import fs from 'node:fs';
import { openDsc } from '../../src';
import { dscClass, log, readLog } from '../support/classes';
import { echo, writeResource } from '../cli/in-process';
import { IS_WINDOWS, testOnUnix } from '../support/platform';
import { DOCUMENT_SCHEMA, eventually, programOf, sandboxed, type Sandbox } from '../support/sandbox';

/** A document whose one set lasts until the file `go` is there. */
function writeMigration(box: Sandbox) {
  writeResource(box, 'App/Migration', {
    get: `print({ done: exists('done') })`,
    set: `note('sets', 'set');
      const look = () => (exists('go') ? write('done') : exists('sets') && setTimeout(look, 20));
      look()`,
  });
  return box.document([{ name: 'schema', type: 'App/Migration', properties: { done: true } }]);
}

async function startHolder(box: Sandbox, file: string) {
  const holder = box.start('dsc', ['config', 'set', '-f', file]);
  box.defer(() => box.write('go', ''));
  await eventually(() => box.exists('sets'));
  return holder;
}

async function startWaiter(box: Sandbox, args: string[]) {
  const waiter = box.start('dsc', ['config', 'set', ...args]);
  let said = '';
  waiter.child.stderr.on('data', (text) => (said += text));
  await eventually(() => said.includes('Waiting for the lock'));
  return waiter;
}

test(
  'the second set waits and says for whom, and nothing else does',
  sandboxed(async (box) => {
    const file = writeMigration(box);
    const first = await startHolder(box, file);
    // Windows has another spelling of a path without a link.
    const spelling = IS_WINDOWS ? file.toUpperCase() : `${box.link('linked', box.root)}/document.json`;
    const second = await startWaiter(box, ['-f', spelling]);

    const refused = await box.dsc(['config', 'set', '-f', file, '--lock-timeout', '0']);
    expect([refused.code, refused.stdout]).toEqual([2, '']);
    expect(refused.stderr).toContain(`The document is locked: process ${first.child.pid} has been setting`);
    const other = box.document([echo('a', 'x')], {}, 'other.json');
    for (const args of [
      ['test', '-f', file],
      ['set', '-w', '-f', file],
      ['set', '-f', other],
      ['set', '--no-lock', '--skip', '*', '-f', file],
    ]) {
      expect(await box.dsc(['config', ...args])).toMatchObject({ code: 0, stderr: '' });
    }

    box.write('go', '');
    expect((await first.done).code).toBe(0);
    expect(await second.done).toMatchObject({ code: 0, stderr: expect.stringContaining(`process ${first.child.pid}`) });
    expect([box.read('sets'), fs.readdirSync(box.path('locks'))]).toEqual(['set\n', []]);
  }),
);

test(
  'a holder that is killed leaves no lock, even while its program lives on',
  sandboxed(async (box) => {
    const file = writeMigration(box);
    const first = await startHolder(box, file);
    const second = await startWaiter(box, ['-f', file, '--skip', 'schema']);
    first.child.kill('SIGKILL');
    expect((await second.done).code).toBe(0);
  }),
);

test(
  'a library call waits like a command, until it is interrupted',
  sandboxed(async (box) => {
    const file = writeMigration(box);
    await startHolder(box, file);
    const controller = new AbortController();
    const dsc = await openDsc({ cwd: box.root, env: box.env, onTrace: () => controller.abort() });
    box.defer(() => dsc.close());
    await expect(dsc.config.set({ file }, { lockTimeoutSeconds: 0 })).rejects.toThrow('The document is locked');
    await expect(dsc.config.set({ file }, { signal: controller.signal })).rejects.toMatchObject({
      kind: 'interrupted',
    });
    expect((await dsc.config.set({ file }, { documentId: 'another', skip: ['*'] })).hadErrors).toBe(false);
  }),
);

const running = (executable: string, ...args: string[]) => ({
  name: 'again',
  type: 'Microsoft.DSC.Transitional/RunCommandOnSet',
  properties: { executable, arguments: args },
});

test(
  'a set inside a set of the same document is refused',
  sandboxed(async (box) => {
    const file = box.document([
      running(process.execPath, programOf('dsc'), 'config', 'set', '-f', box.path('document.json')),
    ]);
    expect((await box.dsc(['config', 'set', '-f', file])).stderr).toContain('A set inside a set of the same document');
  }),
);

testOnUnix('only Unix tells who started a process')(
  'and so is one that has lost its variables on the way',
  sandboxed(async (box) => {
    const file = box.document([
      running('env', '-u', 'DSC_HELD_LOCKS', 'dsc', 'config', 'set', '-f', box.path('document.json')),
    ]);
    expect((await box.dsc(['config', 'set', '-f', file])).stderr).toContain('A set inside a set of the same document');
  }),
);

test(
  'with no place for a lock, a set warns and runs',
  sandboxed(async (box) => {
    const input = JSON.stringify({ $schema: DOCUMENT_SCHEMA, resources: [echo('a', 'x')] });
    const run = await box.dsc(['config', 'set', '-i', input], { env: { DSC_LOCK_DIR: box.write('plain', '') } });
    expect([run.code, run.stderr]).toEqual([0, expect.stringContaining('This set has no lock')]);
  }),
);

test(
  'callers of one host take turns, are named by their own process, and have their files written',
  sandboxed(async (box) => {
    const set = `${log('set')}; while (-not (Test-Path "$env:SANDBOX/go")) { Start-Sleep -Milliseconds 50 }`;
    box.module('App', dscClass('Once', { test: 'return Test-Path "$env:SANDBOX/go"', set }));
    const file = box.document([{ name: 'a', type: 'App/Once', properties: { Id: 'a' } }]);
    box.defer(() => box.bridge(['host', 'stop']));
    box.defer(() => box.write('go', ''));
    await box.bridge(['host', 'start']);
    await box.dsc(['config', 'set', '-f', file, '-w', '--save-plan', 'plan.json']);
    const first = box.start('dsc', [
      '-l',
      'debug',
      'config',
      'set',
      '-f',
      file,
      '--plan',
      'plan.json',
      '--journal',
      'j',
    ]);
    await eventually(() => readLog(box).length > 0);
    const second = await startWaiter(box, ['-f', file, '--output-file', 'result.json']);
    box.write('go', '');
    expect(await first.done).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('The host with the process id'),
    });
    expect((await second.done).stderr).toContain(`process ${first.child.pid} `);
    expect(readLog(box)).toEqual(['set']);
    expect(JSON.parse(box.read('j').split('\n')[0]).pid).toBe(first.child.pid);
    expect(JSON.parse(box.read('result.json')).results[0].result.changedProperties).toBe(null);
  }),
);
