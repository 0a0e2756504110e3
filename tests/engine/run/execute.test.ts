import path from 'node:path';
import { toJson, toPlain } from '../../../src/base/json';
import { formatTime } from '../../../src/engine/operations';
import { applyStoredVariables } from '../../../src/engine/run/environment';
import { assertion, broken, documentOf, echo, group, include, nested, parrot, store, World } from '../world';

let world: World;
beforeEach(() => void (world = new World()));

test('a result has its keys in order, and says how it was made', async () => {
  const outputs = {
    changed: { type: 'bool', value: "[stateChanged('a')]" },
    never: { type: 'string', value: 'x', condition: '[false()]' },
    hidden: { type: 'secureString', value: 'x' },
  };
  const result = await world.run('set', documentOf([store('a', 'x')], { outputs }));
  expect(Object.keys(result)).toEqual([
    'executionInformation',
    'metadata',
    'results',
    'messages',
    'hadErrors',
    'outputs',
  ]);
  expect(Object.keys(result.results[0])).toEqual(['executionInformation', 'metadata', 'name', 'type', 'result']);
  expect(result.metadata).toEqual({ 'Microsoft.DSC': result.executionInformation });
  expect(result.executionInformation).toMatchObject({
    duration: expect.stringMatching(/^PT\d+\.\d+S$/),
    executionType: 'actual',
    operation: 'set',
  });
  expect([result.outputs, world.traces]).toEqual([{ changed: true }, [expect.stringContaining("Output 'hidden'")]]);
});

test.each([
  [0, '2024-01-02T03:04:05.000+00:00'],
  [330, '2024-01-02T08:34:05.000+05:30'],
  [-210, '2024-01-01T23:34:05.000-03:30'],
])('a time at the offset %d is %s', (offset, text) => {
  expect(formatTime(new Date('2024-01-02T03:04:05Z'), offset)).toBe(text);
});

test('what-if changes nothing at any depth, and evaluates no output', async () => {
  const configurationContent = JSON.stringify(documentOf([nested('n', [store('b', 'blue')])]));
  const instances = [store('a', 'amber'), group('g', [include('i', { configurationContent })])];
  const outputs = { broken: { type: 'int', value: '[div(1, 0)]' } };
  const result = await world.run('set', documentOf(instances, { outputs }), { whatIf: true });
  expect([world.calls, result.executionInformation.executionType, result.outputs]).toEqual([[], 'whatIf', undefined]);
  expect(JSON.stringify(result.results[1].result.afterState)).toContain('blue');
  expect(JSON.stringify(result.results[1].result.beforeState)).not.toContain('blue');
});

describe('a failure', () => {
  test('ends the run, names its instance and says what had changed', async () => {
    world.values.set('same', 'x');
    const instances = [
      store('same', 'x'),
      group('g', [store('a', 'x'), broken('b'), store('c', 'x')]),
      store('d', 'x'),
    ];
    expect((await world.fail('set', instances)).lines).toEqual([
      "Instance 'b' (Test/Broken) in 'g': The disk is on fire",
      "The run ended early: these instances had already changed:\n  'a' (Test/Store) in 'g': value",
    ]);
    expect(world.calls).toEqual(['set a']);
  });

  test('under continueOnError stops only what depends on it', async () => {
    const result = await world.run(
      'set',
      [
        group('g', [broken('b'), store('inside', 'x')]),
        store('off', 'x', { dependsOn: ['g'], condition: false }),
        store('needy', 'x', { dependsOn: ['off'] }),
        store('reader', "[string(reference('needy'))]"),
        store('free', 'x'),
      ],
      { continueOnError: true },
    );
    expect([result.hadErrors, world.calls]).toEqual([true, ['set inside', 'set free']]);
    expect(result.results.map(({ name }) => name)).toEqual(['g', 'free']);
    expect(result.messages.map(({ name, level }) => `${level} ${name}`)).toEqual([
      'error b',
      'warning off',
      'warning needy',
      'error reader',
    ]);
  });

  test('of a member is never a passed test', async () => {
    const holders = [group('g', [broken('b')]), nested('n', [broken('b')]), assertion('s', [broken('b')])];
    const { results } = await world.run('test', holders, { continueOnError: true });
    expect(results.map(({ result }) => result.inDesiredState)).toEqual([false, false, false]);
  });

  test('by interruption ends even a run that continues on errors', async () => {
    const controller = new AbortController();
    const options = { continueOnError: true, context: { signal: controller.signal } };
    const { kind, text } = await world.fail('set', [world.doing(() => controller.abort()), store('a', 'x')], options);
    expect([kind, text, world.calls]).toEqual(['interrupted', expect.stringContaining("'worker'"), []]);
  });
});

