// How a set ends under --fail-on-drift and --stop-on-restart.
import { toJson } from '../../../src/base/json';
import { documentOf, group, nested, parrot, store, World } from '../world';

describe('failOnDrift', () => {
  test('names what did not take, or was undone, at any depth, and tests nothing that was left alone', async () => {
    const world = new World();
    let tests = 0;
    world.install('Test/Deaf', { get: () => toJson({ value: 'old' }), set: () => undefined });
    world.install('Test/Fine', { test: () => (tests++, { state: new Map() }), set: () => undefined });
    world.install('Test/Blind', { set: () => undefined });
    const of = (name, properties = {}) => ({ name, type: `Test/${name}`, properties });
    const document = [
      ...[store('undone', 'x'), store('kept', 'x'), of('Fine'), of('Blind')],
      nested('n', [of('Deaf', { value: 'new' })]),
      world.doing(() => world.values.delete('undone')),
    ];
    const { executionInformation, results } = await world.run('set', document, { failOnDrift: true });
    expect(executionInformation.drifted.map(({ name }) => name)).toEqual(['undone', 'Deaf', 'worker']);
    expect(results[4].result.afterState.result[0].metadata['dsc-bridge']).toEqual({
      effect: 'failed',
      message: 'After the set it is still not in its desired state, and differs in value.',
    });
    expect([tests, world.traces.length]).toEqual([1, 3]);
    expect((await world.run('set', document)).executionInformation).not.toHaveProperty('drifted');
  });
});

describe('stopOnRestart', () => {
  function prepare() {
    const world = new World();
    let isInstalled = false;
    world.install('Test/Driver', {
      get: () => toJson({ isInstalled }),
      set: () => ({ state: toJson({ isInstalled: (isInstalled = true), _restartRequired: [{ system: 'here' }] }) }),
    });
    const driver = { name: 'driver', type: 'Test/Driver', properties: { isInstalled: true } };
    const service = parrot('service', { _restartRequired: [{ service: 'web' }] });
    const outputs = { last: { type: 'string', value: "[reference('last').value]" } };
    return {
      world,
      document: documentOf([service, group('g', [store('a', 'x'), driver, store('b', 'x')]), store('last', 'x')], {
        outputs,
      }),
    };
  }

  test('ends the run inside a holder, and the next goes on from there', async () => {
    const { world, document } = prepare();
    const first = await world.run('set', document, { stopOnRestart: true });
    expect(first.executionInformation.stoppedForRestart).toEqual({
      name: 'driver',
      type: 'Test/Driver',
      notReached: 2,
    });
    expect([first.results[1].result.afterState.map(({ name }) => name), first.outputs]).toEqual([
      ['a', 'driver'],
      undefined,
    ]);
    const second = await world.run('set', document, { stopOnRestart: true });
    expect([second.executionInformation.stoppedForRestart, second.outputs]).toEqual([undefined, { last: 'x' }]);
    expect(world.calls).toEqual(['set a', 'set b', 'set last']);
  });

  test('a what-if shows the whole plan', async () => {
    const document = [parrot('pending', { _restartRequired: [{ system: 'here' }] }), store('a', 'x')];
    expect((await new World().run('set', document, { stopOnRestart: true, whatIf: true })).results).toHaveLength(2);
  });
});
