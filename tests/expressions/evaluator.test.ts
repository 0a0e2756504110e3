import { failure } from '../../src/base/diagnostics';
import { toPlain } from '../../src/base/json';
import { checkExpression, checkUserFunction, evaluate, preview } from '../../src/expressions';
import { createScope, faultOf, run } from './support';

describe('accessors', () => {
  const scope = createScope({ parameters: { site: { hosts: ['a', 'b'], port: null } } });

  test('take keys, indexes and calls, and null does nothing', async () => {
    expect(await run("parameters('site')[null()]['hosts'][sub(2, 1)]", scope)).toBe('b');
    expect(await run("parameters('site').port", scope)).toBeNull();
  });

  test.each([
    ['.host', 'host', "no property 'host'. Did you mean 'hosts'?"],
    ['.hosts[2]', '2', 'out of bounds'],
    ['.hosts[-1]', '-1', 'out of bounds'],
    ['.hosts.length', 'length', 'an array has no property'],
    ['[0]', '0', 'an object has no items'],
    ['[true]', 'true', 'not a boolean'],
  ])('%s fails at its own place', async (accessor, culprit, words) => {
    const call = `parameters('site')${accessor}`;
    const { offset, message } = await faultOf(call, scope);
    expect([offset, message]).toEqual([call.lastIndexOf(culprit) + 1, expect.stringContaining(words)]);
  });
});

describe('secrets', () => {
  const parameters = {
    word: { secureString: 'tiger-42' },
    vault: { secureObject: { username: 'alice', port: 22, keys: ['lynx-77'], inner: { pin: 'puma-99' } } },
  };
  const CLEAR = "tryGet(parameters('word'), 'secureString')";

  test('what an accessor takes from a secure object stays wrapped', async () => {
    const scope = createScope({ parameters });
    expect(await run("parameters('vault').keys", scope)).toEqual([{ secureString: 'lynx-77' }]);
    expect(await run("parameters('vault')['inner'].pin", scope)).toEqual({ secureString: 'puma-99' });
    expect(await run("parameters('vault').port", scope)).toBe(22);
  });

  test.each([
    CLEAR,
    "string(parameters('word'))",
    "base64(string(parameters('vault').inner))",
    `base64(base64(${CLEAR}))`,
    `toUpper(substring(${CLEAR}, 2))`,
    `uriComponent(concat(${CLEAR}, ' x'))`,
    `first(split(${CLEAR}, '-'))`,
    `uniqueString(${CLEAR})`,
    `map(array(${CLEAR}), lambda('x', replace(lambdaVariables('x'), 'g', 'm')))[0]`,
    "base64(string(secret('a')))",
  ])('%s is hidden', async (call) => {
    const scope = createScope({ parameters, readSecret: async () => 'ocelot-1' });
    expect(scope.context.secrets.redact(await evaluate(`[${call}]`, scope))).toBe('<secureValue>');
  });

  test('what only stands beside a secret is not hidden', async () => {
    const scope = createScope({ parameters });
    const value = await evaluate(
      "[union(createObject('a', toUpper('bob')), createObject('b', parameters('word')))]",
      scope,
    );
    expect(toPlain(scope.context.secrets.redact(value))).toEqual({ a: 'BOB', b: '<secureValue>' });
  });

  test.each([
    `int(${CLEAR})`,
    `json(${CLEAR})`,
    `envvar(${CLEAR})`,
    `createObject()[${CLEAR}]`,
    "int(parameters('word'))",
    "envvar(parameters('word'))",
    "format(concat('{', parameters('word'), '}'), 1)",
  ])('the fault of %s quotes none', async (call) => {
    const scope = createScope({ parameters });
    expect((await faultOf(call, scope)).message).not.toContain('tiger');
  });
});

