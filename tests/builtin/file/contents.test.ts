import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { readSddl } from '../../../src/base/windows/access';
import { testWithLinks } from '../../support/optional';
import { IS_WINDOWS, testOnUnix } from '../../support/platform';
import { sandboxed } from '../../support/sandbox';
import { instance, MARK, modeOf } from './support';

test(
  'a file is made with its parents, and mended where it differs at all',
  sandboxed(async (box) => {
    const file = instance(box, 'a/b/c.txt', { contents: 'é\n', ENSURE: 'present', type: 'FILE' });
    expect((await file.run('set', true)).afterState['_metadata']).toEqual({
      whatIf: [
        `Would create the folder ${box.path('a')}`,
        `Would create the folder ${box.path('a/b')}`,
        `Would create the file ${box.path('a/b/c.txt')}`,
      ],
    });
    expect(await file.converge()).toEqual(['Ensure', 'Contents']);
    expect(box.read('a/b/c.txt')).toBe(`${MARK}é\n`);
    for (const other of ['É\n', 'é\r\n', 'é', '', Buffer.from('\ufeffé\n', 'utf16le')]) {
      box.write('a/b/c.txt', other);
      expect(await file.converge()).toEqual(['Contents']);
    }
    for (const same of ['é\n', '\ufeffé\n']) {
      box.write('a/b/c.txt', same);
      expect(await file.converge()).toBeNull();
    }
    expect(fs.readdirSync(box.path('a/b'))).toEqual(['c.txt']);
  }),
);

test(
  'a path alone keeps what is there, and empty Contents empty it',
  sandboxed(async (box) => {
    box.write('full/a', 'text');
    expect([await instance(box, 'full').converge(), await instance(box, 'full/a').converge()]).toEqual([null, null]);
    expect((await instance(box, 'full').run('get')).actualState).toMatchObject({ Type: 'Directory', SubItems: ['a'] });
    const { actualState } = await instance(box, 'full/a').run('get');
    expect([actualState['Size'], actualState['Contents']]).toEqual([4, undefined]);
    expect(await instance(box, 'full/a', { Contents: '' }).converge()).toEqual(['Contents']);
    expect(await instance(box, 'new', { _exist: true }).converge()).toEqual(['_exist']);
    expect([box.read('full/a'), box.read('new')]).toEqual(['', '']);
  }),
);

test(
  'what is read-only or of another type gives way only to Force',
  sandboxed(async (box) => {
    expect(await instance(box, 'a', { Contents: '1', Attributes: ['readonly'] }).converge()).toContain('Attributes');
    await instance(box, 'a', { Contents: '2' }).refuse('is read-only, so replacing it needs Force');
    await instance(box, 'a', { Ensure: 'Absent' }).refuse('is read-only, so removing it needs Force');
    await instance(box, 'a', { Contents: '2', Force: true }).converge();
    expect([box.read('a'), modeOf(box.path('a')) & 0o222]).toEqual([`${MARK}2`, 0]);

    await instance(box, 'a/b', { Force: true }).refuse('is no folder');
    await instance(box, 'a', { Type: 'Directory' }).refuse('is a file, so replacing it with a folder needs Force');
    expect(await instance(box, 'a', { Type: 'Directory', Force: true }).converge()).toEqual(['Type']);
    box.write('a/kept', '');
    expect(await instance(box, 'a/kept', { Attributes: 'ReadOnly' }).converge()).toEqual(['Attributes']);
    await instance(box, 'a', { Type: 'File', Force: true }).refuse('is a folder, which is not replaced');
    await instance(box, 'a', { Contents: '3' }).refuse('needs Force');
    await instance(box, 'a', { Contents: '3', Force: true }).converge();
    expect(box.read('a')).toBe(`${MARK}3`);
  }),
);

