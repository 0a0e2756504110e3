import { echo, group, store, World } from '../world';

const handler = (name, after) => echo(name, 1, { condition: `[stateChanged('${after}')]` });
const RESOURCES = [
  store('a', '1'),
  store('same', null),
  handler('onA', 'a'),
  handler('onSame', 'same'),
  handler('onSkipped', 'onSame'),
];

test.each([
  ['set', ['a', 'same', 'onA']],
  ['test', ['a', 'same', 'onA']],
  ['get', ['a', 'same']],
])('in a %s, a handler runs where its instance changed or drifted', async (operation, names) => {
  expect((await new World().run(operation, RESOURCES)).results.map(({ name }) => name)).toEqual(names);
});

test('in an export it is false, and an instance that does not exist is still a fault', async () => {
  expect((await new World().run('export', [handler('onA', 'a'), store('a', '1')])).result.resources).toEqual([]);
  expect((await new World().fail('get', [handler('onB', 'b')])).text).toContain("no instance is named 'b'");
});

test('a group has drifted where a member has', async () => {
  const { results } = await new World().run('test', [group('g', [store('a', '1')]), handler('onG', 'g')]);
  expect(results).toHaveLength(2);
});
