import { toJson } from '../../../src/base/json';
import { securityContextOf } from '../../../src/base/system/privilege';
import { ExitCodeError } from '../../../src/resources/commands/invoke';
import { testOnUnix, testUnlessWine } from '../../support/platform';
import { eventually, isRunning, sandboxed } from '../../support/sandbox';
import { callsOf, define, DIRECT, failureOf, js, keepState, noted } from '../support';

const NOTE_ARGS = `write('args', args); print({})`;
const argsOf = (box) => JSON.parse(box.read('args'));

describe('input', () => {
  const large = { text: 'é'.repeat(2_000_000) };

  test(
    'each kind of argument',
    sandboxed(async (box) => {
      const args = [
        '$(plain)',
        { jsonInputArg: '-i' },
        { jsonInputArg: '-m', mandatory: true },
        { resourceTypeArg: '-t' },
        { resourceVersionArg: '-v' },
        { resourcePathArg: '-p', includeQuotes: true },
        { adaptedContentArg: '-c' },
      ];
      const thing = await define(box, { get: js(NOTE_ARGS, { args }) });
      const target = ['-t', 'Demo/Thing', '-v', '1.0.0', '-p', `"${thing.resource.entry.path}"`, '-c'];
      await thing.get({ n: 2n ** 60n + 1n });
      const json = '{"n":1152921504606846977}';
      expect(argsOf(box)).toEqual(['$(plain)', '-i', json, '-m', json, ...target]);
      await thing.get();
      expect(argsOf(box)).toEqual(['$(plain)', '-m', '', ...target]);
    }),
  );

  test(
    'variables',
    sandboxed(async (box) => {
      const thing = await define(box, {
        get: js(`print({ all: [env.s, env.b, env.n, env.list, env.no ?? 'unset'].join('|') })`, { input: 'env' }),
      });
      const { actualState } = await thing.get({ s: 'a b', b: true, n: 1.5, list: ['x', 2], no: null });
      expect(actualState.all).toBe('a b|true|1.5|x,2|unset');
      await expect(thing.get({ o: { secureString: 'x' } })).rejects.toThrow("'o' is a secure value");
      await expect(thing.get({ z: 'a\0' })).rejects.toThrow("'z' holds a NUL");
    }),
  );

  test(
    'a large input passes on stdin, read or not',
    sandboxed(async (box) => {
      const thing = await define(box, {
        get: js('print(input())', { input: 'stdin' }),
        export: js('print({})', { input: 'stdin' }),
      });
      expect((await thing.get(large)).actualState.text === large.text).toBe(true);
      expect(await thing.export(large)).toEqual([{}]);
    }),
  );

  testUnlessWine('Wine does not limit a command line')(
    'it is refused clearly as an argument',
    sandboxed(async (box) => {
      const thing = await define(box, { delete: js('', { args: [{ jsonInputArg: '-i' }] }) });
      await expect(thing.delete(large, DIRECT)).rejects.toThrow('Give a large input on stdin');
    }),
  );
});

describe('checks', () => {
  test(
    'a schema command runs once, and states must meet the schema too',
    sandboxed(async (box) => {
      const schema = { command: noted('schema', `print('{"properties":{"colour":{"const":"blue"}}}')`) };
      const thing = await define(box, { ...keepState(box), schema });
      await expect(thing.get({ colour: 'blue' })).rejects.toThrow(
        /Invalid output from the get.*'colour' must be "blue"/,
      );
      await expect(thing.get({ colour: 1 })).rejects.toThrow("Invalid value for 'Demo/Thing'");
      expect(callsOf(box)).toEqual(['schema', 'get']);
    }),
  );

  test(
    'validate replaces the schema, and waits for values that are not known',
    sandboxed(async (box) => {
      const validate = noted(
        'validate',
        `print(input().includes('red') ? { valid: true } : { valid: false, reason: 'too pale' })`,
      );
      const thing = await define(box, { ...keepState(box), validate, schema: { embedded: false } });
      expect(
        await thing.resource.check(thing.context, toJson({}), { operation: 'set', unknown: new Set(['colour']) }),
      ).toEqual([]);
      await thing.get({ colour: 'red' });
      await expect(thing.get({ colour: 'white' })).rejects.toThrow('too pale');
      expect(callsOf(box)).toEqual(['validate', 'get', 'validate', 'validate']);
    }),
  );

  test(
    'a manifest needs one of the two',
    sandboxed(async (box) => {
      await expect((await define(box, { ...keepState(box), schema: undefined })).get()).rejects.toThrow(
        'neither a schema nor a validate',
      );
    }),
  );

  test(
    'a method runs only in the security context that it requires',
    sandboxed(async (box) => {
      const own = securityContextOf(box.context());
      const other = own === 'elevated' ? 'restricted' : 'elevated';
      const get = noted('get', 'print({})', { requireSecurityContext: own });
      const thing = await define(box, { get, set: noted('set', '', { requireSecurityContext: other }) });
      await expect(thing.set({}, DIRECT)).rejects.toThrow(`requires the ${other} security context`);
      expect(callsOf(box)).toEqual(['get']);
      const check = (willRun) => thing.resource.check(thing.context, toJson({}), { operation: 'set', willRun });
      expect([(await check(true)).length, (await check(false)).length]).toEqual([1, 0]);
    }),
  );
});

