import { failure } from '../../../src/base/diagnostics';
import { PLAIN } from '../../../src/cli/output/terminal';
import { formatReport } from '../../../src/cli/report';
import { assertion, broken, echo, group, installer, nested, store, World } from '../world';

const after = (...dependsOn) => ({ dependsOn });

async function plan(resources, world = new World()) {
  const result = await world.run('set', resources, { whatIf: true });
  expect([result.hadErrors, world.calls]).toEqual([false, []]);
  const lines = formatReport(result, 'summary', PLAIN).split('\n');
  return lines.flatMap((line) => /^ *\S (\w+) \(.*\): ([a-z ]+)$/.exec(line)?.slice(1).join(': ') ?? []);
}

const UNKNOWN = 'unknown until applied';

test('an instance that fails after a planned change is unknown, with the reason, and the plan goes on', async () => {
  const world = new World();
  const resources = [store('a', '1'), broken('b', after('a')), store('c', '2', after('b'))];
  expect(await plan(resources, world)).toEqual(['a: to change', `b: ${UNKNOWN}`, 'c: to change']);
  const [, { metadata, result }] = (await world.run('set', resources, { whatIf: true })).results;
  expect(result).toEqual({ beforeState: {}, afterState: {}, changedProperties: ['_unknown'] });
  expect(metadata['dsc-bridge']).toEqual({
    effect: 'unknown',
    message: "It needs 'a' (Test/Store) to be applied first. As things are: The disk is on fire",
  });
});

test.each([
  ['through an unchanged instance', [echo('e', 1, after('a')), broken('b', after('e'))]],
  ['by its group', [group('g', [broken('b')], {}, after('a'))]],
  ['from within an adapter', [nested('n', [broken('b', after('a'))])]],
  ['by a reference to what is not there yet', [echo('b', "[reference('a').id]")]],
  ['by a reference to an unknown one', [broken('x', after('a')), echo('b', "[reference('x')]")]],
  ['by a condition on an unknown one', [broken('x', after('a')), echo('b', 1, { condition: "[stateChanged('x')]" })]],
  ['as an assertion', [assertion('b', [store('a', '1')], {}, after('a'))]],
  ['on a group that holds the change', [group('g', [store('m', '1')]), broken('b', after('g'))]],
])('so is one that depends on the change %s', async (_, rest) => {
  expect(await plan([store('a', '1'), ...rest])).toContain(`b: ${UNKNOWN}`);
});

test('a group with an unknown member has changed if another member is sure to', async () => {
  const handler = store('b', '2', { condition: "[stateChanged('g')]" });
  const members = [broken('x', after('a'))];
  const planWith = (more) => plan([store('a', '1'), group('g', [...members, ...more]), handler]);
  expect(await planWith([store('m', '1')])).toContain('b: to change');
  expect(await planWith([])).toContain(`b: ${UNKNOWN}`);
});

test('an instance whose resource is yet to be installed is unknown', async () => {
  const late = group('g', [{ name: 'b', type: 'Test/Late', properties: {} }], {}, after('installer'));
  expect(await plan([installer, late])).toContain(`b: ${UNKNOWN}`);
});

test.each([
  ['it has no dependency', [store('a', '1'), broken('b')], { whatIf: true }],
  ['its dependency stays as it is', [store('a', null), broken('b', after('a'))], { whatIf: true }],
  ['the set is a real one', [store('a', '1'), broken('b', after('a'))], {}],
])('a failure stands where %s', async (_, resources, options) => {
  expect((await new World().fail('set', resources, options)).text).toContain('The disk is on fire');
});

test('an interruption ends a plan', async () => {
  const world = new World();
  const stop = () => Promise.reject(failure('Interrupted', undefined, { kind: 'interrupted' }));
  world.install('Test/Broken', { get: stop, set: stop });
  const failed = await world.fail('set', [store('a', '1'), broken('b', after('a'))], { whatIf: true });
  expect(failed.kind).toBe('interrupted');
});
