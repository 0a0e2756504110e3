import Ajv from 'ajv/dist/2020';
import fs from 'node:fs';
import path from 'node:path';
import { createModuleIndex } from '../../../src/powershell/modules';
import { CACHE_SCHEMA_VERSION, CacheFile } from '../../../src/powershell/modules/cache-file';
import { createSession } from '../../../src/powershell/session/session';
import { dscClass } from '../../support/classes';
import { namesOf, useModules } from '../../support/modules';
import { IS_WINDOWS } from '../../support/platform';
import { DSC_FOLDER, eventually, ROOT } from '../../support/sandbox';
import { openToEveryone } from '../../windows/support';

const { box, open } = useModules();
const CACHE = `${DSC_FOLDER}/PSAdapterCache.json`;

/** Lists as a new command would, and tells which modules had to be parsed. */
async function list(index = open(), env = {}) {
  box.traces.length = 0;
  const modules = await index.list(box.context({ level: 'debug', env }));
  const parsed = box.traces.flatMap((line) => /Parsing the module .*[\\/](\w+)\.psd1/.exec(line)?.[1] ?? []);
  return { modules, parsed, types: modules.flatMap(({ resources }) => namesOf(resources)) };
}

beforeEach(async () => {
  for (const folder of ['modules', DSC_FOLDER]) fs.rmSync(box.path(folder), { recursive: true, force: true });
  box.module('One', dscClass('Aa'));
  box.module('Two', `using module Base\n${dscClass('Bb', { has: ['[Tone] $Tone'] })}`);
  const psd1 = '# DscResourcesToExport = @()';
  box.module('Base', 'enum Tone { Soft }', { psd1 });
  box.module('Plain', 'function Get-Nothing { }', { psd1 });
  expect((await list()).parsed).toEqual(['One', 'Two']);
});

test('a warm list starts no pwsh, though the pwsh is a wrapper script', async () => {
  const [starts, session] = [box.pwshStarts, createSession()];
  expect((await list(createModuleIndex(session))).types).toEqual(['Aa', 'Bb']);
  await session.close();
  expect(box.pwshStarts).toBe(starts);
});

test('an edit that keeps the size and the modified time is seen, and that module alone is parsed', async () => {
  const file = box.path('modules/One/One.psm1');
  fs.utimesSync(file, 1e9, 1e9);
  await list();
  fs.writeFileSync(file, dscClass('Zz'));
  fs.utimesSync(file, 1e9, 1e9);
  expect(await list()).toMatchObject({ parsed: ['One'], types: ['Zz', 'Bb'] });
});

test('a used module that changes, gains a version, goes or comes back is followed', async () => {
  const tones = async () =>
    Object.values((await list()).modules[1].resources[0].enums).flatMap(({ members }) => namesOf(members));
  box.module('Base', 'enum Tone { Loud }');
  expect(await tones()).toEqual(['Loud']);
  box.module('Base', 'enum Tone { Newer }', { folder: 'modules/Base/2.0', version: '2.0' });
  expect(await tones()).toEqual(['Newer']);
  fs.renameSync(box.path('modules/Base'), box.path('aside'));
  expect(await tones()).toEqual([]);
  fs.renameSync(box.path('aside'), box.path('modules/Base'));
  expect(await tones()).toEqual(['Newer']);
});

test('a resource that appears in a module that had none is seen, and other new files cost no parse', async () => {
  box.write('modules/One/notes.txt', '');
  box.write('modules/Plain/DSCResources/Cc/Cc.schema.mof', 'class Cc : OMI_BaseResource { [Key] string Id; };');
  box.write('modules/Plain/DSCResources/Cc/Cc.psm1', '');
  expect(await list()).toMatchObject({ parsed: ['Plain'], types: ['Aa', 'Cc', 'Bb'] });
});

test('a class that appears in a folder of a module that had none is seen', async () => {
  box.write(
    'modules/Bare/Bare.psd1',
    "@{ ModuleVersion = '1.0'; RootModule = 'lib/Bare.psm1'\n# DscResourcesToExport = @()\n}",
  );
  box.write('modules/Bare/lib/notes.txt', '');
  expect((await list()).parsed).toEqual([]);
  box.write('modules/Bare/lib/Bare.psm1', dscClass('Ff'));
  expect(await list()).toMatchObject({ parsed: ['Bare'], types: ['Ff', 'Aa', 'Bb'] });
});

test('a variable that a manifest reads is not stored, and costs no parse while it stays', async () => {
  box.module('Moody', dscClass('Gg'), { psd1: "Author = if ($env:TOKEN) { 'known' } else { 'unknown' }" });
  const parsed = async (TOKEN) => (await list(open(), { TOKEN })).parsed;
  expect([await parsed('hunter2'), await parsed('hunter2'), await parsed('other')]).toEqual([['Moody'], [], ['Moody']]);
  expect(box.read(CACHE)).not.toContain('other');
});

test('a removed module leaves the file, and those of another module path stay', async () => {
  box.module('Far', dscClass('Dd'), { folder: 'far/Far' });
  await list(open(), { PSModulePath: box.path('far') });
  fs.rmSync(box.path('modules/One'), { recursive: true });
  expect(await list()).toMatchObject({ parsed: [], types: ['Bb'] });
  expect([box.read(CACHE).includes('One.psd1'), box.read(CACHE).includes('Far.psd1')]).toEqual([false, true]);
});

