import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'yaml';
import { applyChanges, generateManifests, planFiles } from '../../src/authoring';
import { readData } from '../../src/base/json/data';
import { readManifests } from '../../src/resources/manifests/read';
import { dscClass, log, readLog } from '../support/classes';
import { useModules } from '../support/modules';

const { box, open, session } = useModules();
const ONE = 'modules/Kit/Kit.One.dsc.adaptedresource.json';
const BUNDLE = 'modules/Kit/Kit.dsc.manifests.json';

async function plan(options = {}, paths = ['modules/Kit']) {
  return planFiles(await generateManifests(box.context(), { modules: open(), session }, paths, options), options);
}
const write = async (options = {}) => applyChanges(await plan(options));
const states = async (options = {}) =>
  (await plan(options)).map(({ file, state }) => `${state} ${path.basename(file)}`);
const json = (file) => JSON.parse(box.read(file));

beforeEach(() => {
  fs.rmSync(box.path('modules'), { recursive: true });
  box.traces.length = 0;
  box.module('Kit', dscClass('One', { has: ['[uint64] $Size'] }) + dscClass('Two'), { version: '1.2.3.4' });
});

test('writes manifests that the engine loads, and then finds them current whatever their line ends', async () => {
  await write();
  const [{ entry }] = readManifests(await readData(box.path(ONE)), 'adaptedresource', box.path(ONE));
  expect(entry).toMatchObject({ type: 'Kit/One', version: '1.2.3+4', path: box.path('modules/Kit/Kit.psd1') });
  expect(box.read(ONE)).not.toContain(box.root);
  box.write(ONE, box.read(ONE).replaceAll('\n', '\r\n'));
  expect(await states()).toEqual([
    'current Kit.One.dsc.adaptedresource.json',
    'current Kit.Two.dsc.adaptedresource.json',
  ]);
});

test('a YAML bundle elsewhere, with another version', async () => {
  await write({ bundle: true, format: 'yaml', out: 'out/deep', moduleVersion: '2.0' });
  const text = box.read('out/deep/Kit.dsc.manifests.yaml');
  expect(parse(text).adaptedResources).toMatchObject(
    Array(2).fill({ version: '2.0.0', path: '../../modules/Kit/Kit.psd1' }),
  );
  expect(text).toContain('maximum: 18446744073709551615');
  await expect(plan({ moduleVersion: 'latest' })).rejects.toThrow("Invalid module version 'latest'");
});

test("removes its own orphans, and neither a person's nor another module's", async () => {
  await write();
  const handMade = box.write('modules/Kit/mine.dsc.adaptedresource.json', { type: 'Kit/Mine', schema: {} });
  const foreign = box.write('modules/Kit/Kit.Extra.One.dsc.adaptedresource.json', {
    ...json(ONE),
    type: 'Kit.Extra/One',
  });
  box.module('Kit', dscClass('Two', { has: ['[int] $New'] }));
  expect(await states()).toEqual([
    'stale Kit.Two.dsc.adaptedresource.json',
    'orphaned Kit.One.dsc.adaptedresource.json',
    'orphaned mine.dsc.adaptedresource.json',
  ]);
  await write();
  expect([box.path(ONE), handMade, foreign].map(fs.existsSync)).toEqual([false, true, true]);
});

test('a bundle keeps what else it holds, and its name in another case', async () => {
  const file = BUNDLE.replace('Kit.dsc', 'kit.dsc');
  box.write(file, {
    resources: [{ type: 'Kit/Native' }],
    adaptedResources: [{ type: 'Other/Thing' }, { type: 'kit/Gone' }],
  });
  await write({ bundle: true });
  expect(json(file)).toMatchObject({
    resources: [{ type: 'Kit/Native' }],
    adaptedResources: ['Kit/One', 'Kit/Two', 'Other/Thing'].map((type) => ({ type })),
  });
  await write();
  expect(fs.readdirSync(box.path('modules/Kit')).filter((name) => name.includes('manifests'))).toEqual([
    path.basename(file),
  ]);
});

describe('overrides', () => {
  test('merge, replace and remove keywords', async () => {
    const overrides = box.write(
      'more.yaml',
      'kit/one:\n  required: []\n  properties:\n    Size: { maximum: null, examples: [5] }',
    );
    await write({ overrides });
    const { required, properties } = json(ONE).schema.embedded;
    expect([required, properties.Size]).toEqual([[], { type: 'integer', minimum: 0, examples: [5] }]);
  });

  test.each([
    ['Onne: {}', /no resource is named 'Onne'. Did you mean 'One'.*:1:1/s],
    ['One:\n  properties:\n    size: {}', /no property 'size'. Did you mean 'Size'.*:3:5/s],
    ['One: 5', /must be an object/],
    ['- One', /a key for each resource/],
  ])('are refused as %j', async (text, message) => {
    await expect(plan({ overrides: box.write('bad.yaml', text) })).rejects.toThrow(message);
  });
});

describe('InstanceJsonSchema()', () => {
  const giving = (name, type, body) => dscClass(name, { more: `static [${type}] InstanceJsonSchema() { ${body} }` });

  test('runs only when asked, and may give text or a hashtable', async () => {
    box.module(
      'Kit',
      `${log('imported')}\n${giving('One', 'string', `return '{\n"title": "text" }'`)}${giving('Two', 'hashtable', "return @{ title = 'table' }")}`,
    );
    await write();
    expect([json(ONE).schema.embedded.title, readLog(box)]).toEqual(['One', []]);
    await write({ runSchemaMethod: true });
    expect([ONE, ONE.replace('One', 'Two')].map((file) => json(file).schema.embedded.title)).toEqual(['text', 'table']);
  });

  test.each([
    ["throw 'not today'", 'not today'],
    ["return '[]'", 'not an array'],
  ])('fails the command where it does %s', async (body, message) => {
    box.module('Kit', giving('One', 'string', body));
    await expect(plan({ runSchemaMethod: true })).rejects.toThrow(new RegExp(`Kit/One.*${message}`, 's'));
  });
});

test('warns of a pattern that it leaves out, and of a class that is not exported', async () => {
  box.module('Kit', dscClass('One', { has: ["[ValidatePattern('(?>a)')] [string] $Odd"] }) + dscClass('Two'), {
    psd1: "DscResourcesToExport = 'One'",
  });
  await write();
  expect(json(ONE).schema.embedded.properties.Odd).toEqual({ type: 'string' });
  expect(box.traces).toEqual([
    expect.stringContaining('ValidatePattern of Odd'),
    expect.stringContaining('Two gets no manifest'),
  ]);
});

test('refuses a name that no engine takes, and two modules that would share their files', async () => {
  await expect(plan({}, [box.module('My-Kit', dscClass('One'))])).rejects.toThrow("'My-Kit/One' is not valid");
  const twin = box.module('Kit', dscClass('One'), { folder: 'twin' });
  await expect(plan({ out: 'out' }, ['modules/Kit', twin])).rejects.toThrow('Two modules are named Kit');
});