describe('a function on text', () => {
  const secure = (secureString) => ({ secureString });
  const parameters = { w: secure('Tiger/42'), o: { secureObject: { a: 'Lion-7' } }, j: secure('{"a":"Lion-7"}') };

  test.each([
    ["format('pw={0};', W)", secure('pw=Tiger/42;')],
    ["concat('a', W, 'b')", secure('aTiger/42b')],
    ["concat(W, 'b')", secure('Tiger/42b')],
    ["replace('pw=X', 'X', W)", secure('pw=Tiger/42')],
    ['string(W)', secure('Tiger/42')],
    ["string(createObject('k', W))", secure('{"k":"Tiger/42"}')],
    ["string(parameters('o'))", secure('{"a":"Lion-7"}')],
    ['base64(toLower(W))', secure('dGlnZXIvNDI=')],
    ['take(W, 5)', secure('Tiger')],
    ["join(concat(createArray('a', W), createArray(W, 'b')), ':')", secure('a:Tiger/42:Tiger/42:b')],
    ["split(W, '/')", [secure('Tiger'), secure('42')]],
    ["json(parameters('j')).a", secure('Lion-7')],
  ])('takes a secret and gives one: %s', async (call, expected) => {
    const scope = createScope({ parameters });
    expect(await run(call.replaceAll('W', "parameters('w')"), scope)).toEqual(expected);
    for (const { secureString } of [expected].flat())
      expect(scope.context.secrets.redactText(secureString)).toBe('<secureValue>');
  });

  test.each([
    ['length(W)', 8],
    ['empty(W)', false],
    ["equals(W, 'Tiger/42')", true],
    ["startsWith(W, 'Ti')", true],
    ["contains(parameters('o'), 'a')", true],
    ["indexOf(createArray('a', 'Tiger/42'), W)", 1],
  ])('looks at what a secret holds: %s', async (call, expected) => {
    expect(await run(call.replace(/\bW\b/, "parameters('w')"), createScope({ parameters }))).toEqual(expected);
  });
});

describe('user functions', () => {
  const define = (value, type = 'string', takes = 'string') => ({
    parameters: [{ name: 'x', type: takes }],
    output: { type, value },
  });
  const scopeWith = (own) =>
    createScope({ parameters: { outer: 1 }, variables: { v: 1 }, functions: new Map([['my.own', own]]) });

  test('see their arguments', async () => {
    expect(await run("my.own('a')", scopeWith(define("[toUpper(parameters('x'))]")))).toBe('A');
  });

  test('make a secret of a value of a secure type', async () => {
    const scope = scopeWith(define("[toUpper(parameters('x'))]", 'secureString'));
    expect(await run("my.own('tiger')", scope)).toEqual({ secureString: 'TIGER' });
    expect(scope.context.secrets.redactText('TIGER')).toBe('<secureValue>');
  });

  test.each([
    ["[parameters('outer')]", "no parameter 'outer'"],
    ["[variables('v')]", 'not available in a user function'],
    ["[reference('a')]", 'not available in a user function'],
    ["[my.own('a')]", 'cannot call another'],
    ['[utcNow()]', 'defaultValue'],
  ])('cannot use %s', async (body, words) => {
    const scope = scopeWith(define(body));
    expect(await faultOf("trim(my.own('a'))", scope)).toMatchObject({
      offset: 6,
      summary: expect.stringContaining('my.own()'),
      detail: expect.stringContaining(words),
    });
    expect(checkUserFunction(define(body), scope)[0].detail).toContain(words);
  });

  test.each([
    ['my.own()', 'takes 1 argument, not 0'],
    ['my.own(1)', "'x' must be of the type string"],
    ["my.own('a')", 'output must be of the type int'],
    ["my.onw('a')", "Did you mean 'my.own'?"],
  ])('%s fails', async (call, words) => {
    expect((await faultOf(call, scopeWith(define('text', 'int')))).message).toContain(words);
  });
});

