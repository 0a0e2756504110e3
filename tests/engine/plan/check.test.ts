import { DEFAULT_SETTINGS } from '../../../src/base/context/settings';
import { failure } from '../../../src/base/diagnostics';
import { securityContextOf } from '../../../src/base/system/privilege';
import { documentOf, echo, group, include, installer, nested, store, STORE, World } from '../world';

let world: World;
beforeEach(() => void (world = new World()));

const late = { name: 'late', type: 'Test/Late', properties: {} };
const misspelt = (name, rest = {}) => ({ name, type: STORE, properties: { key: name, vaule: 'x' }, ...rest });
const text = (resources) => ({ configurationContent: JSON.stringify(documentOf(resources)) });

test('all faults are reported together before the first change, at every depth', async () => {
  const resources = [
    store('first', 'x'),
    misspelt('plain'),
    group('g', [nested('n', [misspelt('deep')])]),
    include('i', text([echo('included', "[toUper('a')]")])),
    store('partly', "[reference('frist').value]"),
    store('after', "[concat(reference('first').value, parameters('absent'))]"),
    store('early', "[reference('gone').key]"),
    { name: 'gone', type: STORE, properties: { key: 'gone', _exist: false } },
    { name: 'os', type: 'Microsoft/OSInfo', properties: {} },
    { name: 'unknown', type: 'Test/Nothing' },
  ];
  const outputs = { total: { type: 'int', value: 'text' } };
  const { lines, kind } = await world.fail('set', documentOf(resources, { outputs }));
  expect(lines).toEqual(
    [
      /'plain'.*vaule/,
      /'deep' \(Test\/Store\) in 'n' in 'g'.*vaule/,
      /'included'.*toUpper/,
      /'partly'.*Did you mean 'first'/,
      /'after'.*absent/,
      /'early'.*dependsOn/,
      /'gone'.*no delete/,
      /'os'.*no set/,
      /'unknown'.*not found/,
      /Output 'total'.*int/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect([kind, world.calls]).toEqual(['operation', []]);
});

test('what is known of an instance is checked although the rest is not', async () => {
  const properties = { key: "[reference('a').key]", vaule: 'x' };
  const { lines } = await world.fail('set', [store('a', 'x'), { name: 'b', type: STORE, properties }]);
  expect([lines, world.calls]).toEqual([[expect.stringContaining('vaule')], []]);
});

test('every fault of one expression is told', async () => {
  const { lines } = await world.fail('get', [
    echo('a', "[concat(reference('absent'), parameters('absent'), nothing())]"),
  ]);
  expect(lines).toEqual(
    ['instance', 'parameter', 'function'].map((noun) => expect.stringContaining(`Unknown ${noun}`)),
  );
});

test('a resource is looked up with the properties that it runs with', async () => {
  const find = jest.spyOn(world.catalog, 'find');
  await world.run('get', [echo('a', '/modules'), store('b', "[reference('a').output]")]);
  expect(find.mock.lastCall[1].properties.get('value')).toBe('/modules');
});

test('an unknown type is searched for, and told of, once', async () => {
  const find = jest.spyOn(world.catalog, 'find');
  const { lines } = await world.fail(
    'get',
    [...'abc'].map((name) => ({ ...late, name })),
  );
  expect([lines.length, find.mock.calls.length]).toEqual([1, 1]);
});

test('a fault of every round of a loop is told once, and a flood is cut short', async () => {
  const copy = { name: 'round', count: 100 };
  expect((await world.fail('get', [misspelt('[string(copyIndex())]', { copy })])).lines).toHaveLength(1);
  const { lines } = await world.fail(
    'get',
    Array.from({ length: 80 }, (_, index) => misspelt(`n${index}`)),
  );
  expect([lines.length, lines.at(-1)]).toEqual([51, expect.stringContaining('30 more')]);
});

describe('conditions', () => {
  test('what will not run may have faults, but its type must exist', async () => {
    const never = { condition: false };
    await world.run('set', [
      misspelt('a', never),
      echo('b', "[envvar('UNSET')]", never),
      group('g', [late], {}, never),
    ]);
    expect(world.traces).toEqual([]);
    expect((await world.fail('set', [{ ...late, ...never }])).text).toContain('not found');
  });

  test('the faults of what may run are warnings until its turn', async () => {
    const instances = [store('a', 'x'), misspelt('b', { condition: "[stateChanged('a')]" })];
    expect((await world.fail('set', instances)).text).toContain('vaule');
    expect(world.traces).toEqual([expect.stringMatching(/^warn: .*vaule/)]);
    expect((await world.run('set', instances)).results).toHaveLength(1);
  });

  test('anything but true is false, with a warning', async () => {
    expect((await world.run('get', [echo('a', 1, { condition: 'true' })])).results).toEqual([]);
    expect(world.traces).toEqual([expect.stringContaining('not a boolean')]);
  });
});

describe('a type that an earlier instance installs', () => {
  test.each([
    ['a group', [installer, group('g', [late])]],
    ['an adapter', [installer, nested('n', [late])]],
    ['an include', [installer, include('i', text([late]))]],
    ['the same group', [group('g', [installer, late])]],
  ])('is found at its turn in %s', async (_, instances) => {
    expect(JSON.stringify(await world.run('set', instances))).toContain('Test/Late');
  });

  test('needs the directive in the outermost document', async () => {
    expect((await world.fail('set', [installer, late])).text).toContain('not found');
    const directives = { resourceDiscovery: 'duringDeployment' };
    expect((await world.run('set', documentOf([installer, late], { directives }))).results).toHaveLength(2);
  });

  test('is an error at once where nothing runs before it, and else at its turn', async () => {
    const unknown = nested('n', [{ name: 'b', type: 'Test/Stroe' }]);
    expect((await world.fail('set', [unknown, store('a', 'x')])).text).toContain(`Did you mean '${STORE}'?`);
    expect(world.calls).toEqual([]);
    await world.fail('set', [store('a', 'x'), unknown]);
    expect(world.calls).toEqual(['set a']);
  });

  test('may be a newer one than was found before the run', async () => {
    const upgrade = world.doing(() =>
      world.install(STORE, { get: () => new Map([['value', 'x']]), set: () => undefined }),
    );
    await world.run('set', [upgrade, nested('n', [store('a', 'x')])]);
    expect(world.calls).toEqual([]);
  });

  test('may bring the program that its check needs', async () => {
    let isThere = false;
    const check = () => (isThere ? [] : Promise.reject(failure('No such program')));
    world.install('Test/Late', { check, get: (_, input) => input, set: () => undefined });
    expect((await world.run('set', [world.doing(() => (isThere = true)), late])).results).toHaveLength(2);
  });
});

test('two instances with the same keys warn in a set only, wherever they are', async () => {
  const instances = [store('a', 'x'), nested('n', [{ ...store('a', 'x'), name: 'b' }])];
  await world.run('test', instances);
  expect(world.traces).toEqual([]);
  await world.run('set', instances);
  expect(world.traces).toEqual([expect.stringMatching(/^warn: Instance 'b'.*Same keys: 'a'/)]);
});

test.each([
  ['>=3.1', true],
  ['>=3.3', true],
  ['=3.2.0', true],
  ['3', true],
  ['>=4', false],
  ['soon', false],
])('the version directive %s is met: %s', async (version, isMet) => {
  expect((await world.run('validate', documentOf([], { directives: { version } }))).valid).toBe(isMet);
});

test('a security context is enforced before the first change, but not by validate', async () => {
  const own = securityContextOf(world.context());
  const other = { securityContext: own === 'elevated' ? 'restricted' : 'elevated' };
  for (const document of [
    documentOf([store('a', 'x')], { directives: other }),
    documentOf([store('a', 'x')], { metadata: { 'Microsoft.DSC': other } }),
    [store('a', 'x'), store('b', 'x', { directives: other })],
    [store('a', 'x'), group('g', [], { directives: other })],
  ]) {
    expect((await world.fail('set', document)).text).toContain('Wrong security context');
    expect((await world.run('validate', document)).valid).toBe(true);
  }
  expect(world.calls).toEqual([]);
  await world.run('set', [store('a', 'x', { directives: { securityContext: own } })]);
});

test('a policy of version pins names every instance that lacks one', async () => {
  const settings = { ...DEFAULT_SETTINGS, policy: { file: 'policy.json', requireVersionPins: true } };
  const pin = { requireVersion: '=1.0.0' };
  const instances = [store('a', 'x', pin), store('b', 'x'), nested('n', [store('c', 'x')], {}, pin)];
  const { lines } = await world.fail('set', instances, { context: { settings } });
  expect([lines, world.calls]).toEqual([[expect.stringContaining("'b'"), expect.stringContaining("'c'")], []]);
});
