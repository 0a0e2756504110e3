import fs from 'node:fs';
import path from 'node:path';
import { failure } from '../../src/base/diagnostics';
import { toJson } from '../../src/base/json';
import { dsc } from '../cli/in-process';
import { documentOf, group, parrot, store, World } from '../engine/world';
import { testWithLinks } from '../support/optional';
import { sandboxed, type Sandbox } from '../support/sandbox';

const JOURNAL = { journal: 'logs/journal.jsonl', documentId: 'site' };
const readLines = (box: Sandbox) =>
  box
    .read(JOURNAL.journal)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A world whose `gate` fails until it is opened, and whose handlers note that they ran. */
function prepare(box: Sandbox) {
  const world = new World(box.root);
  const state = { isOpen: false, effect: 'runs' };
  world.install('Test/Gate', {
    get: () => toJson({ isOpen: state.isOpen }),
    set: () => Promise.reject(failure('Shut')),
  });
  world.install('Test/Handler', {
    set(_, input: never) {
      world.calls.push('handler');
      return { state: input, names: [], effect: { kind: state.effect as never, message: 'It ran.' } };
    },
  });
  const gate = { name: 'gate', type: 'Test/Gate', properties: { isOpen: true } };
  const handler = (target: string, properties = {}) => ({
    name: `after ${target}`,
    type: 'Test/Handler',
    condition: `[stateChanged('${target}')]`,
    properties,
  });
  return { world, state, gate, handler, document: [store('a', 'the value'), gate, handler('a')] };
}

test(
  'a change is carried until a whole run has finished, and a what-if shows that',
  sandboxed(async (box) => {
    const { world, state, document } = prepare(box);
    await world.fail('set', document, JOURNAL);
    await world.fail('set', document, JOURNAL);
    state.isOpen = true;
    await world.run('set', document, { ...JOURNAL, only: ['a'] });
    await world.run('set', document, { ...JOURNAL, documentId: 'another' });
    const before = box.read(JOURNAL.journal);
    expect((await world.run('set', document, { ...JOURNAL, whatIf: true, savePlan: 'plan' })).results).toHaveLength(3);
    expect([box.read(JOURNAL.journal), world.calls]).toEqual([before, ['set a']]);
    await world.run('set', document, { ...JOURNAL, plan: 'plan' });
    await world.run('set', document, JOURNAL);
    expect(world.calls).toEqual(['set a', 'handler']);
    const ends = readLines(box).filter(({ event }) => event === 'runEnd');
    expect(ends.map(({ outcome }) => outcome)).toEqual([
      'failed',
      'failed',
      'partial',
      'finished',
      'finished',
      'finished',
    ]);
  }),
);

test(
  "a member's change is its holder's, a failed Set counts, and a failed handler is still due",
  sandboxed(async (box) => {
    const { world, state, gate, handler } = prepare(box);
    const document = [
      group('g', [store('a', 'x')]),
      group('h', [store('b', null)]),
      gate,
      handler('g'),
      handler('h'),
      handler('gate'),
    ];
    await world.fail('set', document, JOURNAL);
    Object.assign(state, { isOpen: true, effect: 'failed' });
    const names = async () => (await world.run('set', document, JOURNAL)).results.slice(3).map(({ name }) => name);
    expect(await names()).toEqual(['after g', 'after gate']);
    state.effect = 'runs';
    expect([await names(), await names()]).toEqual([['after g', 'after gate'], []]);
  }),
);

test(
  'a handler that asks for a restart does not ask again after it',
  sandboxed(async (box) => {
    const { world, handler } = prepare(box);
    const reboot = { ...handler('a', { _restartRequired: [{ system: 'here' }] }), name: 'reboot' };
    const document = [store('a', 'x'), reboot, handler('a')];
    const run = async () =>
      (await world.run('set', document, { ...JOURNAL, stopOnRestart: true })).results.map(({ name }) => name);
    expect([await run(), await run(), await run()]).toEqual([['a', 'reboot'], ['a', 'after a'], ['a']]);
  }),
);

