import fs from 'node:fs';
import { dsc, echo, writeResource } from '../cli/in-process';
import { publish, register, testWithRepositories, thing } from '../support/packages';
import { sandboxed, type Sandbox } from '../support/sandbox';

const failedWith = (text: string | RegExp) => ({ code: 2, stdout: '', stderr: expect.stringMatching(text) });
const restore = (box: Sandbox, file: string, ...flags: string[]) =>
  dsc(box, ['module', 'restore', '--file', file, ...flags]);
const readLock = (box: Sandbox) => JSON.parse(box.read('site/dsc.lock.json'));
const lockedIn = (box: Sandbox) =>
  Object.entries<{ version: string }>(readLock(box).modules).map(([name, { version }]) => `${name} ${version}`);
const holder = (type: string, properties, rest = {}) => ({
  name: type,
  type: `Microsoft.DSC/${type}`,
  properties,
  ...rest,
});

testWithRepositories(
  'it finds what a document needs wherever that stands, and leaves the rest to the machine',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf' });
    for (const name of ['A', 'B', 'C', 'D', 'E', 'Acme']) publish(box, name, '1.0.0');
    publish(box, 'B', '2.0.0');
    const manifest = box.read(
      writeResource(box, 'Other/Tool', { get: 'print({})' }, {}, 'made').slice(box.root.length),
    );
    publish(box, 'Tools', '1.0.0', { files: { 'tool.dsc.resource.json': manifest } });
    writeResource(box, 'Acme/Local', { get: 'print({})' });
    box.module('Own', '');
    box.document([thing('C')], {}, 'site/parts/inner.json');
    const document = box.document(
      [
        holder('Group', { resources: [thing('A', { condition: '[false()]' }), echo('e', "[secret('never')]")] }),
        holder('PowerShell', { resources: [thing('B', { requireVersion: '^1' })] }),
        holder('Include', { configurationFile: "[concat(parameters('folder'), '/inner.json')]" }),
        thing('D', {
          name: "[parameters('names')[copyIndex()]]",
          copy: { name: 'c', count: "[length(parameters('names'))]" },
        }),
        thing('E', { properties: { Id: 'x', psmodulepath: '/opt' } }),
        ...['Acme/Local', 'Other/Tool', 'Own/Thing'].map((type) => ({ name: type, type })),
      ],
      { parameters: { folder: { type: 'string', defaultValue: 'parts' }, names: { type: 'array', defaultValue: [] } } },
      'site/site.json',
    );
    expect(await restore(box, document)).toMatchObject(
      failedWith(/Cannot get the module Other.*--module[^]*'Other\/Tool'/),
    );
    expect(await restore(box, document, '--module', 'Tools')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('No repository has Own'),
    });
    expect(lockedIn(box)).toEqual(['A 1.0.0', 'B 1.0.0', 'C 1.0.0', 'D 1.0.0', 'Tools 1.0.0']);
    expect(readLock(box)).toMatchObject({ extra: ['Tools'], external: ['Acme/Local', 'Own'] });

    const starts = box.pwshStarts;
    for (const flags of [[], ['--frozen']])
      expect(await restore(box, document, ...flags)).toMatchObject({ code: 0, stderr: '' });
    expect(box.pwshStarts).toBe(starts);
  }),
);

testWithRepositories(
  'the documents of a folder share a lock, which moves only as far as it must or is asked to',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf' });
    publish(box, 'Ink', '1.0.0');
    publish(box, 'Desk', '1.0.0', { requires: { Ink: '1.0' } });
    const first = box.document([thing('Desk')], {}, 'site/first.json');
    await restore(box, first);
    publish(box, 'Ink', '2.0.0');
    publish(box, 'Desk', '2.0.0', { requires: { Ink: '1.0' } });
    publish(box, 'Quill', '1.0.0', { requires: { Ink: '1.0' } });
    publish(box, 'Quill', '2.0.0', { requires: { Ink: '2.0' } });

    const second = (...resources) => box.document(resources, {}, 'site/second.json');
    expect(await restore(box, second(thing('Quill')), '--frozen')).toMatchObject(
      failedWith(/would have to change[^]*needs Quill/),
    );
    await restore(box, second(thing('Quill')));
    expect(lockedIn(box)).toEqual(['Desk 1.0.0', 'Ink 1.0.0', 'Quill 1.0.0']);
    await restore(box, second(thing('Quill', { requireVersion: '>=2' })));
    expect(lockedIn(box)).toEqual(['Desk 1.0.0', 'Ink 2.0.0', 'Quill 2.0.0']);
    await restore(box, first, '--upgrade', 'desk');
    expect(lockedIn(box)).toEqual(['Desk 2.0.0', 'Ink 2.0.0', 'Quill 2.0.0']);

    const before = box.read('site/dsc.lock.json');
    second(thing('Desk', { requireVersion: '=1.0.0' }));
    box.document([thing('Desk', { requireVersion: '^2' })], {}, 'site/first.json');
    expect(await restore(box, first)).toMatchObject(
      failedWith(/first.json needs Desk \^2\n.*second.json needs Desk =1.0.0/),
    );
    expect(box.read('site/dsc.lock.json')).toBe(before);

    fs.rmSync(box.path('site/second.json'));
    await restore(box, first);
    expect([lockedIn(box), readLock(box).documents]).toEqual([['Desk 2.0.0', 'Ink 2.0.0'], ['first.json']]);
    expect(['', 'Ink'].map((name) => fs.readdirSync(box.path('site/dsc_modules', name)))).toEqual([
      ['Desk', 'Ink'],
      ['2.0.0'],
    ]);
    expect(box.read('site/dsc.lock.json')).not.toContain(box.root);
  }),
);

testWithRepositories(
  'it mends a module from any repository, upgrades it only from its own, and deletes nothing that it did not bring',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf' });
    publish(box, 'Ink', '1.0');
    const document = box.document([thing('Ink')], {}, 'site/site.json');
    await restore(box, document);
    const lock = box.read('site/dsc.lock.json');
    box.write('site/dsc_modules/Ink/1.0/more.ps1', '');
    register(box, { name: 'Mirror' });
    expect(await restore(box, document)).toMatchObject({ code: 0, stderr: expect.stringContaining('to be replaced') });
    expect([box.exists('site/dsc_modules/Ink/1.0/more.ps1'), box.read('site/dsc.lock.json')]).toEqual([false, lock]);

    publish(box, 'Ink', '2.0');
    expect(await restore(box, document, '--upgrade')).toMatchObject(failedWith('it comes from Shelf'));
    await restore(box, document, '--upgrade', '--repository', 'Mirror');
    expect(readLock(box).modules.Ink).toMatchObject({ version: '2.0.0', folder: '2.0', repository: 'Mirror' });

    box.module('Mine', '', { folder: 'site/dsc_modules/Mine' });
    expect(await restore(box, document)).toMatchObject(failedWith('no restore put .*Mine'));
    expect(box.exists('site/dsc_modules/Mine/Mine.psd1')).toBe(true);
  }),
);
