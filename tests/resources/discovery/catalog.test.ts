import fs from 'node:fs';
import { toJson } from '../../../src/base/json';
import { createEntry } from '../../../src/resources/resource';
import { testWithLinks } from '../../support/optional';
import { DSC_FOLDER, sandboxed } from '../../support/sandbox';
import { define, failureOf, HEAD, js, newCatalog, writeAdapted, writeExtension, writeResource } from '../support';

const namesOf = (entries) => entries.map(({ type, version }) => `${type}@${version}`);

describe('list', () => {
  test(
    'reads every form and format, shows each version once, and skips what cannot be loaded',
    sandboxed(async (box) => {
      writeResource(box, 'b', { tags: ['Web'], description: 'Serves pages' }, 'bin/b.DSC.Resource.JSON');
      writeAdapted(box, 'C');
      box.write('bin/a.dsc.resource.yml', Buffer.from('\ufeff$schema: x\ntype: Demo/A\nversion: 1.0.0', 'utf16le'));
      box.write('bin/l.dsc.manifests.json', {
        resources: ['2.0.0', '1.0.0'].map((version) => ({ ...HEAD, type: 'Demo/A', version })),
      });
      box.write('bin/torn.dsc.resource.json', '{"type":');
      fs.mkdirSync(box.path('bin/folder.dsc.resource.json'));
      writeResource(box, 'Deep', {}, 'bin/sub/d.dsc.resource.json');
      const list = async (options?) => namesOf(await newCatalog().list(box.context(), options));
      expect(await list()).toEqual(['Demo/A@1.0.0', 'Demo/A@2.0.0', 'Demo/b@1.0.0', 'Demo/C@1.0.0']);
      for (const options of [{ filter: '*/B' }, { tags: ['x', 'web'] }, { description: 'PAGES' }])
        expect(await list(options)).toEqual(['Demo/b@1.0.0']);
      expect(box.traces).toEqual([]);
    }),
  );

  test(
    'a condition hides a manifest, and sees the restricted PATH',
    sandboxed(async (box) => {
      writeResource(box, 'Shown', { condition: "[equals(tryWhich('node'), null())]" });
      writeResource(box, 'Hidden', { condition: '[false()]' });
      writeResource(box, 'Vague', { condition: 'yes' });
      const context = box.context({ env: { DSC_RESTRICTED_PATH: box.path('bin') }, level: 'info' });
      expect(namesOf(await newCatalog().list(context))).toEqual(['Demo/Shown@1.0.0']);
      expect(box.traces).toEqual([expect.stringMatching(/^info: Skipped .*Vague.*must give true or false/)]);
    }),
  );
});

describe('find', () => {
  test(
    'takes the highest matching version, and of equals the first',
    sandboxed(async (box) => {
      for (const [file, version] of [
        ['a', '1.0.0'],
        ['b', '1.0.0'],
        ['c', '2.0.0-rc'],
        ['d', '2025-01-01'],
      ]) {
        writeResource(box, 'Thing', { version }, `bin/${file}.dsc.resource.json`);
      }
      const catalog = newCatalog();
      const find = async (version?) => (await catalog.find(box.context(), { type: 'demo/THING', version })).entry.path;
      expect([await find(), await find('>=1'), await find('2025-01-01')]).toEqual(
        ['c', 'a', 'd'].map((file) => box.path(`bin/${file}.dsc.resource.json`)),
      );
      await expect(find('>=3')).rejects.toThrow('Found: 2025-01-01, 1.0.0, 2.0.0-rc.');
      expect((await failureOf(find('1.0.0'))).kind).toBe('operation');
      expect(box.traces).toEqual([expect.stringContaining('has the date 2025-01-01 as its version')]);
    }),
  );

  test(
    'loads only the files that may hold the type, however it is escaped',
    sandboxed(async (box) => {
      box.write('bin/x.dsc.resource.json', '{"$schema":"x","version":"1.0.0","type":"Demo\\/Th\\u0069ng"}');
      box.write('bin/other.dsc.resource.json', 'torn: [');
      await newCatalog().find(box.context({ level: 'info' }), { type: 'Demo/Thing' });
      expect(box.traces).toEqual([]);
    }),
  );

  test(
    'an unknown type gets the nearest name, or the fault of its manifest',
    sandboxed(async (box) => {
      writeResource(box, 'Thing');
      const file = writeResource(box, 'Broken', { gett: {} });
      const miss = (type) => failureOf(newCatalog().find(box.context(), { type }));
      expect(await miss('Demo/Thign')).toMatchObject({
        kind: 'not-found',
        message: expect.stringContaining("Did you mean 'Demo/Thing'?"),
      });
      expect((await miss('Demo/Broken')).message).toContain(`Did you mean 'get'?\n  --> ${file}:`);
    }),
  );

  testWithLinks(
    'a link that leads nowhere is passed over',
    sandboxed(async (box) => {
      writeResource(box, 'Thing');
      fs.symlinkSync('nowhere', box.path('bin/dangling.dsc.resource.json'));
      expect(await failureOf(newCatalog().find(box.context(), { type: 'Demo/Thign' }))).toMatchObject({
        kind: 'not-found',
        message: expect.stringContaining("Did you mean 'Demo/Thing'?"),
      });
    }),
  );

  test(
    'sees a new manifest only after a refresh',
    sandboxed(async (box) => {
      const catalog = newCatalog();
      const find = () => catalog.find(box.context(), { type: 'Demo/Late' });
      await expect(find()).rejects.toThrow('not found');
      writeResource(box, 'Late');
      await expect(find()).rejects.toThrow('not found');
      catalog.refresh();
      expect(await find()).toBe(await find());
    }),
  );

  test(
    'a deprecated resource warns when it is used, not when it is found',
    sandboxed(async (box) => {
      const thing = await define(box, { get: js('print({})'), deprecationMessage: 'Use another.' });
      expect(box.traces).toEqual([]);
      await thing.get();
      expect(box.traces).toEqual(["warn: Resource 'Demo/Thing' is deprecated: Use another."]);
    }),
  );
});