test(
  'a Set is noted before it begins, by names alone, and does not begin where it cannot be',
  sandboxed(async (box) => {
    const world = new World(box.root);
    let seen;
    const worker = world.doing(() => (seen = readLines(box).at(-1)));
    const named = { ...store('a', 'the value'), name: "[parameters('word')]" };
    const parameters = { word: { type: 'secureString', defaultValue: 'tiger-42' } };
    await world.run('set', documentOf([worker, named, parrot('p', {})], { parameters }), JOURNAL);
    expect(seen).toMatchObject({ formatVersion: 1, event: 'setBegin', name: 'worker', type: 'Test/Worker' });
    expect(readLines(box).at(-2)).toMatchObject({ event: 'setEnd', outcome: 'changed', properties: ['value'] });
    expect(box.read(JOURNAL.journal)).not.toMatch(/tiger|the value/);

    const spoiler = world.doing(() => {
      fs.rmSync(box.path(JOURNAL.journal));
      fs.mkdirSync(box.path(JOURNAL.journal));
    });
    expect((await world.fail('set', [spoiler, store('b', 'x')], JOURNAL)).text).toContain('No Set begins without it');
    expect(world.values.has('b')).toBe(false);
  }),
);

test(
  'a journal that is cut off at any byte still carries each Set that it names whole, and stays JSON lines',
  sandboxed(async (box) => {
    const { world, state, document } = prepare(box);
    await world.fail('set', document, JOURNAL);
    state.isOpen = true;
    const text = box.read(JOURNAL.journal);
    const named = text.indexOf('\n', text.indexOf('setBegin'));
    for (const length of [
      ...Array.from({ length: 30 }, (_, index) => 1 + index * 37),
      named - 1,
      named,
      text.length - 1,
    ]) {
      box.write(JOURNAL.journal, text.slice(0, length) + (length % 5 === 0 && length < named ? '\0\0\0' : ''));
      world.calls.length = 0;
      await world.run('set', document, JOURNAL);
      expect([length, world.calls]).toEqual([length, length >= named ? ['handler'] : []]);
      expect(readLines(box).at(-1).outcome).toBe('finished');
    }
  }),
);

testWithLinks(
  'a run reads no further back than the last one, which it finds by either path',
  sandboxed(async (box) => {
    const { world, state, document } = prepare(box);
    const options = { journal: JOURNAL.journal, file: box.write('one/site.json', '') };
    await world.fail('set', document, options);
    // Whoever comes to this line refuses the file.
    box.write(JOURNAL.journal, `{"formatVersion":2,"event":"new"}\n${box.read(JOURNAL.journal)}`);
    state.isOpen = true;
    await world.run('set', document, {
      ...options,
      file: path.join(box.link('current', box.path('one')), 'site.json'),
    });
    expect(world.calls).toEqual(['set a', 'handler']);
    expect((await world.fail('set', document, JOURNAL)).text).toContain('format version 2');
  }),
);

test.each(['notes\n', '{"other":"json"}', '{\n  "formatVersion": 1\n}\n'])(
  'a file that holds %j is left alone',
  sandboxed(async (box, text) => {
    const { world, document } = prepare(box);
    box.write(JOURNAL.journal, text);
    expect((await world.fail('set', document, JOURNAL)).text).toContain('it holds something else');
    expect([box.read(JOURNAL.journal), world.calls]).toEqual([text, []]);
    expect((await dsc(box, ['config', 'history', '--journal', JOURNAL.journal])).code).toBe(4);
  }),
);

test(
  'a journal of format version 1 still shows its runs, and carries its changes',
  sandboxed(async (box) => {
    const { world, state, document } = prepare(box);
    box.write(JOURNAL.journal, fs.readFileSync(path.join(__dirname, 'samples/journal-1.jsonl')));
    const history = ['config', 'history', '--journal', JOURNAL.journal];
    expect((await dsc(box, history)).stdout.split('\n').slice(2)).toEqual([
      expect.stringMatching(/^2026-12-30 08:00:00 +1.5 +finished +g > b +site$/),
      expect.stringMatching(/^2026-12-31 08:00:00 +not ended +gate +a +site$/),
      '',
    ]);
    expect((await dsc(box, [...history, '-o', 'json'])).lines[1]).toMatchObject({
      ended: null,
      unfinished: ['Test/Gate:gate'],
    });
    world.values.set('a', 'the value');
    state.isOpen = true;
    await world.run('set', document, JOURNAL);
    expect(world.calls).toEqual(['handler']);
  }),
);
