import { toJson, toPlain } from '../../src/base/json';
import { documentOf, echo, store, World } from '../engine/world';

let world: World;
beforeEach(() => void (world = new World()));

async function call(name: string, method: string, input, options = {}) {
  const context = world.context();
  const resource = await world.catalog.find(context, { type: `Microsoft.DSC/${name}` });
  return toPlain(await resource[method](context, input && toJson(input), options));
}

test('a group is tested, previewed, set and read by itself', async () => {
  const input = documentOf([store('a', "[concat('x', 'y')]")]);
  expect(await call('Group', 'test', input)).toMatchObject({ inDesiredState: false });
  await call('Group', 'set', input, { whatIf: true });
  expect(world.calls).toEqual([]);
  expect(await call('Group', 'set', input)).toMatchObject({
    afterState: [{ result: { changedProperties: ['value'] } }],
  });
  expect(await call('Group', 'get', input)).toMatchObject([{ name: 'a', result: { actualState: { value: 'xy' } } }]);
});

test('a group by itself is checked before its first change', async () => {
  const input = documentOf([store('a', 'x'), store('b', 5)]);
  expect(await call('Group', 'check', input, { operation: 'set' })).toMatchObject([{ severity: 'error' }]);
  await expect(call('Group', 'set', input)).rejects.toThrow("Instance 'b'");
  expect(world.calls).toEqual([]);
});

test('an assertion by itself sets nothing', async () => {
  await expect(call('Assertion', 'set', documentOf([store('a', 'x')]))).rejects.toThrow('Assertion failed');
  expect(world.calls).toEqual([]);
});

test("an include's input is data, and its document is evaluated", async () => {
  const configurationContent = JSON.stringify(documentOf([echo('a', '[add(1, 1)]')]));
  expect(await call('Include', 'get', { configurationContent })).toMatchObject([
    { result: { actualState: { output: 2 } } },
  ]);
  await expect(call('Include', 'get', { configurationFile: '[a].yaml' })).rejects.toThrow(/nowhere.\[a]\.yaml/);
});

test('each has a schema, needs input, and has neither delete nor export', async () => {
  expect(await call('Include', 'schema', undefined)).toHaveProperty('properties.configurationFile');
  await expect(call('Group', 'get', undefined)).rejects.toThrow('Missing input');
  await expect(call('Group', 'delete', {})).rejects.toThrow('does not support delete');
  await expect(call('Group', 'export', {})).rejects.toThrow('does not support export');
});