describe('what we ship', () => {
  const ship = (box, name, fields = {}, more = {}) => ({
    file: writeResource(box, name, fields, `shipped/${name}.dsc.resource.json`),
    load: async (entry) => ({ entry, isOurs: true, ...more }),
  });

  test(
    "lies in the engine's directory, and is recognised by its file alone",
    sandboxed(async (box) => {
      const shipped = [ship(box, 'Own')];
      const find = (env = {}) => newCatalog(shipped).find(box.context({ env }), { type: 'Demo/Own' });
      expect((await find()).isOurs).toBe(true);
      await expect(find({ DSC_RESOURCE_PATH: box.path('bin') })).rejects.toThrow('not found');
      expect((await find({ DSC_RESOURCE_PATH: box.path('shipped') })).isOurs).toBe(true);
      writeResource(box, 'Own');
      expect((await find()).isOurs).toBeUndefined();
    }),
  );

  testWithLinks(
    'is recognised through a link',
    sandboxed(async (box) => {
      const catalog = newCatalog([ship(box, 'Own')]);
      const env = { DSC_RESOURCE_PATH: box.link('link', box.path('shipped')) };
      expect((await catalog.find(box.context({ env }), { type: 'Demo/Own' })).isOurs).toBe(true);
    }),
  );

  test(
    'an adapter is asked for one type, outranks an older namesake, and adopts adapted manifests',
    sandboxed(async (box) => {
      const found = {
        entry: createEntry({ type: 'Demo/Class', version: '2.0.0', capabilities: [], path: '', directory: '' }),
      };
      const adapter = {
        find: jest.fn(async () => found),
        list: jest.fn(async () => [found.entry]),
        adopt: jest.fn(async (_, entry, file) => ({ entry, file })),
        redirects: ({ properties }) => properties !== undefined,
        refresh: jest.fn(),
      };
      const fields = { kind: 'adapter', adapter: { inputKind: 'single', list: js('fail()') } };
      writeResource(box, 'Adapter', { ...fields, version: '0.1.0' });
      const file = writeAdapted(box, 'Described');
      const [catalog, context] = [newCatalog([ship(box, 'Adapter', fields, { adapter })]), box.context()];

      expect(await catalog.find(context, { type: 'Demo/Class' })).toBe(found);
      expect((await catalog.find(context, { type: 'Demo/Described' })).file).toBe(file);
      expect(await catalog.find(context, { type: 'Demo/Described', version: '=2.0.0' })).toBe(found);
      expect(await catalog.find(context, { type: 'Demo/Described', properties: toJson({}) })).toBe(found);
      expect(adapter.list).not.toHaveBeenCalled();
      expect(JSON.parse(box.read(`${DSC_FOLDER}/AdaptedResourcesLookupTable.json`))).toEqual({
        'demo/class': 'Demo/Adapter',
        'demo/described': 'Demo/Adapter',
      });

      expect(await catalog.list(context, { adapter: 'demo/*', filter: 'Demo/C*' })).toEqual([found.entry]);
      expect(adapter.list).toHaveBeenCalledWith(context, 'Demo/C*');
      catalog.refresh();
      expect([adapter.refresh.mock.calls.length, box.traces]).toEqual([1, []]);
    }),
  );

  test(
    'an outdated adapted manifest never runs another version than the required one',
    sandboxed(async (box) => {
      const adapter = {
        find: async () => undefined,
        adopt: async (_, entry) => ({ entry: { ...entry, version: '2.0.0' } }),
      };
      writeAdapted(box, 'Described');
      const catalog = newCatalog([ship(box, 'Adapter', { kind: 'adapter' }, { adapter })]);
      await expect(catalog.find(box.context(), { type: 'Demo/Described', version: '=1.0.0' })).rejects.toThrow(
        'outdated manifest',
      );
    }),
  );

  test(
    'a discover extension runs in this process',
    sandboxed(async (box) => {
      const file = writeExtension(box, 'Finder', { discover: js('fail()') });
      const discover = async () => [writeResource(box, 'Far', {}, 'far/f.dsc.resource.json')];
      expect(namesOf(await newCatalog([], [{ file, discover }]).list(box.context()))).toEqual(['Demo/Far@1.0.0']);
    }),
  );
});