describe('metadata', () => {
  test('goes in where the schema takes it, and comes out of the state', async () => {
    const metadata = { owner: 'ops', 'Microsoft.DSC': { securityContext: 'current' } };
    const { results } = await world.run('get', [
      parrot('a', { kept: 1 }, { metadata }),
      store('b', null, { metadata }),
    ]);
    expect(results.map(({ result }) => result.actualState)).toEqual([{ kept: 1 }, { key: 'b', value: null }]);
    expect(results.map(({ metadata }) => metadata.owner)).toEqual(['ops', undefined]);
  });

  test("cannot replace the engine's own, and must be an object", async () => {
    const { results } = await world.run('get', [parrot('a', { _metadata: { 'Microsoft.DSC': 1, _refreshEnv: true } })]);
    expect(results[0].metadata).toEqual({ 'Microsoft.DSC': results[0].executionInformation });
    expect(world.traces).toEqual([expect.stringMatching(/^warn: .*Microsoft\.DSC/)]);
    expect((await world.fail('get', [parrot('a', { _metadata: 1 })])).text).toContain('not an object');
  });

  test("tells another program's full adapter that it runs in a document", async () => {
    const entry = { kind: 'adapter', manifest: toJson({ adapter: { inputKind: 'full' } }) };
    world.install('Other/Adapter', { get: (_, input) => input }, entry);
    const resources = [{ name: '[add(1, 1)]', type: 'Not/Looked' }];
    const instance = { name: 'a', type: 'Other/Adapter', properties: { resources }, metadata: { owner: 'ops' } };
    expect((await world.run('get', [instance])).results[0].result.actualState).toEqual({
      resources: [{ name: 2, type: 'Not/Looked' }],
      metadata: { owner: 'ops', 'Microsoft.DSC': { context: 'configuration' } },
    });
  });
});

test("another program's group gets its expressions unevaluated", async () => {
  world.install('Other/Group', { get: (_, input) => input }, { kind: 'group' });
  const properties = { outputs: "[parameters('its own')]" };
  const { results } = await world.run('get', [{ name: 'g', type: 'Other/Group', properties }]);
  expect(results[0].result.actualState).toEqual(properties);
});

test('restarts rise through holders to the document, and a malformed one only warns', async () => {
  const restart = (name, item) => parrot(name, { _restartRequired: [item] });
  const result = await world.run('get', [
    group('g', [nested('n', [restart('a', { service: 'sshd' })])]),
    restart('b', { process: 'nameless' }),
    echo('c', "[restartRequired('service', 'sshd')]"),
  ]);
  const expected = [{ service: 'sshd' }];
  expect(result.executionInformation.restartRequired).toEqual(expected);
  expect(result.results.map((each) => each.executionInformation.restartRequired)).toEqual([
    expected,
    undefined,
    undefined,
  ]);
  expect([result.results[2].result.actualState.output, world.traces.length]).toEqual([true, 1]);
});

test("stored Windows variables replace the present ones, with the user's PATH first", () => {
  const machine = { platform: 'win32', cwd: 'C:\\', env: { Path: 'old', USERNAME: 'me', KEPT: '1' } } as const;
  const stored = [
    { PATH: 'C:\\m', Tool: 'machine', USERNAME: 'SYSTEM' },
    { path: 'C:\\%Tool%', Both: '%TOOL% %KEPT%', TOOL: 'user' },
  ].map((scope) => Object.entries(scope).map(([name, text]) => ({ name, text, expands: text.includes('%') })));
  expect(applyStoredVariables(machine, stored).env).toEqual({
    Path: 'C:\\user;C:\\m',
    USERNAME: 'me',
    KEPT: '1',
    Tool: 'user',
    Both: 'user 1',
  });
});

