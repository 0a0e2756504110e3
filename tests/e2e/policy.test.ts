// Every way in is bound. The programs run in this process, since no flag or variable can move the policy folder.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { bridge, callsIn, dsc, echo, lamp, writeLamp, writePolicy, writeResource } from '../cli/in-process';
import { testWithLinks } from '../support/optional';
import { DOCUMENT_SCHEMA, sandboxed, type Sandbox } from '../support/sandbox';
import { js } from '../support/scripts';

const refusedBy = (key: string) => ({
  code: 2,
  stdout: '',
  stderr: expect.stringMatching(`Refused by policy.*\\(${key} in `),
});
const documentOf = (...resources) => ({ $schema: DOCUMENT_SCHEMA, resources });
const holder = (type: string, properties) => ({ name: type, type: `Microsoft.DSC/${type}`, properties });
const include = (configurationFile: string) => holder('Include', { configurationFile });
const config = (box: Sandbox, operation: string, file: string, ...flags) =>
  dsc(box, ['config', operation, '-f', file, ...flags]);
const direct = (box: Sandbox, operation: string, { type, properties }, ...flags) =>
  dsc(box, ['resource', operation, '-r', type, '-i', JSON.stringify(properties), ...flags]);

const BLUE = lamp('hall', 'blue');

test(
  'a list of documents admits those files and closes the other ways to change something',
  sandboxed(async (box) => {
    writeLamp(box);
    const good = box.write('site/good.json', documentOf(holder('Group', documentOf(BLUE))));
    const bad = box.write('bad.json', documentOf(BLUE));
    writePolicy(box, { configuration: { allowPaths: [box.path('site/**')] } });

    for (const file of [bad, 'site/../bad.json', box.write('site/outer.json', documentOf(BLUE, include(bad)))]) {
      expect(await config(box, 'set', file)).toMatchObject(refusedBy('configuration.allowPaths'));
    }
    const text = box.read('site/good.json');
    for (const run of [
      await dsc(box, ['config', 'get', '-i', text]),
      await dsc(box, ['--ignore-settings-file', 'config', 'set', '-f', '-'], { stdin: text }),
      await dsc(box, ['config', '--as-include', 'set', '-i', JSON.stringify({ configurationContent: text })]),
      await direct(box, 'get', holder('Group', documentOf(BLUE))),
      await direct(box, 'get', holder('Include', { configurationContent: text })),
    ]) {
      expect(run).toMatchObject(refusedBy('configuration.allowOperations.fromInput'));
    }
    for (const run of [
      await direct(box, 'set', BLUE),
      await direct(box, 'delete', BLUE),
      await bridge(box, ['builtin', 'run-command-on-set', 'set'], { stdin: '{"executable": "true"}' }),
    ]) {
      expect(run).toMatchObject(refusedBy('resource.allowOperations'));
    }
    expect(callsIn(box)).toEqual([]);

    expect((await direct(box, 'set', BLUE, '--what-if')).code).toBe(0);
    expect((await config(box, 'validate', bad)).code).toBe(0);
    expect(callsIn(box)).not.toContain('set');
    expect(await config(box, 'set', good)).toMatchObject({ code: 0, stderr: '' });
    expect(box.read('lamp')).toContain('blue');
  }),
);

testWithLinks(
  'a link in a listed folder admits no other file',
  sandboxed(async (box) => {
    fs.mkdirSync(box.path('site'));
    fs.symlinkSync(box.write('bad.json', documentOf(echo('a', 1))), box.path('site/link.json'));
    writePolicy(box, { configuration: { allowPaths: [box.path('site/**')] } });
    expect(await config(box, 'set', 'site/link.json')).toMatchObject(refusedBy('configuration.allowPaths'));
  }),
);

test(
  'a hash holds a document and its includes to their content',
  sandboxed(async (box) => {
    const files = [
      box.write('outer.json', documentOf(include('inner.json'))),
      box.write('inner.json', documentOf(echo('a', 1))),
    ];
    const allowPaths = files.map((path) => ({
      path,
      sha256: createHash('sha256').update(fs.readFileSync(path)).digest('hex'),
    }));
    writePolicy(box, { configuration: { allowPaths } });
    expect((await config(box, 'get', 'outer.json')).code).toBe(0);
    fs.appendFileSync(files[1], ' ');
    expect(await config(box, 'get', 'outer.json')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/inner\.json does not have the SHA-256/),
    });
  }),
);

