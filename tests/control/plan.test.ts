import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { toJson } from '../../src/base/json';
import { dsc } from '../cli/in-process';
import { broken, documentOf, echo, group, include, installer, nested, store, World } from '../engine/world';
import { sandboxed, type Sandbox } from '../support/sandbox';

const SECRET = 'tiger-42';
const SAVE = { whatIf: true, savePlan: 'plan.json' };
const APPLY = { plan: 'plan.json' };

const SITE = documentOf(
  [
    store('a', "[parameters('size')]"),
    store('same', 'x'),
    include('more', { configurationFile: 'more.json' }),
    store('text', "[loadTextContent('text.txt')]"),
    store('account', { word: "[parameters('word')]", realm: "[envvar('REALM')]" }),
  ],
  { parameters: { size: { type: 'string', defaultValue: 'small' }, word: { type: 'secureString' } } },
);

function prepare(box: Sandbox) {
  const world = new World(box.root);
  world.values.set('same', 'x');
  world.env.REALM = 'home';
  box.write('more.json', documentOf([store('b', 'x')]));
  box.write('text.txt', 'hello');
  return {
    world,
    options: { parameters: { word: SECRET } as object, only: undefined },
    document: structuredClone(SITE),
  };
}

type Case = ReturnType<typeof prepare> & { box: Sandbox };

test.each<[string, (given: Case) => unknown]>([
  ['There is a change in the document', ({ document }) => document.resources.push(echo('new', 'x'))],
  ['There is a change in the file more.json', ({ box }) => box.write('more.json', `${box.read('more.json')}\n`)],
  ['There is a change in the file text.txt', ({ box }) => box.write('text.txt', 'bye')],
  ["There is a change in the parameter 'word'", ({ options }) => (options.parameters = { word: 'lion-42' })],
  ["made without the parameter 'size'", ({ options }) => (options.parameters = { word: SECRET, size: 'large' })],
  ['"realm":"away"', ({ world }) => (world.env.REALM = 'away')],
  [
    'Test/Store:same\n    planned: no change\n    now:     to change value from "y" to "x"',
    ({ world }) => world.values.set('same', 'y'),
  ],
  ['now:     to change value from "edited" to "small"', ({ world }) => world.values.set('a', 'edited')],
  ['now:     no change', ({ world }) => world.values.set('b', 'x')],
  ['The plan is for the whole document, and not for --only a', ({ options }) => (options.only = ['a'])],
  [
    'The version of Test/Store was 1.0.0, and is now 1.1.0',
    async ({ world }) =>
      Object.assign((await world.catalog.find(undefined, { type: 'Test/Store' })).entry, { version: '1.1.0' }),
  ],
])(
  'a plan is refused, with nothing changed: %s',
  sandboxed(async (box, message, disturb) => {
    const given = prepare(box);
    const { world, options, document } = given;
    await world.run('set', document, { ...options, ...SAVE });
    await disturb({ ...given, box });
    const { kind, text } = await world.fail('set', document, { ...options, ...APPLY });
    expect([kind, text, world.calls]).toEqual(['operation', expect.stringContaining(message), []]);
    expect(text).not.toMatch(/tiger|lion/);
  }),
);

test(
  'a plan of format version 1 still applies, once, and still prints',
  sandboxed(async (box) => {
    const { world, options, document } = prepare(box);
    const sample = path.join(__dirname, 'samples/plan-1.json');
    const shown = await dsc(box, ['config', 'show', sample, '-o', 'summary']);
    expect(shown.stdout).toContain('Plan: 4 to change, 1 unchanged.');
    await world.run('set', document, { ...options, plan: sample });
    expect(world.calls).toEqual(['set a', 'set b', 'set text', 'set account']);
    expect((await world.fail('set', document, { ...options, plan: sample })).text).toContain('no longer true');
  }),
);

