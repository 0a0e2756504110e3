import fs from 'node:fs';
import path from 'node:path';
import { toJson } from '../../../src/base/json';
import { takeSteps } from '../../../src/builtin/file/apply';
import { look } from '../../../src/builtin/file/entries';
import { Limits } from '../../../src/builtin/file/limits';
import { makePlan } from '../../../src/builtin/file/plan';
import { readRequest } from '../../../src/builtin/file/request';
import { testWithLinks } from '../../support/optional';
import { testOnUnix } from '../../support/platform';
import { sandboxed } from '../../support/sandbox';
import { instance, modeOf } from './support';

const TREE = { SourcePath: 'source', Type: 'Directory', Recurse: true };
const GONE = { Type: 'Directory', Ensure: 'Absent', Force: true };

test(
  'a tree is copied beside what is there, and what its source gains only with MatchSource',
  sandboxed(async (box) => {
    box.write('source/deep/a', 'a');
    box.write('copy/own', 'own');
    await instance(box, 'bare', { ...TREE, Recurse: false }).converge();
    expect(fs.readdirSync(box.path('bare'))).toEqual([]);
    expect(await instance(box, 'copy', TREE).converge()).toEqual(['SourcePath']);
    box.write('source/later', 'b');
    expect(await instance(box, 'copy', TREE).converge()).toBeNull();
    fs.rmSync(box.path('copy/deep/a'));
    await instance(box, 'copy', TREE).converge();
    expect([box.read('copy/deep/a'), box.exists('copy/later')]).toEqual(['a', false]);
    await instance(box, 'copy', { ...TREE, MatchSource: true }).converge();
    expect(fs.readdirSync(box.path('copy')).sort()).toEqual(['deep', 'later', 'own']);
  }),
);

test.each([
  [undefined, 'edit'],
  ['sha-1', 'text'],
  ['SHA-256', 'text'],
  ['SHA-512', 'text'],
  ['modifiedDate', 'text'],
  ['CreatedDate', 'edit'],
])(
  'with the Checksum %s, a copy that was edited ends as %j',
  sandboxed(async (box, Checksum, text) => {
    fs.utimesSync(box.write('source', 'text'), 1e9, 1e9);
    const copy = instance(box, 'copy', { SourcePath: 'source', Checksum: Checksum ?? null });
    expect(await copy.converge()).toEqual(['Ensure', 'SourcePath']);
    expect(fs.statSync(box.path('copy')).mtimeMs).toBe(1e12);
    box.write('copy', 'edit');
    await copy.converge();
    expect(box.read('copy')).toBe(text);
  }),
);

test(
  'a file of several chunks is copied whole, and its last byte counts',
  sandboxed(async (box) => {
    const bytes = Buffer.alloc(2_500_000, 'abcdefg');
    box.write('source', bytes);
    box.write('copy', Buffer.concat([bytes.subarray(0, -1), Buffer.from('!')]));
    await instance(box, 'copy', { SourcePath: 'source', Checksum: 'SHA-256' }).converge();
    expect(fs.readFileSync(box.path('copy')).equals(bytes)).toBe(true);
  }),
);

test(
  'a file, or what a wildcard matches, is copied into a folder',
  sandboxed(async (box) => {
    for (const name of ['a.txt', 'b.log', 'deep/c.txt']) box.write(`source/${name}`, name);
    await instance(box, 'one/', { SourcePath: 'source/a.txt' }).converge();
    await instance(box, 'one', { SourcePath: 'source/b.log', Force: true }).converge();
    await instance(box, 'one', { SourcePath: 'source/a.txt', Ensure: 'Absent', Force: true }).converge();
    await instance(box, 'some', { SourcePath: 'source/*.txt' }).converge();
    await instance(box, 'all', { SourcePath: 'source/*', Recurse: true }).converge();
    expect(['one', 'some', 'all/deep'].map((name) => fs.readdirSync(box.path(name)))).toEqual([
      ['b.log'],
      ['a.txt'],
      ['c.txt'],
    ]);
    await instance(box, 'all', { ...GONE, SourcePath: 'source/*.txt' }).refuse('does not tell what to remove');
  }),
);