test(
  'operations are allowed by the way that they start',
  sandboxed(async (box) => {
    writeLamp(box);
    const file = box.document([BLUE]);
    const allowOperations = { fromFile: ['test'], fromInput: ['get'] };
    writePolicy(box, { configuration: { allowOperations }, resource: { allowOperations: ['get', 'set'] } });
    const fromInput = (operation) => dsc(box, ['config', operation, '-i', box.read('document.json')]);
    expect(await config(box, 'set', file)).toMatchObject(refusedBy('configuration.allowOperations.fromFile'));
    expect(await fromInput('test')).toMatchObject(refusedBy('configuration.allowOperations.fromInput'));
    expect(await direct(box, 'set', { ...BLUE, properties: { _exist: false } })).toMatchObject(
      refusedBy('resource.allowOperations'),
    );
    expect(await direct(box, 'get', BLUE, '--all')).toMatchObject(refusedBy('resource.allowOperations'));
    const allowed = [await config(box, 'test', file), await config(box, 'set', file, '-w'), await fromInput('get')];
    expect([allowed.map(({ code }) => code), new Set(callsIn(box))]).toEqual([[0, 0, 0], new Set(['get'])]);
    expect((await direct(box, 'set', BLUE)).code).toBe(0);
  }),
);

test(
  'a type that is not allowed stops a document before its first change, however deep it lies',
  sandboxed(async (box) => {
    writeLamp(box);
    writeResource(box, 'Home/Hub', { get: 'print({})', set: '' }, { kind: 'adapter', adapter: { inputKind: 'full' } });
    writePolicy(box, { resource: { allowTypes: ['home/*', 'Microsoft.DSC/*'] } });
    const barred = echo('a', 1);
    box.write('inner.json', documentOf(barred));
    const hub = { name: 'hub', type: 'Home/Hub', properties: { Resources: [{ name: 'a', Type: barred.type }] } };
    for (const later of [
      barred,
      holder('Group', documentOf(barred)),
      include('inner.json'),
      holder('PowerShell', { resources: [barred] }),
      hub,
    ]) {
      expect([later, await config(box, 'set', box.document([BLUE, later]))]).toMatchObject([
        later,
        refusedBy('resource.allowTypes'),
      ]);
    }
    expect(await direct(box, 'get', barred)).toMatchObject(refusedBy('resource.allowTypes'));
    expect(callsIn(box)).toEqual([]);
    expect((await dsc(box, ['resource', 'list'])).lines.map(({ type }) => type)).not.toContain(barred.type);
  }),
);

test(
  'a manifest outside the allowed paths never runs, and hides no allowed one',
  sandboxed(async (box) => {
    writeLamp(box, {}, 'trusted');
    writeResource(box, 'Home/Lamp', { get: `print({ from: 'elsewhere' })` }, { version: '2.0.0' });
    writeResource(box, 'Home/Fuse', { get: 'print({})' });
    const discover = js(`note('calls', 'discover')`);
    box.write('bin/find.dsc.extension.json', { $schema: 'any', type: 'Home/Find', version: '1.0.0', discover });
    const resourcePath = { allowEnvOverride: false, appendEnvPath: true, directories: [box.path('trusted')] };
    writePolicy(box, { resourcePath, resource: { allowPaths: [box.path('trusted/*')] } });
    expect((await direct(box, 'get', BLUE)).json.actualState).toEqual({ colour: 'red' });
    expect(await direct(box, 'get', { type: 'Home/Fuse', properties: {} })).toMatchObject({
      code: 7,
      stderr: expect.stringContaining('resource.allowPaths'),
    });
    expect((await direct(box, 'get', echo('a', 1))).code).toBe(0);
    expect(callsIn(box)).toEqual(['get']);
  }),
);

