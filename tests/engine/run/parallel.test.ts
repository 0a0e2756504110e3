import { setImmediate as tick } from 'node:timers/promises';
import { DEFAULT_SETTINGS } from '../../../src/base/context/settings';
import { failure } from '../../../src/base/diagnostics';
import { toJson, toPlain } from '../../../src/base/json';
import { sandboxed } from '../../support/sandbox';
import { documentOf, echo, group, include, installer, nested, outputsOf, store, World } from '../world';

const job = (name: string, properties = {}, rest = {}) => ({
  name,
  type: 'Test/Job',
  properties: { key: name, ...properties },
  ...rest,
});

/** A job's test and set each last until the event that it names, and fail if that never comes. */
function openWorld(cwd?: string, type = 'Test/Job', world = new World(cwd)) {
  const events: string[] = [];
  const method = (name: 'test' | 'set') => async (context, input) => {
    const { key, fails, restarts, ...until } = toPlain(input) as Record<string, string>;
    events.push(`${name} ${key}`);
    context.tracer.warn('working');
    for (let left = 500; until[name] && !events.includes(until[name]); left--) {
      if (context.signal.aborted) throw failure('Interrupted', undefined, { kind: 'interrupted' });
      if (left === 0) throw failure(`${key} has waited in vain`);
      await tick();
    }
    await tick();
    events.push(`${name} ${key} ends`);
    if (fails === name) throw failure(`${key} is on fire`);
    const asked = restarts && name === 'set' ? { _restartRequired: [{ system: key }] } : {};
    if (name === 'set') world.values.set(key, 'done');
    return { state: toJson({ key, _inDesiredState: world.values.has(key), ...asked }) };
  };
  const methods = {
    get: () => new Map(),
    test: method('test'),
    set: method('set'),
    claim: (input) => input.get('key'),
  };
  const install = () => world.install(type, methods);
  if (type === 'Test/Job') install();
  return { world, events, install };
}

const parallel = 4;

test('members of any holders run together, also while others wait for what is outside', async () => {
  const { world } = openWorld();
  const resources = [
    job('slow', { set: 'set c' }),
    group('g', [job('a', {}, { dependsOn: ['slow'] }), job('b', { set: 'set c' })]),
    nested('n', [job('c', { set: 'set b' })]),
  ];
  expect((await world.run('set', resources, { parallel })).hadErrors).toBe(false);
});

test('keys that come from another instance are compared once they are known', async () => {
  const { world, events } = openWorld();
  const keyed = (name, key, more) => job(name, { key: `[concat(reference('base').key, '${key}')]`, ...more });
  const resources = [job('base'), keyed('a', '1', { test: 'test base2' }), keyed('b', '2', {}), keyed('c', '1', {})];
  await world.run('test', resources, { parallel });
  expect(events.filter((event) => event.includes('base1'))).toEqual(
    ['test base1', 'test base1 ends', 'test base1', 'test base1 ends'], // prettier-ignore
  );
});

test('a type that is yet to be installed waits for all before it, and its instances then run together', async () => {
  const { world, events, install } = openWorld(undefined, 'Test/New');
  const late = (name, set) => job(name, { set }, { type: 'Test/New' });
  const work = async () => {
    for (let left = 50; left > 0; left--) await tick();
    install();
    events.push('installed');
  };
  world.install('Test/Setup', { get: () => new Map(), set: work });
  const setup = { name: 'setup', type: 'Test/Setup', properties: { wanted: true } };
  const held = nested('n', [installer, setup, late('a', 'set b'), late('b', 'set a'), store('after', 'x')]);
  await world.run('set', [held], { parallel });
  expect([events[0], world.values.get('after')]).toEqual(['installed', 'x']);
});

test(
  'a holder does not read the file of an include while what that depends on writes it',
  sandboxed(async (box) => {
    const { world } = openWorld(box.root);
    const write = (output) => box.write('more.json', documentOf([echo('e', output)]));
    write('old');
    const rewrite = async () => {
      box.write('more.json', '{');
      for (let left = 50; left > 0; left--) await tick();
      write('new');
    };
    const writer = { name: 'writer', type: 'Test/Writer', properties: { wanted: true } };
    world.install(writer.type, { get: () => new Map(), set: rewrite });
    const more = include('more', { configurationFile: 'more.json' }, { dependsOn: [writer.name] });
    const resources = [writer, job('a'), group('g', [more], {}, { dependsOn: ['a'] })];
    expect(JSON.stringify(await world.run('set', resources, { parallel }))).toContain('"output":"new"');
  }),
);