test(
  'neither a secret nor what it replaces is shown, nor its length',
  sandboxed(async (box) => {
    box.write('key', 'old-lion');
    const file = instance(box, 'key', { Contents: { secureString: 'tiger-42' } });
    const shown = [await file.run('test'), await file.run('set', true), await file.run('set'), await file.run('get')];
    expect(JSON.stringify([shown, box.traces])).not.toMatch(/tiger|lion|Size/);
    expect([shown[0].inDesiredState, box.read('key')]).toEqual([false, `${MARK}tiger-42`]);
  }),
);

testOnUnix('modes')(
  'a replaced file keeps its mode and owner, and a new secret is private',
  sandboxed(async (box) => {
    const file = box.write('a', 'private');
    if (process.getuid() === 0) fs.chownSync(file, 64001, 64002);
    fs.chmodSync(file, 0o2750);
    const [{ uid, gid, mode }, reader] = [fs.statSync(file), fs.openSync(file, 'r')];
    box.defer(() => fs.closeSync(reader));
    const { beforeState } = await instance(box, 'a', { Contents: 'new' }).run('set');
    expect(fs.statSync(file)).toMatchObject({ uid, gid, mode });
    expect([beforeState['Contents'], fs.readFileSync(reader, 'utf8')]).toEqual(['<not shown>', 'private']);

    await instance(box, 'key', { Contents: { secureString: 'tiger-42' } }).converge();
    await instance(box, 'b/c', { Contents: 'x' }, { umask: 0o077 }).converge();
    expect(['key', 'b', 'b/c'].map((name) => modeOf(box.path(name)))).toEqual([0o600, 0o700, 0o600]);
  }),
);

testOnUnix('modes')(
  'the text of a file that all may read is shown',
  sandboxed(async (box) => {
    for (const each of [box.root, box.write('motd', '\ufeffold')]) fs.chmodSync(each, 0o755);
    expect((await instance(box, 'motd', { Contents: 'new' }).run('get')).actualState['Contents']).toBe('old');
  }),
);

testOnUnix('pipes')(
  'a special file is neither read nor replaced',
  sandboxed(async (box) => {
    spawnSync('mkfifo', [box.path('pipe')]);
    await instance(box, 'pipe', { Contents: 'a', Force: true }).refuse('is a special file');
    await instance(box, 'copy', { SourcePath: 'pipe' }).refuse('cannot be copied');
  }),
);

testWithLinks(
  'a link counts as what it leads to, and nothing is written through it',
  sandboxed(async (box) => {
    fs.symlinkSync(box.write('real', 'a'), box.path('link'));
    expect(await instance(box, 'link', { Contents: 'a' }).converge()).toBeNull();
    await instance(box, 'link', { Attributes: ['ReadOnly'], Force: true }).refuse('nothing is changed through one');
    await instance(box, 'link', { Contents: 'b' }).refuse('is a link, so replacing it with a file needs Force');
    await instance(box, 'link', { Contents: 'b', Force: true }).converge();
    expect([box.read('real'), box.read('link')]).toEqual(['a', `${MARK}b`]);
  }),
);

test(
  'only Windows has the other attributes, and there a replaced file keeps them and its access list',
  sandboxed(async (box) => {
    const hidden = instance(box, 'a', { Contents: '1', Attributes: ['Hidden', 'System'] });
    const folder = instance(box, 'b', { Type: 'Directory', Attributes: ['ReadOnly'] });
    if (!IS_WINDOWS) {
      await hidden.refuse('has Hidden, System, as only Windows can');
      await folder.refuse('Only on Windows can a folder have Attributes');
      return;
    }
    await hidden.converge();
    const list = readSddl(box.path('a'));
    const { afterState } = await instance(box, 'a', { Contents: '2' }).run('set');
    expect(afterState['Attributes']).toEqual(expect.arrayContaining(['Hidden', 'System']));
    expect(readSddl(box.path('a')).match(/\(.*/)[0]).toBe(list.match(/\(.*/)[0]);
    await instance(box, 'b', { Type: 'Directory', Attributes: ['Hidden'] }).converge();
  }),
);