test(
  'every instance without a pin is reported at its line',
  sandboxed(async (box) => {
    writeLamp(box);
    writePolicy(box, { configuration: { requireVersionPins: true } });
    const pinned = { ...BLUE, requireVersion: '=1.0.0' };
    box.write('inner.json', documentOf(lamp('included', 'red')));
    const file = box.document([pinned, lamp('ranged', 'red', { requireVersion: '>=1.0.0' }), include('inner.json')]);
    const { code, stderr } = await config(box, 'set', file);
    const named = [...stderr.matchAll(/policy: '(\w+)'.*\n +--> .*\.json:\d+/g)].map(([, name]) => name);
    expect([code, named.sort(), callsIn(box)]).toEqual([2, ['Include', 'included', 'ranged'], []]);
    expect((await config(box, 'set', box.document([pinned]))).code).toBe(0);
  }),
);

test(
  'the server is bound',
  sandboxed(async (box) => {
    writeLamp(box);
    writePolicy(box, { configuration: { allowPaths: [] } });
    const onLamp = { resource_type: BLUE.type, properties_json: JSON.stringify(BLUE.properties) };
    const requests = [
      { name: 'invoke_dsc_config', arguments: { operation: 'set', configuration: JSON.stringify(documentOf(BLUE)) } },
      { name: 'invoke_dsc_resource', arguments: { operation: 'set', ...onLamp } },
      { name: 'invoke_dsc_resource', arguments: { operation: 'get', ...onLamp } },
    ].map((params, id) => `${JSON.stringify({ jsonrpc: '2.0', id, method: 'tools/call', params })}\n`);
    const { lines } = await dsc(box, ['server'], { stdin: requests.join('') });
    expect(lines.sort((a, b) => a.id - b.id).map(({ error }) => error?.message)).toEqual([
      expect.stringContaining('configuration.allowOperations.fromInput'),
      expect.stringContaining('resource.allowOperations'),
      undefined,
    ]);
    expect(callsIn(box)).toEqual(['get']);
  }),
);

const NOTE = `
Add-Content -LiteralPath "$env:SANDBOX/calls" -Value imported
[DscResource()] class Note {
  [DscProperty(Key)] [string] $Name
  [Note] Get() { return $this }
  [bool] Test() { return $false }
  [void] Set() { }
}`;

test(
  'PowerShell classes are bound when named, nested, redirected or run by another engine',
  sandboxed(async (box) => {
    box.module('Desk', NOTE);
    box.module('Desk', NOTE, { folder: 'elsewhere/Desk' });
    const note = { name: 'a', type: 'Desk/Note', properties: { Name: 'a' } };
    const single = (operation, ...flags) =>
      bridge(box, [operation, '-r', 'Desk/Note', ...flags], { stdin: '{"Name": "a"}' });
    const full = (operation) => bridge(box, [operation], { stdin: JSON.stringify({ resources: [note] }) });
    const everyWay = async () => [
      await direct(box, 'set', note),
      await config(box, 'set', box.document([note])),
      await config(box, 'set', box.document([holder('PowerShell', { resources: [note] })])),
      await single('set'),
      await full('set'),
    ];

    writePolicy(box, { resource: { allowTypes: ['Microsoft.*'] } });
    for (const run of await everyWay()) expect(run).toMatchObject(refusedBy('resource.allowTypes'));

    writePolicy(box, { resource: { allowPaths: [box.path('trusted/**')] } });
    for (const run of await everyWay()) expect(run).toMatchObject(refusedBy('resource.allowPaths'));

    writePolicy(box, { resource: { allowPaths: [box.path('modules/**')], allowOperations: ['get'] } });
    const redirected = holder('PowerShell', { psmodulepath: box.path('elsewhere'), resources: [note] });
    expect(await config(box, 'set', box.document([redirected]))).toMatchObject(refusedBy('resource.allowPaths'));
    expect(await single('get', '--path', box.path('elsewhere/Desk/Desk.psd1'))).toMatchObject(
      refusedBy('resource.allowPaths'),
    );
    for (const run of [await single('set'), await full('set')])
      expect(run).toMatchObject(refusedBy('resource.allowOperations'));
    expect(callsIn(box)).toEqual([]);
    expect((await single('get')).json).toEqual({ Name: 'a' });
  }),
);
