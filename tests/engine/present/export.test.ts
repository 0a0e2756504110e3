import { toJson } from '../../../src/base/json';
import { assertion, documentOf, group, nested, parrot, STORE, World } from '../world';

const AWKWARD = { a: '[1.0,2.0)', b: '[[x]', c: '[\n]', d: { deep: [['[add(1, 1)]']] } };
const all = (name) => ({ name, type: STORE });

let world: World;
beforeEach(() => {
  world = new World();
  world.values = new Map(Object.entries(AWKWARD));
});

test.each([
  ['an instance', [all('s')]],
  ['the same type twice', [all('s'), all('s')]],
  ['a group', [group('g', [all('s')]), assertion('a', [parrot('p', {})])]],
  ['an adapter', [nested('n', [all('s')], { path: '[[modules]' })]],
])('the export of %s can be applied again', async (_, instances) => {
  const { result } = await world.run('export', instances);
  const other = new World();
  await other.run('set', result);
  expect([Object.fromEntries(other.values), other.adapterProperties]).toEqual([AWKWARD, world.adapterProperties]);
  expect(other.traces.filter((line) => !line.includes('Same keys'))).toEqual([]);
});

test('an adapter exports one instance, with the states as its result', async () => {
  const { result } = await world.run('export', [nested('n', [all('s')])]);
  expect(result.resources).toMatchObject([{ type: 'Test/Adapter', name: 'Adapter-0' }]);
  expect(result.resources[0].properties.result.map(({ key }) => key)).toEqual([...'abcd']);
});

test('a state names itself, and gives its metadata and security context', async () => {
  const state = { _name: '[[me]', _securityContext: 'current', _metadata: { note: 1 }, kept: true };
  const pinned = { requireVersion: '=1.0.0' };
  const { result } = await world.run('export', [parrot('a', state), parrot('b', state), parrot('c', {}, pinned)]);
  expect(result.resources.map(({ name }) => name)).toEqual(['[[me]', '[[me]-1', 'Parrot-0']);
  expect(result.resources[0]).toMatchObject({ metadata: { note: 1, 'Microsoft.DSC': { securityContext: 'current' } } });
  expect([result.resources[0].properties, result.resources[2].requireVersion]).toEqual([{ kept: true }, '=1.0.0']);
});

test("it keeps the document's order and metadata, and reference() gives the states", async () => {
  const counter = parrot('count', { count: "[length(reference('s'))]" }, { dependsOn: ['nothing'] });
  const outputs = { count: { type: 'int', value: "[reference('count')[0].count]" } };
  const exported = await world.run('export', documentOf([all('s'), counter], { metadata: { owner: 'ops' }, outputs }));
  expect(Object.keys(exported.result)).toEqual([
    '$schema',
    'contentVersion',
    'executionInformation',
    'metadata',
    'resources',
  ]);
  expect([exported.result.metadata.owner, exported.outputs]).toEqual(['ops', { count: 4 }]);
});

test("an exporter's instances stay as they are, and a state must be an object", async () => {
  const instance = { type: 'Other/Thing', name: 'x', properties: { value: '[add(1, 1)]' } };
  world.install('Test/Exporter', { export: () => [toJson(instance)] }, { kind: 'exporter' });
  world.install('Test/Odd', { export: () => [5] });
  expect((await world.run('export', [{ type: 'Test/Exporter' }])).result.resources).toMatchObject([instance]);
  expect((await world.fail('export', [{ type: 'Test/Odd' }])).text).toContain('not an object');
});
