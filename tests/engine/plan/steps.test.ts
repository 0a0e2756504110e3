import { LIMITS } from '../../../src/base/json/limits';
import { echo, ECHO, group, id, nested, outputsOf, store, STORE, World } from '../world';

let world: World;
beforeEach(() => void (world = new World()));

const namesOf = ({ results }) => results.map(({ name }) => name);
const loop = (count, name = 'round') => ({ copy: { name, count } });

describe('dependsOn', () => {
  test('takes ids in any case of the type, encoded names, evaluated names and bare names', async () => {
    const result = await world.run('get', [
      echo('last', 0, { dependsOn: [`[${id(ECHO.toUpperCase(), 'a b/c')}]`] }),
      echo('a b/c', 0, { dependsOn: ['made up'] }),
      echo('free', 0),
      echo("[concat('made', ' up')]", 0),
    ]);
    expect(namesOf(result)).toEqual(['made up', 'a b/c', 'last', 'free']);
  });

  test('names each cycle, an instance that needs itself too', async () => {
    const needing = (name, need) => echo(name, 0, { dependsOn: [need] });
    const { lines } = await world.fail('get', [needing('a', 'b'), needing('b', 'a'), needing('c', 'c')]);
    expect(lines).toEqual([
      "Dependency cycle: 'a' depends on 'b' depends on 'a'.",
      "Dependency cycle: 'c' depends on 'c'.",
    ]);
  });

  test('says why a target will not do', async () => {
    const dependsOn = ['servre', `[${id(STORE, 'server')}]`, 'twin', '[add(1, 1)]'];
    const instances = [echo('server', 0), echo('twin', 0), store('twin', 'x'), echo('needy', 0, { dependsOn })];
    expect((await world.fail('get', instances)).lines).toEqual([
      expect.stringContaining("Did you mean 'server'?"),
      expect.stringContaining(`is of the type ${ECHO}`),
      expect.stringContaining('Use resourceId'),
      expect.stringContaining('must be a string'),
    ]);
  });

  test('may leave its level only for an instance that runs before it', async () => {
    const inner = nested('inner', [store('b', 'x', { dependsOn: ['a'] })]);
    await world.run('set', [store('a', 'x'), inner]);
    expect(world.calls).toEqual(['set a', 'set b']);
    expect((await world.fail('set', [inner, store('a', 'y')])).text).toContain("does not run before 'inner'");
  });

  test('on an instance whose condition is false holds nothing up', async () => {
    const instances = [echo('b', 0, { dependsOn: ['a'] }), echo('a', 0, { condition: '[false()]' })];
    expect(namesOf(await world.run('get', instances))).toEqual(['b']);
  });
});

describe('names', () => {
  test('two instances of one type and name are refused, but not under an adapter', async () => {
    expect((await world.fail('get', [echo('a', 1), echo('a', 2)])).text).toContain('Duplicate instance');
    const { results } = await world.run('get', [nested('n', [echo('a', 1), echo('a', 2)])]);
    expect(results[0].result.actualState.result).toHaveLength(2);
  });

  test('may be the same where they are written differently', async () => {
    const instances = [
      echo("[toLower('A')]", 1, { condition: false }),
      echo('a', 2),
      echo('b', `[reference(${id(ECHO, 'a')}).output]`),
    ];
    expect(outputsOf(await world.run('get', instances))).toEqual([2, 2]);
  });

  test('may come from an instance that has run', async () => {
    const result = await world.run('get', [
      echo('a', 'late'),
      echo("[reference('a').output]", 1),
      echo('c', "[reference('late').output]"),
    ]);
    expect([namesOf(result), outputsOf(result)]).toEqual([
      ['a', 'late', 'c'],
      ['late', 1, 1],
    ]);
  });
});

describe('copy', () => {
  test('gives its index to the name, the condition, dependsOn and the properties, and warns once', async () => {
    const result = await world.run('get', [
      echo("[format('use{0}', copyIndex())]", "[reference(format('make{0}', copyIndex())).output]", {
        ...loop(3),
        condition: '[not(equals(copyIndex(), 1))]',
        dependsOn: ["[format('make{0}', copyIndex())]"],
      }),
      echo("[format('make{0}', copyIndex())]", '[copyIndex(10)]', loop('[add(1, 2)]', 'other')),
    ]);
    expect(namesOf(result)).toEqual(['make0', 'use0', 'make1', 'make2', 'use2']);
    expect(outputsOf(result)).toEqual([10, 10, 11, 12, 12]);
    expect(world.traces.filter((line) => line.includes("'round'"))).toHaveLength(1);
  });

  test('nests, by the names of the loops', async () => {
    const name = "[format('{0}.{1}', copyIndex('outer'), copyIndex())]";
    await world.run('set', [nested('[string(copyIndex())]', [store(name, 'x', loop(2))], {}, loop(2, 'outer'))]);
    expect(world.calls).toEqual(['set 0.0', 'set 0.1', 'set 1.0', 'set 1.1']);
  });

  test('needs a name that differs in each round', async () => {
    expect((await world.fail('get', [echo('same', 0, loop(9))])).lines).toEqual([expect.stringContaining('copyIndex')]);
  });

  test('is refused past the limit of one loop, and of all together', async () => {
    const copies = (count) => [echo('[string(copyIndex())]', 0, loop(count))];
    expect((await world.fail('get', copies(LIMITS.copyCount + 1))).text).toContain(`limit of ${LIMITS.copyCount}`);
    const twice = [group('g', [...copies(LIMITS.copyCount), ...copies(LIMITS.instances - LIMITS.copyCount)])];
    expect((await world.fail('get', twice)).text).toContain(`limit of ${LIMITS.instances}`);
  });
});
