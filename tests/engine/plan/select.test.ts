import { assertion, broken, documentOf, echo, group, include, nested, store, World } from '../world';

const SITE = [
  store('base', 'x'),
  store('other', 'x'),
  store('source', 'x'),
  store('web', "[concat(reference('source').value, string(stateChanged('base')))]"),
  group(
    'g',
    [store('first', 'x'), store('second', 'x'), store('third', 'x', { dependsOn: ['first'] })],
    {},
    { dependsOn: ['other'] },
  ),
  nested('n', [store('item', 'x'), echo('said', 'x')]),
  include('i', { configurationContent: JSON.stringify(documentOf([store('deep', 'x'), store('deeper', 'x')])) }),
  store('last', 'x', { dependsOn: ['n'] }),
];

async function listSet(document, options) {
  const world = new World();
  await world.run('set', document, options);
  return world.calls.join().replaceAll('set ', '');
}

test.each([
  [{ only: ['other'] }, 'other'],
  [{ only: ['WEB'] }, 'base,source,web'],
  [{ only: ['third'] }, 'other,first,third'],
  [{ only: ['g'] }, 'other,first,second,third'],
  [{ only: ['deep'] }, 'deep'],
  [{ only: ['deep*', 'base'] }, 'base,deep,deeper'],
  [{ only: ['last'] }, 'item,last'],
  [{ only: ['Test/Adapter'] }, 'item'],
  [{ only: ['third'], skip: ['other'] }, 'first,third'],
  [{ only: ['g'], skip: ['s*'] }, 'other,first,third'],
  [{ skip: ['Microsoft.DSC/*', 'web', 'item'] }, 'base,other,source,last'],
])('%j sets %s', async (options, expected) => {
  expect(await listSet(SITE, options)).toBe(expected);
});

test('a pattern that matches nothing names the nearest, and nothing runs', async () => {
  const world = new World();
  const { lines } = await world.fail('set', SITE, { only: ['wbe', 'base'], skip: ['Test/Stoer', 'xdeeper*'] });
  expect(lines.map((line) => /The nearest is '(.*)'/.exec(line)[1])).toEqual(['web', 'Test/Store', 'deeper']);
  expect(world.calls).toEqual([]);
});

test('what is left out may have faults, and what its condition turns off still matches', async () => {
  const off = group('off', [store('within', 'x', { dependsOn: ['b'] })], {}, { condition: false });
  const document = [{ name: 'gone', type: 'No/Such' }, store('bad', 7), broken('b'), off, store('a', 'x')];
  expect(await listSet(document, { only: ['a', 'within'] })).toBe('a');
  expect(await listSet(document, { skip: ['gone', 'b*'] })).toBe('a');
});

test('a reference to what is skipped fails before any change, and an output is only left out', async () => {
  const world = new World();
  expect((await world.fail('set', SITE, { skip: ['source'] })).text).toContain('--only or --skip leaves it out');
  expect(world.calls).toEqual([]);
  const outputs = Object.fromEntries(
    ['base', 'web'].map((name) => [name, { type: 'string', value: `[reference('${name}').value]` }]),
  );
  const result = await world.run('set', documentOf(SITE, { outputs }), { only: ['base'] });
  expect([result.outputs, result.executionInformation.partial]).toEqual([
    { base: 'x' },
    { only: ['base'], skip: [], leftOut: 7 },
  ]);
});

test('the rounds of a loop are told apart, and a reference in any branch is followed', async () => {
  const round = (stem, value, rest = {}) =>
    store(`[format('${stem}{0}', copyIndex())]`, value, { copy: { name: stem, count: 3 }, ...rest });
  const document = [round('a', 'x'), round('b', "[if(true(), 'x', reference(format('a{0}', copyIndex())).value)]")];
  expect(await listSet(document, { only: ['b1'] })).toBe('a1,b1');
});

test('a name that only the run can tell is skipped at its turn, and such a reference is warned of', async () => {
  const document = [store('a', 'bx'), store('b', 'x'), { ...store('late', 'x'), name: "[reference('a').value]" }];
  expect(await listSet(document, { skip: ['b*'] })).toBe('a');
  const world = new World();
  await world.run('set', [store('b', 'x'), store('a', 'b'), echo('e', "[stateChanged(reference('a').value)]")], {
    only: ['e'],
  });
  expect(world.traces).toEqual([expect.stringContaining('A reference is not followed')]);
});

test('an assertion that needs nothing still guards what follows it', async () => {
  const guard = assertion('guard', [store('machine', 'mine')]);
  expect((await new World().fail('set', [guard, store('a', 'x')], { only: ['a'] })).text).toContain('Assertion failed');
  expect(await listSet([guard, store('a', 'x')], { only: ['a'], skip: ['guard'] })).toBe('a');
  expect(
    await listSet([store('b', 'x'), { ...guard, dependsOn: ['b'] }, store('a', 'x'), { ...guard, name: 'later' }], {
      only: ['a'],
    }),
  ).toBe('a');
});