test("DSC_CONFIG_ROOT is the file's folder, else what it was, else the working directory", async () => {
  const root = async (file?) =>
    (await world.run('get', [echo('a', "[envvar('DSC_CONFIG_ROOT')]")], { file })).results[0].result.actualState.output;
  expect(await root()).toBe(world.cwd);
  world.env.DSC_CONFIG_ROOT = '/inherited';
  expect([await root(), world.traces]).toEqual(['/inherited', []]);
  expect([await root(path.resolve('/site/main.yaml')), world.traces.length]).toEqual([path.resolve('/site'), 1]);
});

describe('secrets', () => {
  const parameters = { word: { type: 'secureString' } };

  test.each(['get', 'test', 'set', 'export'] as const)('are in nothing that %s shows', async (operation) => {
    const shown: unknown[] = [];
    const note = (item) => void shown.push(toPlain(item));
    const progress = { start: () => ({ announce: note, complete: note, end() {} }) };
    const word = "[parameters('word')]";
    const resources = [
      parrot('a', { wrapped: word, clear: 'it is tiger-42', _metadata: { word } }),
      group('g', [nested('n', [parrot("[string(parameters('word'))]", { word })])]),
      parrot('b', { _restartRequired: [{ system: 'tiger-42' }] }),
    ];
    const outputs = { word: { type: 'string', value: word } };
    const options = { parameters: { word: 'tiger-42' }, context: { progress } };
    shown.push(await world.run(operation, documentOf(resources, { parameters, outputs }), options), world.traces);
    expect(JSON.stringify(shown)).toContain('it is <secureValue>');
    expect(JSON.stringify(shown)).not.toContain('tiger-42');
  });

  test('are not in a failure that is thrown, or kept as a message', async () => {
    const document = documentOf([store('tiger-42', 'x'), broken('it is tiger-42')], { parameters });
    const options = { parameters: { word: 'tiger-42' } };
    const { text } = await world.fail('set', document, options);
    const { messages } = await world.run('set', document, { ...options, continueOnError: true });
    expect([text, messages[0].message]).toEqual(Array(2).fill(expect.stringContaining('it is <secureValue>')));
    expect(JSON.stringify([text, messages, world.traces])).not.toContain('tiger-42');
  });

  test('are read once, at their turn, and hidden in earlier results too', async () => {
    const result = await world.run('set', [
      store('a', 'key-from-the-vault'),
      store('b', { n: 1, key: "[secret('key')]" }),
    ]);
    expect(world.calls).toEqual(['set a', 'secret key', 'set b']);
    expect(JSON.stringify(result)).not.toContain('from-the-vault');
  });

  test('pass through reference() whole, and are shown where an instance asks', async () => {
    const shown = {
      name: 'c',
      type: echo('', 0).type,
      properties: { output: "[reference('a').output]", showSecrets: true },
    };
    const resources = [echo('a', "[parameters('word')]"), store('b', { n: 1, word: "[reference('a').output]" }), shown];
    const { results } = await world.run('set', documentOf(resources, { parameters }), {
      parameters: { word: 'tiger-42' },
    });
    expect(world.values.get('b')).toEqual({ n: 1, word: { secureString: 'tiger-42' } });
    expect([results[0], results[2]].map(({ result }) => result.afterState.output)).toEqual([
      '<secureValue>',
      'tiger-42',
    ]);
  });

  test("of a member that did not run are not in its holder's desired state", async () => {
    const off = parrot('off', { password: 'tiger-42' }, { condition: false });
    expect(JSON.stringify(await world.run('test', [group('g', [off]), nested('n', [off])]))).not.toContain('tiger-42');
  });
});
