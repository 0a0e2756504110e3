import fs from 'node:fs';
import path from 'node:path';
import { main } from '../../package.json';
import { DscError, openDsc, type Dsc } from '../../src';
import { lamp, writeLamp, writeResource } from '../cli/in-process';
import { writeKeeper } from '../support/classes';
import { IS_WINE } from '../support/platform';
import { DOCUMENT_SCHEMA, eventually, isRunning, PACKAGE, ROOT, Sandbox, sandboxed } from '../support/sandbox';

const ECHO = 'Microsoft.DSC.Debug/Echo';
const SAMPLES = path.join(ROOT, 'fixtures/modules');

describe('one engine', () => {
  const box = new Sandbox();
  const traces = [];
  let dsc: Dsc;

  beforeAll(async () => {
    dsc = await openDsc({ cwd: box.root, env: box.env, onTrace: (trace) => traces.push(trace) });
  });

  afterAll(async () => {
    await dsc.close();
    await box.remove();
  });

  test('takes a document as a file, as text or as a value', async () => {
    const parameters = { given: { type: 'object' } };
    const resources = [{ name: 'a', type: ECHO, properties: { output: "[parameters('given')]" } }];
    const file = box.document(resources, { parameters });
    const given = { value: 2n ** 60n, absent: undefined };
    for (const source of [
      { file: 'document.json' },
      { text: fs.readFileSync(file, 'utf8') },
      { document: { $schema: DOCUMENT_SCHEMA, parameters, resources } },
    ]) {
      const { results } = await dsc.config.get(source, { parameters: { given } });
      expect(results[0].result).toStrictEqual({ actualState: { output: { value: 2n ** 60n } } });
    }
    expect(await dsc.config.validate({ file })).toEqual({ valid: true, reason: null });
    expect(box.pwshStarts).toBe(0);
  });

  test('changes nothing under whatIf, and runs calls in order', async () => {
    writeLamp(box);
    const document = { $schema: DOCUMENT_SCHEMA, resources: [lamp('a', 'blue')] };
    await dsc.config.set({ document }, { whatIf: true });
    await dsc.resource.set('Home/Lamp', { colour: 'blue' }, { whatIf: true });
    await dsc.resource.delete('Home/Lamp', {}, { whatIf: true });
    const properties = { colour: 'green' };
    const calls = [
      dsc.resource.get('Home/Lamp'),
      dsc.resource.set('Home/Lamp', properties),
      dsc.resource.get('Home/Lamp'),
    ];
    properties.colour = 'changed too late';
    const [before, , after] = await Promise.all(calls);
    expect([before, after]).toEqual([{ actualState: { colour: 'red' } }, { actualState: { colour: 'green' } }]);
  });

  test('rejects with a DscError that holds no secret', async () => {
    writeResource(box, 'Home/Blab', { get: `printError({ warn: 'tiger-42' }, 'tiger-42'); fail()` });
    const error = await dsc.resource.get('Home/Blab', { word: { secureString: 'tiger-42' } }).catch((each) => each);
    expect(error).toBeInstanceOf(DscError);
    expect(traces).toContainEqual({ level: 'warn', message: expect.stringContaining('<secureValue>') });
    expect(JSON.stringify([error, error.stack, traces])).not.toContain('tiger');
    await expect(dsc.resource.get('No/Such')).rejects.toMatchObject({ kind: 'not-found' });
  });

  const loop = { list: [] };
  loop.list.push(loop);

  test.each([
    [new Date(), 'properties.output must be'],
    [[1, NaN], 'properties.output[1] is not a finite number'],
    [loop, 'holds itself'],
  ])('refuses what JSON cannot hold: %#', async (output, words) => {
    await expect(dsc.resource.get(ECHO, { output })).rejects.toThrow(words);
  });

  test('ends a call on a signal, and never starts one that waits behind it', async () => {
    writeResource(box, 'Home/Slow', { get: `write('pid', process.pid); hang()` });
    const controller = new AbortController();
    const { signal } = controller;
    const calls = [
      dsc.resource.get('Home/Slow', {}, { signal }),
      dsc.resource.set('Home/Lamp', { colour: 'pink' }, { signal }),
    ];
    await eventually(() => box.exists('pid'));
    controller.abort();
    expect((await Promise.allSettled(calls)).map((each) => each.reason.kind)).toEqual(['interrupted', 'interrupted']);
    await eventually(() => !isRunning(box.read('pid').trim()));
    expect(box.read('lamp')).not.toContain('pink');
  });

  test('generates manifests, and writes them', async () => {
    const module = path.join(SAMPLES, 'SampleFiles');
    const statesOf = async (options) =>
      (await dsc.manifest.write(module, { out: 'out', bundle: true, ...options })).map(({ state }) => state);
    expect((await dsc.manifest.generate(module)).map(({ type }) => type)).toContain('SampleFiles/TextFile');
    expect([await statesOf({ whatIf: true }), await statesOf({}), await statesOf({})]).toEqual([
      ['missing'],
      ['missing'],
      ['current'],
    ]);
  });

  test('takes no call once it is closed', async () => {
    await dsc.close();
    await expect(dsc.resource.list()).rejects.toThrow('closed');
  });
});

test(
  "the manual's example prints what the manual says, from the built package",
  sandboxed(async (box) => {
    const [, script, printed] = /```js\n(.*?)```.*?```text\n(.*?)```/s.exec(
      fs.readFileSync(path.join(ROOT, 'docs/library.md'), 'utf8'),
    );
    // Wine makes no links, so there a package of that name leads to ours.
    const target = path.relative(box.path('node_modules/dsc-bridge'), path.join(PACKAGE, main));
    if (IS_WINE) box.write('node_modules/dsc-bridge/package.json', { main: target });
    else box.link('node_modules/dsc-bridge', PACKAGE);
    const run = await box.run('node', [box.write('example.mjs', script)], { env: { PSModulePath: SAMPLES } });
    expect([run.stderr, run.stdout, box.pwshStarts]).toEqual(['', printed, 1]);
  }),
);

test.each([
  ['$script:Kept', '', 1],
  ['$global:Kept', '', 1],
  ['$env:KEPT', '', 1],
  ['[Thing]::Kept', 'static [string] $Kept', 2],
])(
  'a call finds nothing that the last left in %s',
  sandboxed(async (box, place, more, starts) => {
    writeKeeper(box, place, more);
    const dsc = await openDsc({ cwd: box.root, env: box.env });
    box.defer(() => dsc.close());
    await dsc.resource.get('Keeper/Thing', { Id: { secureString: 'hunter2' } });
    expect((await dsc.resource.get('Keeper/Thing', { Id: 'next' })).actualState).toEqual({ Id: 'next', Seen: '' });
    expect(box.pwshStarts).toBe(starts);
  }),
);
