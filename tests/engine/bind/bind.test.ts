import { documentOf, echo, group, nested, outputsOf, parrot, store, World } from '../world';

let world: World;
beforeEach(() => void (world = new World()));

const showing = (parameter) => documentOf([echo('a', "[parameters('p')]")], { parameters: { p: parameter } });

describe('parameters', () => {
  test('a later source overrides an earlier one name by name, in either format, and is not evaluated', async () => {
    const parameters = {
      a: { type: 'string' },
      b: { type: 'string' },
      c: { type: 'int', defaultValue: '[add(1, 2)]' },
    };
    const document = documentOf(
      [...'abc'].map((name) => echo(name, `[parameters('${name}')]`)),
      { parameters },
    );
    const given = [{ a: { value: 'file' }, b: { value: 'file' } }, { b: '[inline()]' }];
    expect(outputsOf(await world.run('get', document, { parameters: given }))).toEqual(['file', '[inline()]', 3]);
  });

  test.each([
    [{ type: 'int' }, '5', 'of the type int'],
    [{ type: 'int', minValue: 1 }, 0, 'minimum value of 1'],
    [{ type: 'int', maxValue: 1 }, 2, 'maximum value of 1'],
    [{ type: 'string', maxLength: 4 }, 'café', 'maximum length of 4'],
    [{ type: 'array', minLength: 1 }, [], 'minimum length of 1'],
    [{ type: 'bool', minLength: 1 }, true, 'for strings and arrays'],
    [{ type: 'string', minValue: 1 }, 'a', 'for integers'],
    [{ type: 'string', allowedValues: ['staging'] }, 'stagign', "Did you mean 'staging'?"],
    [{ type: 'secureString', minLength: 20 }, 'tiger-42', 'minimum length of 20'],
    [{ type: 'secureObject' }, 'tiger-42', 'of the type secureObject'],
  ])('%j refuses %j, supplied or as its default', async (parameter, p, words) => {
    const supplied = await world.fail('get', showing(parameter), { parameters: { p } });
    const asDefault = await world.fail('get', showing({ ...parameter, defaultValue: p }));
    for (const { kind, lines, text } of [supplied, asDefault]) {
      expect([kind, lines]).toEqual(['input', [expect.stringContaining(words)]]);
      expect(text).not.toContain('tiger-42');
    }
  });

  test('an undeclared one is named with the nearest, and without its value', async () => {
    const document = documentOf([], { parameters: { phrase: { type: 'secureString' } } });
    const { kind, text } = await world.fail('get', document, { parameters: { phrsae: 'tiger-42' } });
    expect([kind, text]).toEqual(['input', expect.stringContaining("Did you mean 'phrase'?")]);
    expect(text).not.toContain('tiger-42');
  });

  test('one without a value fails only where it is read', async () => {
    await world.run('get', documentOf([], { parameters: { p: { type: 'int' } } }));
    expect((await world.fail('get', showing({ type: 'int' }))).kind).toBe('operation');
  });
});

test('variables see parameters and earlier variables, and only a top-level string is evaluated', async () => {
  const variables = { a: "[parameters('p')]", b: "[concat(variables('a'), '!')]", c: ['[left alone]'] };
  const parameters = { p: { type: 'string', defaultValue: 'hi' } };
  const instances = [echo('b', "[variables('b')]"), echo('c', "[variables('c')]")];
  expect(outputsOf(await world.run('get', documentOf(instances, { parameters, variables })))).toEqual([
    'hi!',
    ['[left alone]'],
  ]);
  const backwards = documentOf([], { variables: { a: "[variables('b')]", b: 1 } });
  expect((await world.fail('get', backwards)).kind).toBe('input');
});

test('a user function may be defined once, and a faulty one that is not called only warns', async () => {
  const define = (value) => ({
    namespace: 'my',
    members: { twice: { parameters: [{ name: 'n', type: 'int' }], output: { type: 'int', value } } },
  });
  const sound = define("[mul(parameters('n'), 2)]");
  const { results } = await world.run(
    'get',
    documentOf([group('g', [echo('a', '[my.twice(4)]')])], { functions: [sound] }),
  );
  expect(outputsOf({ results: results[0].result })).toEqual([8]);
  expect((await world.fail('get', documentOf([], { functions: [sound, sound] }))).kind).toBe('input');
  await world.run('set', documentOf([], { functions: [define("[parameters('m')]")] }));
  expect(world.traces).toEqual([expect.stringMatching(/^warn: Unknown parameter/)]);
});

test("a group sees its parent's names, and its own hide them only inside it", async () => {
  const show = (name) => echo(name, "[createArray(parameters('p'), parameters('q'), variables('v'))]");
  const declare = (defaultValue?) => ({ type: 'string', defaultValue });
  const inner = { parameters: { p: declare('own'), q: declare() }, variables: { v: "[concat(variables('v'), '+')]" } };
  const outer = { parameters: { p: declare('p'), q: declare('q') }, variables: { v: 'v' } };
  const { results } = await world.run('get', documentOf([group('g', [show('in')], inner), show('out')], outer));
  expect(outputsOf({ results: [...results[0].result, results[1]] })).toEqual([
    ['own', 'q', 'v+'],
    ['p', 'q', 'v'],
  ]);
});

test('strings are evaluated at any depth, keys are not, and a result is not evaluated again', async () => {
  const output = { '[key]': [['[add(1, 1)]'], '[[literal]', "[concat('[add(1, ', '1)]')]"] };
  expect(outputsOf(await world.run('get', [echo('a', output)]))).toEqual([
    { '[key]': [[2], '[literal]', '[add(1, 1)]'] },
  ]);
});

describe('reference', () => {
  test('gives the state after a set, with its metadata, in and out of a holder', async () => {
    const resources = [
      parrot('a', { _metadata: { note: 'noted' } }),
      nested('n', [store('b', "[reference('a')._metadata.note]")]),
      group('g', [store('c', "[reference('n').result[0].properties.value]")]),
      store('d', "[reference('g')[0].result.afterState.value]", { condition: "[stateChanged('g')]" }),
    ];
    await world.run('set', resources);
    expect(Object.fromEntries(world.values)).toEqual({ b: 'noted', c: 'noted', d: 'noted' });
  });

  test("gives a group's results after a get", async () => {
    const { results } = await world.run('get', [group('g', [echo('a', 1)]), echo('b', "[reference('g')]")]);
    expect(results[1].result.actualState.output).toEqual([{ actualState: { output: 1 } }]);
  });

  test('to what a condition turns off is refused before the first change', async () => {
    const instances = [store('a', 'x'), echo('off', 1, { condition: false }), echo('b', "[reference('off')]")];
    expect([(await world.fail('set', instances)).text, world.calls]).toEqual([
      expect.stringContaining('condition'),
      [],
    ]);
  });
});
