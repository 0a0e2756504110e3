import fs from 'node:fs';
import path from 'node:path';
import { copyManifests } from '../support/manifests';
import { DOCUMENT_SCHEMA, ROOT, sandboxed } from '../support/sandbox';

const SAMPLES = { env: { PSModulePath: path.join(ROOT, 'fixtures/modules') } };

const text = (name, Content, rest = {}) => ({
  name,
  type: 'SampleFiles/TextFile',
  properties: { Path: `${name}.txt`, Content },
  ...rest,
});
const echo = (name, output) => ({ name, type: 'Microsoft.DSC.Debug/Echo', properties: { output } });
const holding = (type, name, resources) => ({ name, type, properties: { resources } });

test(
  'the example of the manual runs, and then changes nothing',
  sandboxed(async (box) => {
    const [, example] = /```yaml\n(.*?)```/s.exec(fs.readFileSync(path.join(ROOT, 'docs/documents.md'), 'utf8'));
    const set = async () => (await box.dsc(['config', 'set', '-f', box.write('site.yaml', example)], SAMPLES)).json;
    const first = await set();
    expect([first.results.map(({ name }) => name), first.outputs]).toEqual([['Greeting', 'Port'], { moved: true }]);
    expect([(await set()).outputs, box.read('app/app.env').trim()]).toEqual([{ moved: false }, 'PORT=8080']);
  }),
);

test(
  'classes under the adapter, in a group and in an include are previewed and set in one pwsh',
  sandboxed(async (box) => {
    box.document([text('included', 'i')], {}, 'parts/inner.json');
    const file = box.document([
      holding('Microsoft.DSC/PowerShell', 'classes', [
        text('copy', "[reference('source').Content]", { dependsOn: ['source'] }),
        text('source', 'milk'),
      ]),
      holding('Microsoft.DSC/Group', 'group', [text('grouped', 'g')]),
      { name: 'include', type: 'Microsoft.DSC/Include', properties: { configurationFile: 'parts\\inner.json' } },
    ]);
    const names = ['copy', 'source', 'grouped', 'included'].map((name) => `${name}.txt`);
    expect((await box.dsc(['config', 'set', '--what-if', '-f', file], SAMPLES)).code).toBe(0);
    expect(names.filter((name) => box.exists(name))).toEqual([]);
    expect(await box.dsc(['config', 'set', '-f', file], SAMPLES)).toMatchObject({ code: 0, stderr: '' });
    expect([names.map((name) => box.read(name)), box.pwshStarts]).toEqual([['milk', 'milk', 'g', 'i'], 2]);
  }),
);

test(
  'each kind of fault has its exit code',
  sandboxed(async (box) => {
    const file = box.document([echo('a', '[nothing()]')]);
    const codeOf = async (...args) => (await box.dsc(['config', ...args, '-f', file])).code;
    expect(await codeOf('get')).toBe(2);
    expect(await codeOf('-p', 'parameters: {undeclared: 1}', 'get')).toBe(4);
    expect(await codeOf('validate')).toBe(5);
  }),
);

test(
  'copies of the manifests, which run as programs, give what the built-in ones give',
  sandboxed(async (box) => {
    const inner = { $schema: DOCUMENT_SCHEMA, resources: [echo('a', '[add(1, 1)]'), echo('b', 2)] };
    const inputs = {
      Group: inner,
      Assertion: { ...inner, resources: [echo('a', 1)] },
      Include: { configurationFile: box.write('inner.json', inner) },
    };
    const copies = path.join(copyManifests(box), 'renamed');
    for (const name of Object.keys(inputs)) {
      const manifest = JSON.parse(box.read(`copy/manifests/builtin/${name.toLowerCase()}.dsc.resource.json`));
      box.write(`copy/manifests/renamed/${name}.dsc.resource.json`, { ...manifest, type: `Copied/${name}` });
    }
    const env = { PATH: copies + path.delimiter + box.env.PATH };
    const findStates = async (operation, prefix) => {
      const resources = Object.entries(inputs).map(([name, properties]) => ({ name, type: prefix + name, properties }));
      const { json } = await box.dsc(['config', operation, '-f', box.document(resources)], { env });
      // Only the members' states are compared: a program's group shows its input as it was given.
      const results = JSON.stringify(json.results, (key, value) => (key === 'desiredState' ? undefined : value));
      return results.match(/"(output|inDesiredState)":\w+/g);
    };
    for (const operation of ['get', 'test', 'set']) {
      expect(await findStates(operation, 'Copied/')).toEqual(await findStates(operation, 'Microsoft.DSC/'));
    }
  }),
);