test('a list of some modules reads no other', async () => {
  fs.rmSync(box.path(CACHE));
  expect(namesOf(await open().list(box.context(), 'o*'))).toEqual(['One']);
  expect((await list()).parsed).toEqual(['Two']);
});

test('an index keeps what it found until it is refreshed, and looks afresh for what it did not', async () => {
  const [index, context] = [open(), box.context()];
  const first = await index.find(context, 'One/Aa');
  box.module('One', dscClass('Aa', { has: ['[int] $Added'] }));
  expect(await index.find(context, 'one/aa')).toBe(first);
  index.refresh();
  expect((await index.find(context, 'One/Aa')).resource.properties).toHaveLength(2);
  box.module('Late', dscClass('Ee'));
  expect(await index.find(context, 'Late/Ee')).toBeDefined();
});

test.each([
  ['cut short', (text) => text.slice(0, -40)],
  ["Microsoft's", () => '{"CacheSchemaVersion":3,"ResourceCache":[]}'],
  ['of a later version', (text) => text.replace(/\d+/, '9999')],
  ['laid out anew', (text) => JSON.stringify(JSON.parse(text), null, 1)],
  ['damaged within', (text) => text.replaceAll('"resources":[{', '"resources":[{{').replace('"Pwsh":{', '"Pwsh":[')],
])('a cache that is %s is built again', async (_name, damage) => {
  box.write(CACHE, damage(box.read(CACHE)));
  expect(await list()).toMatchObject({ parsed: ['One', 'Two'], types: ['Aa', 'Bb'] });
  expect((await list()).parsed).toEqual([]);
});

test.each([
  [CACHE, 0o666],
  [DSC_FOLDER, 0o777],
])('a cache is ignored where others can write to %s', async (file, mode) => {
  box.write(CACHE, box.read(CACHE).replaceAll('"Aa"', '"Planted"'));
  if (IS_WINDOWS) openToEveryone(box.path(file));
  else fs.chmodSync(box.path(file), mode);
  expect((await list()).types).toEqual(['Aa', 'Bb']);
});

test('a cache that cannot be written changes no answer, and warns of nothing', async () => {
  expect((await list(open(), { DSC_CACHE_DIR: `${box.write('file', '')}/below` })).types).toEqual(['Aa', 'Bb']);
  expect(box.traces.filter((line) => /^(warn|error)/.test(line))).toEqual([]);
});

describe('the published format', () => {
  const read = (file) => fs.readFileSync(path.join(ROOT, 'cache', file), 'utf8');
  const sample = read(`samples/PSAdapterCache.${CACHE_SCHEMA_VERSION}.json`);

  test('its schema fits the sample and what is written', () => {
    const validate = new Ajv().compile(JSON.parse(read('PSAdapterCache.schema.json')));
    for (const text of [sample, box.read(CACHE)])
      expect([validate(JSON.parse(text)), validate.errors]).toEqual([true, null]);
  });

  test.each([100, 101, 102, 103])('the sample of version %i is replaced without a word', async (version) => {
    box.write(CACHE, read(`samples/PSAdapterCache.${version}.json`), 0o600);
    expect((await list()).types).toEqual(['Aa', 'Bb']);
    expect(box.traces.filter((line) => !line.startsWith('debug'))).toEqual([]);
    expect(JSON.parse(box.read(CACHE)).CacheSchemaVersion).toBe(CACHE_SCHEMA_VERSION);
  });

  // If this fails, old caches would give wrong answers: raise the version and run scripts/generate-cache-sample.mjs.
  test('the sample opens, and holds what its module gives today', async () => {
    const modules = path.join(ROOT, 'cache/samples/modules');
    const stored = new CacheFile(box.write('sample/cache.json', sample, 0o600)).get(
      '/opt/modules/Garden/Garden.psd1',
    ).model;
    const move = (text) =>
      text.startsWith(modules) ? `/opt/modules${text.slice(modules.length).replaceAll(path.sep, '/')}` : text;
    const model = await open().read(box.context(), path.join(modules, 'Garden'));
    const fresh = JSON.parse(JSON.stringify(model), (_, value) => (typeof value === 'string' ? move(value) : value));
    expect({ ...stored, files: Object.keys(stored.files) }).toEqual({
      ...fresh,
      files: Object.keys(fresh.files).map(move),
    });
  });
});

test('a process reads the cache again only once it has changed', async () => {
  await list();
  const read = () => new CacheFile(box.path(CACHE));
  const reads = jest.spyOn(fs, 'readFileSync');
  await eventually(() => {
    reads.mockClear();
    return !read().unusable && reads.mock.calls.length === 0;
  }).finally(() => reads.mockRestore());
  // In place, and of the same size.
  fs.writeFileSync(box.path(CACHE), box.read(CACHE).replace('CacheSchemaVersion', 'CacheSchemaVariant'));
  expect(read().unusable).toBe('it is of an incompatible version');
});