describe('limits', () => {
  /** Binds `v` again and again to what `call` makes of it, as a chain of variables does. */
  async function grow(call, start) {
    const scope = createScope({ variables: { v: start } });
    for (let round = 0; round < 300; round++) {
      scope.variables.set('v', await evaluate(`[${call.replaceAll('V', "variables('v')")}]`, scope));
    }
  }

  test.each([
    ['concat(V, V)', 'x'],
    ['createArray(V, V)', [1]],
    ["replace(V, 'x', V)", 'xx'],
    ['join(range(0, 10000), V)', 'x'],
    ["format('{0}{0}{0}', V)", 'x'],
    ["map(range(0, 10000), lambda('i', V))", 'x'],
  ])('%s cannot outgrow memory', async (call, start) => {
    await expect(grow(call, start)).rejects.toThrow('limit of 64 MiB');
  });

  test('a value cannot outgrow the stack', async () => {
    await expect(grow('array(V)', 1)).rejects.toThrow('limit of 256 levels');
  });

  test('loops cannot run for ever', async () => {
    const call = "map(range(0, 10000), lambda('i', length(range(0, 10000))))";
    expect((await faultOf(call)).message).toMatch(/limit of \d+ steps/);
  });

  test('a long loop can be interrupted', async () => {
    const controller = new AbortController();
    const scope = { context: { ...createScope().context, signal: controller.signal } };
    setImmediate(() => controller.abort());
    const call = "map(range(0, 10000), lambda('i', length(filter(range(0, 10000), lambda('j', false())))))";
    expect((await faultOf(call, scope)).kind).toBe('interrupted');
  });

  test('a lambda may be kept in a variable, but cannot call itself without end', async () => {
    const scope = createScope();
    scope.variables.set('twice', await evaluate("[lambda('n', mul(lambdaVariables('n'), 2))]", scope));
    scope.variables.set('loop', await evaluate("[lambda('n', map(array(1), variables('loop')))]", scope));
    expect(await run("map(range(1, 2), variables('twice'))", scope)).toEqual([2, 4]);
    expect((await faultOf("map(array(1), variables('loop'))", scope)).message).toContain('limit of 256 levels');
  });
});

describe('before the run', () => {
  test('every fault is found, in branches that would not run too', () => {
    const text = "[if(true, toUper(parameters('stie')), map(range(1), lambda('n', add('1', lambdaVariables('m')))))]";
    const faults = checkExpression(text, createScope({ parameters: { site: 1 } }));
    expect(faults.map(({ offset, detail }) => [text.slice(offset, offset + 3), detail])).toEqual([
      ['toU', expect.stringContaining("Did you mean 'toUpper'?")],
      ["'st", expect.stringContaining("Did you mean 'site'?")],
      ['ran', expect.stringContaining('range(start, count)')],
      ["'1'", expect.stringContaining('must be an integer')],
      ["'m'", expect.stringContaining("Did you mean 'n'?")],
    ]);
  });

  test('a parameter without a value fails only when it is read', async () => {
    const scope = { ...createScope(), parameters: new Map([['site', undefined]]) };
    expect(checkExpression("[parameters('site')]", scope)).toEqual([]);
    expect((await faultOf("parameters('site')", scope)).summary).toBe('Missing parameter');
  });

  test('a default may tell the time, but not read a parameter', async () => {
    const scope = createScope({ within: 'parameterDefault', parameters: { a: 1 } });
    expect(await run("utcNow('yyyy')", scope)).toMatch(/^20\d\d$/);
    expect(checkExpression("[parameters('a')]", scope)).toHaveLength(1);
  });

  test('a preview asks for no secret and no state', async () => {
    const readSecret = jest.fn();
    const texts = ["[secret('a')]", "[reference('a').b]", "[tryWhich('a')]", "[if(true, 1, secret('a'))]"];
    const values = await Promise.all(texts.map((text) => preview(text, createScope({ readSecret }))));
    expect([values, readSecret.mock.calls]).toEqual([[undefined, undefined, undefined, 1], []]);
  });
});

test("a failure of the scope's own gets its place, but an interruption passes", async () => {
  const failing = (error) => createScope({ readSecret: () => Promise.reject(error) });
  const interrupted = failure('Interrupted', undefined, { kind: 'interrupted' });
  expect(await faultOf("string(secret('a'))", failing(failure('No secret', 'why.')))).toMatchObject({ offset: 8 });
  expect(await faultOf("secret('a')", failing(interrupted))).toBe(interrupted);
});
