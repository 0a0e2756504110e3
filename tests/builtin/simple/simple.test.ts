import fc from 'fast-check';
import { toJson, toPlain } from '../../../src/base/json';
import { STANDALONE } from '../../../src/builtin';
import { meetsVersion } from '../../../src/builtin/simple/os-info';
import { loadShipped } from '../../../src/resources/operations/in-process';
import { redactResult } from '../../../src/resources/results/redact';
import { validateInput } from '../../../src/resources/validation/validate';
import { FUZZ } from '../../support/fuzz';
import { sandboxed } from '../../support/sandbox';

const SET = { whatIf: false, pretest: true };

/** Runs an operation as the command line does, and gives what it would print. */
async function operate(context, name, operation, properties, options = SET) {
  const resource = await loadShipped(STANDALONE[name]);
  const input = properties && toJson(properties);
  return toPlain(redactResult(context, resource, input, await resource[operation](context, input, options)));
}

test.each(['debug-echo', 'os-info', 'run-command-on-set'])(
  'the quick check of %s agrees with the validator',
  sandboxed(async (box, name) => {
    const resource = await loadShipped(STANDALONE[name]);
    const schema = await resource.schema(box.context());
    const keys = fc.constantFrom(...schema.get('properties').keys(), 'other');
    const values = fc.constantFrom(null, true, 64, 1.5, 'Linux', 'text', [], ['a'], [1], {});
    const agrees = async (given, pending) => {
      const [input, unknown] = [toJson(given), new Set(pending.filter((key) => !(key in given)))];
      const faults = await resource.check(box.context(), input, { operation: 'test', unknown });
      expect(faults).toEqual(await validateInput(resource.entry.type, schema, input, unknown));
    };
    await fc.assert(
      fc.asyncProperty(fc.dictionary(keys, values, { maxKeys: 3 }), fc.array(keys, { maxLength: 1 }), agrees),
      FUZZ,
    );
  }),
);

test(
  'Echo hides secure values at any depth, unless it is asked to show them',
  sandboxed(async (box) => {
    const secret = { secureString: 'tiger-42' };
    const echo = async (properties) =>
      (await operate(box.context(), 'debug-echo', 'get', properties)).actualState.output;
    expect(await echo({ output: [secret, { inner: secret }] })).toEqual(['<secureValue>', { inner: '<secureValue>' }]);
    expect(await echo({ output: [secret, 1], showSecrets: true })).toEqual(['tiger-42', 1]);
    await expect(echo(undefined)).rejects.toThrow("needs the property 'output'");
    await expect(echo({ outptu: 1 })).rejects.toThrow("Did you mean 'output'?");
  }),
);

test(
  'OSInfo compares only what it knows, and names its export',
  sandboxed(async (box) => {
    const run = (operation, properties) => operate(box.context(), 'os-info', operation, properties);
    const { family, version, architecture, edition = 'any' } = (await run('get', undefined)).actualState;
    expect((await run('test', { family, version: `= ${version}`, edition })).inDesiredState).toBe(true);
    expect(await run('test', { bitness: 16 })).toMatchObject({
      inDesiredState: false,
      differingProperties: ['bitness'],
    });
    expect((await run('export', undefined))[0]._name).toBe(`${family} ${version} ${architecture}`);
  }),
);

test.each([
  ['10.0.22631', '>= 10.0.9', true],
  ['10.0.22631', '<10.1', true],
  ['12.0.0', '>12', false],
  ['12.0.0', '<= 12', true],
  ['12.0.0', '12', false],
  ['12.0.0', '>> 1', false],
  ['Unknown', '> 1', false],
])('the version %s against %j', (actual, wanted, verdict) => {
  expect(meetsVersion(actual, wanted)).toBe(verdict);
});

test(
  'RunCommandOnSet runs on a real set alone, with no shell, and reports the exit code',
  sandboxed(async (box) => {
    box.program('bin/note', `note('calls', ...args); print('noise'); fail(3)`);
    const properties = { executable: 'note', arguments: ['$HOME; a b'] };
    const run = (operation, given, options = SET) =>
      operate(box.context(), 'run-command-on-set', operation, given, options);
    await run('get', properties);
    await run('test', properties);
    await run('set', properties, { ...SET, whatIf: true });
    expect(box.exists('calls')).toBe(false);

    expect(await run('set', properties)).toMatchObject({
      afterState: { exitCode: 3 },
      changedProperties: ['exitCode'],
    });
    expect((await run('set', { ...properties, exitCode: 3 })).changedProperties).toEqual([]);
    expect(box.read('calls')).toBe('$HOME; a b\n'.repeat(2));
    expect(box.traces[0]).toContain('not idempotent');
    await expect(run('set', { executable: 'absent' })).rejects.toThrow("'absent' not found");
  }),
);
