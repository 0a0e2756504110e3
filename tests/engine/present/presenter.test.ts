import { toPlain } from '../../../src/base/json';
import { parseData } from '../../../src/base/json/data';
import { asConfiguration, asGetResults, isInDesiredState, testDocument } from '../../../src/engine';
import { assertion, documentOf, echo, group, include, nested, store, STORE, World } from '../world';

let world: World;
beforeEach(() => {
  world = new World();
  world.values.set('same', 'x');
});

const members = [store('same', 'x'), store('other', 'y')];
const included = (resources) => include('i', { configurationContent: JSON.stringify(documentOf(resources)) });
const resultOf = async (operation, instance) => (await world.run(operation, [instance])).results[0].result;
const pick = (results, key) => results.map(({ result }) => result[key]);

describe('a group', () => {
  test("gets as an array, in which a nested group's only result is a state", async () => {
    const result = await resultOf(
      'get',
      group('g', [group('one', [echo('a', 1)]), group('two', members), group('none', [])]),
    );
    expect(result.map((item) => item.result)).toMatchObject([
      { actualState: { name: 'a', result: { actualState: { output: 1 } } } },
      [{ name: 'same' }, { name: 'other' }],
      [],
    ]);
  });

  test("tests as one result, with its members' verdict", async () => {
    const result = await resultOf('test', group('g', members));
    expect(result).toMatchObject({ desiredState: { resources: members }, inDesiredState: false });
    expect([pick(result.actualState, 'inDesiredState'), result.differingProperties]).toEqual([
      [true, false],
      ['resources'],
    ]);
    expect(await resultOf('test', group('g', [members[0]]))).toMatchObject({
      inDesiredState: true,
      differingProperties: [],
    });
  });
});

test.each([
  ['a group', group('g', members)],
  ['an include', included(members)],
])('%s sets as one result, with gets before and sets after', async (_, instance) => {
  const { beforeState, afterState, changedProperties } = await resultOf('set', instance);
  expect(pick(beforeState, 'actualState').map(({ value }) => value)).toEqual(['x', null]);
  expect([pick(afterState, 'changedProperties'), changedProperties]).toEqual([[null, ['value']], []]);
});

test('an include tests as an array', async () => {
  expect(pick(await resultOf('test', included(members)), 'inDesiredState')).toEqual([true, false]);
});

describe('an assertion', () => {
  const state = { key: 'same', value: 'x' };

  test('that holds has a shape for each operation', async () => {
    const holding = assertion('s', [members[0]]);
    expect(pick(await resultOf('get', holding), 'actualState')).toEqual([state]);
    expect(await resultOf('test', holding)).toMatchObject({
      actualState: { resources: [{ type: STORE, name: 'same', properties: state }] },
      inDesiredState: true,
    });
    expect(pick((await resultOf('set', holding)).afterState, 'inDesiredState')).toEqual([true]);
  });

  test.each(['get', 'test', 'set'] as const)('that fails ends a %s, and sets nothing', async (operation) => {
    const { kind, lines } = await world.fail(operation, [
      assertion('s', [...members, group('g', members)]),
      store('a', 'x'),
    ]);
    expect([kind, world.calls]).toEqual(['operation', []]);
    expect(lines.slice(0, 2)).toEqual([
      expect.stringMatching(/'other'.*Assertion failed.*value/),
      expect.stringMatching(/'g'.*Assertion failed/),
    ]);
  });
});

describe('an adapter', () => {
  test('shapes its items as one state', async () => {
    const tested = await resultOf('test', nested('n', members));
    expect(tested.actualState.result.map(({ properties }) => properties.InDesiredState)).toEqual([true, false]);
    const set = await resultOf('set', nested('n', members));
    expect(set.afterState.result.map(({ changedProperties }) => changedProperties)).toEqual([[], ['value']]);
    const { actualState } = await resultOf('get', nested('n', [members[1]]));
    expect(actualState).toEqual({ result: [members[1]] });
  });

  test('is told its own properties, evaluated', async () => {
    await world.run('get', [echo('a', '/modules'), nested('n', members, { path: "[reference('a').output]" })]);
    expect(world.adapterProperties).toEqual({ path: '/modules' });
  });

  test('takes keys in any case, and expressions for its list, an item, a type or the properties', async () => {
    const variables = { list: [store('a', '[kept]')], item: store('b', 'x'), properties: { key: 'c', value: 'x' } };
    const spelt = { Name: 'c', TYPE: "[concat('Test/', 'Store')]", Properties: "[variables('properties')]" };
    const resources = [nested('n', "[variables('list')]"), nested('m', ["[variables('item')]", spelt])];
    await world.run('set', documentOf(resources, { variables }));
    expect([Object.fromEntries(world.values), world.traces]).toEqual([{ same: 'x', a: '[kept]', b: 'x', c: 'x' }, []]);
  });
});

test('a test can be read as a verdict, as gets and as a document, or made an assertion', async () => {
  const document = await parseData(JSON.stringify(documentOf([members[0], included(members)])), 'site.json');
  const result = await testDocument(world.context(), world.catalog, { document });
  expect(isInDesiredState(result)).toBe(false);
  const [first, second] = toPlain(asGetResults(result)) as { result }[];
  expect([first.result, second.result[0].result]).toEqual(Array(2).fill({ actualState: members[0].properties }));
  expect(toPlain(asConfiguration(result))).toMatchObject({ resources: [members[0], { name: 'i' }] });
  await expect(testDocument(world.context(), world.catalog, { document }, { asAssert: true })).rejects.toMatchObject({
    kind: 'drift',
  });
});