describe('failure', () => {
  test.each([
    [String.raw`process.stderr.write('first\nlast'); fail(3)`, /exit code 3\.\n {2}first\n {2}last$/],
    [`printError({ error: 'no disk' }); fail()`, /exit code 1\. no disk$/],
    ['for (let n = 1; n <= 100; n++) printError(n); fail()', /\(60 earlier lines left out\)\n {2}61\n/],
    ['', /printed nothing/],
    [`print({}, 'done')`, /not JSON at line 2, column 1/],
  ])('of %s', (script, message) =>
    sandboxed(async (box) => {
      await expect(
        (await define(box, { get: js(script), exitCodes: { 0: 'Success', 1: 'Error' } })).get(),
      ).rejects.toThrow(message);
    })(),
  );

  testOnUnix('Windows has no signals')(
    'a signal is named',
    sandboxed(async (box) => {
      const thing = await define(box, { get: js(`process.kill(process.pid, 'SIGKILL')`) });
      await expect(thing.get()).rejects.toThrow('ended by SIGKILL');
    }),
  );

  test(
    'a mapped exit code gives its meaning',
    sandboxed(async (box) => {
      const error = await failureOf((await define(box, { get: js('fail(7)'), exitCodes: { 7: 'Locked' } })).get());
      expect(error).toBeInstanceOf(ExitCodeError);
      expect(error).toMatchObject({
        exitCode: 7,
        meaning: 'Locked',
        message: expect.stringContaining('Locked (exit code 7)'),
      });
    }),
  );

  test(
    'a program that cannot start says why',
    sandboxed(async (box) => {
      box.write('bin/plain', 'text');
      const failing = async (executable) => (await define(box, { get: { executable } })).get();
      await expect(failing('absent')).rejects.toThrow("executable 'absent' not found on PATH");
      await expect(failing('./plain')).rejects.toThrow('is not an executable file');
    }),
  );

  testOnUnix("Windows does not read a script's first line")(
    'so does a script whose interpreter is missing',
    sandboxed(async (box) => {
      box.write('bin/orphan', '#!/no/such/shell\n', 0o755);
      await expect((await define(box, { get: { executable: 'orphan' } })).get()).rejects.toThrow('the interpreter');
    }),
  );
});