test(
  'the file holds no secret and no quick hash of one, and yet a changed secret is noticed',
  sandboxed(async (box) => {
    const world = new World(box.root);
    const shown = echo('shown', "[parameters('word')]", {});
    Object.assign(shown.properties, { showSecrets: true });
    const document = documentOf([shown, store('a', { word: "[secret('db')]", n: 1 })], {
      parameters: { word: { type: 'secureString', defaultValue: SECRET } },
    });
    await world.run('set', document, SAVE);
    const text = box.read('plan.json');
    const hashes = ['hex', 'base64'].map((form: never) => createHash('sha256').update(SECRET).digest(form));
    for (const sign of [SECRET, 'from-the-vault', ...hashes]) expect(text).not.toContain(sign);
    await world.run('set', document, { ...SAVE, savePlan: 'again.json' });
    expect(box.read('again.json')).not.toContain(JSON.parse(text).digests['the document']);
    if (process.platform !== 'win32') expect(fs.statSync(box.path('plan.json')).mode & 0o777).toBe(0o600);

    world.catalog.readSecret = async () => 'rotated';
    expect((await world.fail('set', document, APPLY)).text).toContain('another value that the plan does not show');
  }),
);

test(
  'drift during the run stops it, even under --continue-on-error and for a set that tests by itself',
  sandboxed(async (box) => {
    const world = new World(box.root);
    let isLit = true;
    const lamp = { get: () => toJson({ isLit }), set: () => void world.calls.push('set lamp') };
    world.install('Test/Lamp', lamp, { manifest: toJson({ set: { implementsPretest: true } }) });
    const document = [
      { name: 'early', type: 'Test/Lamp', properties: { isLit: true } },
      world.doing(() => (isLit = false)),
      group('g', [{ name: 'late', type: 'Test/Lamp', properties: { isLit: true } }]),
      store('last', 'x'),
    ];
    await world.run('set', document, SAVE);
    const { text } = await world.fail('set', document, { ...APPLY, continueOnError: true });
    expect(text).toMatch(/'late'.*Not in the plan.*would change isLit[^]*already changed:\n {2}'worker'/);
    expect(world.calls).toEqual([]);
  }),
);

test(
  'a file that changes during the run is not what was reviewed',
  sandboxed(async (box) => {
    const { world } = prepare(box);
    const document = [world.doing(() => box.write('text.txt', 'bye')), store('a', "[loadTextContent('text.txt')]")];
    await world.run('set', document, SAVE);
    expect((await world.fail('set', document, APPLY)).text).toContain(
      'text.txt has changed since the plan was checked',
    );
    expect(world.calls).toEqual([]);
  }),
);

test(
  'what the plan leaves unknown may be set, and a plan of a part keeps to it',
  sandboxed(async (box) => {
    const world = new World(box.root);
    const late = { name: 'late', type: 'Test/Late', properties: { x: 1 } };
    const document = [
      installer,
      nested('n', [late, store('a', "[string(reference('late').x)]")], {}, { dependsOn: ['installer'] }),
      store('other', 'x'),
    ];
    await world.run('set', document, { ...SAVE, only: ['n'] });
    await world.run('set', document, APPLY);
    expect([...world.values]).toEqual([['a', '1']]);
  }),
);

test(
  'what is no plan is refused, and no file is lost to one',
  sandboxed(async (box) => {
    const world = new World(box.root);
    const fails = async (options) => (await world.fail('set', [store('a', 'x')], options)).text;
    expect(await fails({ savePlan: 'plan.json' })).toContain('Add --what-if');
    expect(await fails(APPLY)).toContain('there is no such file');
    expect(await fails({ plan: box.write('other.json', {}) })).toContain('it is no saved plan');
    expect(await fails({ ...SAVE, journal: 'plan.json' })).toContain('uses that file for something else');
    await world.run('set', [broken('b')], { ...SAVE, continueOnError: true });
    expect(box.exists('plan.json')).toBe(false);

    await world.run('set', [store('a', 'x')], SAVE);
    const plan = JSON.parse(box.read('plan.json'));
    box.write('plan.json', { ...plan, changes: [] });
    expect(await fails(APPLY)).toContain("its 'changes' is damaged");
    box.write('plan.json', { ...plan, formatVersion: 2 });
    expect(await fails(APPLY)).toContain('needs a later dsc-bridge');
    expect(world.calls).toEqual([]);
  }),
);