test(
  'a source that is missing, of the wrong type or in the way is drift, and fails a set before any change',
  sandboxed(async (box) => {
    await instance(box, 'copy', TREE).refuse('does not exist');
    expect((await instance(box, 'copy', TREE).run('test')).inDesiredState).toBe(false);
    box.write('source/a', 'a');
    box.write('source/source/b', 'b');
    await instance(box, 'copy', { SourcePath: 'source' }).refuse('give Type: Directory');
    await instance(box, 'source', TREE).refuse('both the source and the destination');
    await instance(box, 'source/inner', TREE).refuse('overlap');
    await instance(box, '.', TREE).refuse('overlap');
    await instance(box, 'source', { ...TREE, ...GONE }).refuse('overlap');
    box.write('copy/source', 'a file');
    await instance(box, 'copy', TREE).refuse('needs Force');
    expect(await instance(box, 'copy/source', { SourcePath: 'deleted' }).converge()).toBeNull();
  }),
);

test(
  'a folder goes with what it holds only where the instance leaves no doubt',
  sandboxed(async (box) => {
    box.write('old/deep/a', 'a', 0o444);
    await instance(box, 'old', { ...GONE, Force: false, Recurse: true }).refuse('is not empty');
    await instance(box, 'old', { ...GONE, Type: null }).refuse('only with Type: Directory');
    await instance(box, 'old/', GONE).refuse('does not end in a name');
    expect(await instance(box, 'old', { ...GONE, Type: 'File' }).converge()).toBeNull();
    expect((await instance(box, 'old', GONE).run('set', true)).afterState).toMatchObject({
      Ensure: 'Absent',
      _metadata: { whatIf: [`Would remove the folder ${box.path('old')}, with the 2 items in it`] },
    });
    expect(await instance(box, 'old', GONE).converge()).toEqual(['Ensure']);
    box.write('a', '');
    box.write('b', '');
    expect(await instance(box, 'a', { _exist: false }).converge()).toEqual(['_exist']);
    await instance(box, 'b').run('delete', true);
    expect(box.exists('b')).toBe(true);
    await instance(box, 'b').run('delete');
    expect(['old', 'a', 'b'].filter((name) => box.exists(name))).toEqual([]);
  }),
);

test(
  'the root of a file system is an obstacle to a removal',
  sandboxed((box) => {
    const root = look(path.parse(box.root).root);
    expect(new Limits(box.context()).checkMount(root)).toContain('root of a file system');
  }),
);

testWithLinks(
  'a removal follows no link, not even one that comes after its plan',
  sandboxed(async (box) => {
    box.write('outside/a', 'kept');
    box.link('tree/link', box.path('outside'));
    box.link('top', box.path('outside'));
    await instance(box, 'tree', GONE).converge();
    await instance(box, 'top/', GONE).converge();
    expect([box.exists('tree'), box.exists('top')]).toEqual([false, false]);

    box.write('tree/deep/a', '');
    const context = box.context();
    const request = readRequest(context, toJson({ DestinationPath: box.path('tree'), ...GONE }));
    const { steps } = await makePlan(context, request);
    fs.rmSync(box.path('tree/deep'), { recursive: true });
    box.link('tree/deep', box.path('outside'));
    await expect(takeSteps(context, request, steps)).rejects.toThrow('replaced by a link');
    expect(box.read('outside/a')).toBe('kept');
  }),
);

testWithLinks(
  'a copy makes links of links, and enters only the one that is its destination',
  sandboxed(async (box) => {
    box.write('source/deep/a', 'a');
    box.write('outside/b', 'b');
    box.link('source/link', box.path('outside'));
    fs.mkdirSync(box.path('real'));
    box.link('copy', box.path('real'));
    await instance(box, 'copy', { ...TREE, Checksum: 'SHA-1' }).converge();
    expect([box.read('real/deep/a'), look(box.path('real/link')).kind]).toEqual(['a', 'link']);

    box.link('other/deep', box.path('outside'));
    await instance(box, 'other', { ...TREE, Force: true }).refuse('nothing is changed through one');
  }),
);

testOnUnix('modes')(
  'a copy is no more open than its source, and sets no user',
  sandboxed(async (box) => {
    fs.chmodSync(box.write('source/program', ''), 0o4700);
    fs.chmodSync(box.path('source'), 0o700);
    await instance(box, 'copy', TREE).converge();
    expect([modeOf(box.path('copy')), modeOf(box.path('copy/program'))]).toEqual([0o700, 0o700]);
  }),
);