test('restartRequired() waits for all before it, and sees none after it', async () => {
  const { world } = openWorld();
  const asks = (name) => echo(name, "[restartRequired('system')]");
  const resources = [
    job('slow', { set: 'set late ends' }),
    asks('first'),
    job('late', { restarts: true }),
    asks('last'),
  ];
  const { results } = await world.run('set', resources, { parallel });
  expect([1, 3].map((index) => results[index].result.afterState.output)).toEqual([false, true]);
});

test('after a failure a Set that has begun ends, and one that has not never does', async () => {
  const { world, events } = openWorld();
  const { text } = await world.fail(
    'set',
    [
      job('begun', { set: 'test bad ends' }),
      job('testing', { test: 'set begun ends' }),
      job('also', { set: 'test bad ends', fails: 'set' }),
      job('bad', { test: 'set also', fails: 'test' }),
      job('waiting'),
    ],
    { parallel },
  );
  expect(events.filter((event) => /^set|waiting/.test(event)).sort()).toEqual([
    'set also',
    'set also ends',
    'set begun',
    'set begun ends',
  ]);
  expect(text).toMatch(
    /also is on fire[^]*bad is on fire[^]*already changed:\n {2}'begun' .*\n {2}'also' .*began and did not finish$/,
  );
});

test(
  'a restart lets begun Sets end, holds back the rest, and is journalled for each that asked',
  sandboxed(async (box) => {
    const { world } = openWorld(box.root);
    const resources = [
      job('a', { set: 'set b ends', restarts: true }),
      job('b', { set: 'set a', restarts: true }),
      job('c', { test: 'set a ends' }),
      job('d', {}, { dependsOn: ['a'] }),
    ];
    const options = { parallel, stopOnRestart: true, journal: 'journal' };
    const { executionInformation, results } = await world.run('set', resources, options);
    expect(executionInformation).toMatchObject({
      stoppedForRestart: { name: 'a', notReached: 2 },
      restartRequired: [{ system: 'a' }, { system: 'b' }],
    });
    expect(results.map(({ name }) => name)).toEqual(['a', 'b']);
    const lines = box
      .read('journal')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.map(({ event, name }) => name ?? event)).toEqual(['runBegin', 'a', 'b', 'b', 'a', 'runEnd']);
    expect(lines.at(-1).restarted.sort()).toEqual(['Test/Job:a', 'Test/Job:b']);
  }),
);

test(
  'a plan does not depend on how many ran at a time',
  sandboxed(async (box) => {
    const { world, events } = openWorld(box.root);
    const resources = [job('a', { test: 'test b ends' }), job('b')];
    await world.run('set', resources, { parallel, whatIf: true, savePlan: 'plan' });
    expect(events.slice(-1)).toEqual(['test a ends']);
    await world.run('set', resources, { plan: 'plan' });
    expect([...world.values.keys()]).toEqual(['a', 'b']);
  }),
);

test('an interruption names each instance that was under way', async () => {
  const { world, events } = openWorld();
  const controller = new AbortController();
  const resources = [job('a', { set: 'never' }), job('b', { set: 'never' }), job('c')];
  const failing = world.fail('set', resources, { parallel: 2, context: { signal: controller.signal } });
  while (!events.includes('set b')) await tick();
  controller.abort();
  const { kind, lines } = await failing;
  expect([kind, events.includes('test c')]).toEqual(['interrupted', false]);
  expect(lines).toEqual([/set of 'a'/, /set of 'b'/, /'a' .*began[^]*'b' .*began/].map(expect.stringMatching));
});

test('traces name their instance, but only where others may run beside it', async () => {
  const { world } = openWorld();
  await world.run('test', [group('g', [job('a')])], { parallel });
  await world.run('test', [job('a')]);
  expect(world.traces).toEqual(["warn: Instance 'a' (Test/Job) in 'g': working", 'warn: working']);
});

test('the setting holds where a run does not say, and that of policy is a ceiling', async () => {
  const meet = (settings, options = {}) => {
    const { world } = openWorld();
    const context = { settings: { ...DEFAULT_SETTINGS, ...settings } };
    const running = world.run('test', [job('a', { test: 'test b' }), job('b')], { context, ...options });
    return running.then(
      () => 'together',
      () => world.traces[0],
    );
  };
  expect(await meet({ parallel: 2 })).toBe('together');
  expect(await meet({ parallel: 2, mostParallel: 2 }, { parallel: 1 })).toBe('warn: working');
  expect(await meet({ parallel: 1, mostParallel: 1 }, { parallel: 2 })).toContain('policy allows 1');
});

test('a long chain needs no deep stack', async () => {
  const chain = Array.from({ length: 5000 }, (_, n) => echo(`e${n}`, n, { dependsOn: n > 0 ? [`e${n - 1}`] : [] }));
  expect(outputsOf(await new World().run('get', chain, { parallel }))).toEqual([...chain.keys()]);
});