describe('stderr', () => {
  test(
    'messages are traced at their level',
    sandboxed(async (box) => {
      const lines = ['{"info":"i","warn":"w"}', '{"level":"INFO","fields":{"message":"m"}}', '{"Warn":"x"}', 'text'];
      const script = `printError(...${JSON.stringify(lines.map((line) => `${line}\r`))}); print({})`;
      await (await define(box, { get: js(script) }, { level: 'trace' })).get();
      const said = box.traces.filter((line) => /PID \d+/.test(line)).map((line) => line.replace(/ PID \d+:/, ''));
      expect(said).toEqual(['warn: w', 'info: m', 'trace: {"Warn":"x"}', 'trace: text']);
    }),
  );

  test(
    'a line of stderr that is too long to keep is left out whole, as a cut could split a secret',
    sandboxed(async (box) => {
      const script = `process.stderr.write('x'.repeat(2 ** 20 - 3) + 'walrus', () =>
        setTimeout(() => process.stderr.write('-42\\nnext'), 300)); fail()`;
      const get = { executable: box.program('bin/long', script), input: 'stdin' };
      const thing = await define(box, { get }, { level: 'trace' });
      const error = await failureOf(thing.get({ word: { secureString: 'walrus-42' } }));
      expect(error.message).toContain('(a very long line)\n  next');
      expect(box.traces.join('\n')).not.toContain('walrus');
    }),
  );

  test.each([
    'printError(args[1]); fail()',
    'printError({ error: JSON.parse(args[1]) }); fail()',
    `print('not JSON ' + args[1])`,
    `print('{"valid":false,"reason":"walrus-42"}')`,
  ])('no secret shows after %s', (script) =>
    sandboxed(async (box) => {
      const thing = await define(
        box,
        { get: js('fail()'), validate: js(script, { args: [{ jsonInputArg: '-i' }] }) },
        { level: 'trace' },
      );
      const error = await failureOf(thing.get({ word: { secureString: 'walrus-42' } }));
      expect([error.message, ...box.traces].join('\n').replace(JSON.stringify(script), '')).not.toContain('walrus');
    })(),
  );

  test(
    'the input is never traced',
    sandboxed(async (box) => {
      await (
        await define(box, { get: js('print(args[1])', { args: [{ jsonInputArg: '-i' }] }) }, { level: 'trace' })
      ).get({ password: 'walrus' });
      expect(box.traces.join('\n')).toContain('"-i","<input>"');
      expect(box.traces.join('\n')).not.toContain('walrus');
    }),
  );
});

test(
  "a program's list of differences keeps the names of properties, and no secret",
  sandboxed(async (box) => {
    const thing = await define(box, { test: js(`print({}, ['word', 'was word'])`, { return: 'stateAndDiff' }) });
    expect((await thing.test({ word: { secureString: 'word' } })).differingProperties).toEqual([
      'word',
      'was <secureValue>',
    ]);
  }),
);

describe('the process', () => {
  const HANGS = `write('pid', startService('hang()')); hang()`;

  test(
    "runs in the manifest's folder, and a relative path never means the caller's",
    sandboxed(async (box) => {
      box.program('tool', 'fail(9)');
      box.program('bin/tool', 'print({ in: process.cwd() })');
      expect((await (await define(box, { get: { executable: './tool' } })).get()).actualState.in).toBe(box.path('bin'));
    }),
  );

  test(
    'an interruption ends its whole tree, and starts nothing more',
    sandboxed(async (box) => {
      const controller = new AbortController();
      const thing = await define(box, { get: noted('get', HANGS) }, { signal: controller.signal });
      const failed = failureOf(thing.get());
      await eventually(() => box.exists('pid'));
      controller.abort();
      expect([(await failed).kind, (await failureOf(thing.get())).kind]).toEqual(['interrupted', 'interrupted']);
      await eventually(() => !isRunning(Number(box.read('pid'))));
      expect(callsOf(box)).toEqual(['get']);
    }),
  );

  test(
    'the time limit ends it',
    sandboxed(async (box) => {
      const thing = await define(box, { get: js(HANGS) }, { settings: { timeoutSeconds: 0.2 } });
      await expect(thing.get()).rejects.toThrow('time limit of 0.2 s');
    }),
  );

  test(
    'a service that it leaves behind holds nothing up, and lives on',
    sandboxed(async (box) => {
      const script = `print({ pid: startService("setInterval(printError, 50, 'tick')") })`;
      const { pid } = (await (await define(box, { get: js(script) })).get()).actualState;
      box.defer(() => process.kill(pid));
      expect(isRunning(pid)).toBe(true);
    }),
  );

  test(
    'another process runs it where the context says so',
    sandboxed(async (box) => {
      const { context, resource } = await define(box, { get: js('fail()') });
      const runProgram = jest.fn(async () => ({ stdout: '{"a":1}', code: 0, signal: null }));
      expect(await resource.get({ ...context, runProgram }, undefined)).toEqual({ actualState: toJson({ a: 1 }) });
    }),
  );
});
