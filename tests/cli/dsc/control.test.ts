// The flags that spare an operator JSON, and the exit codes of a set.
import fs from 'node:fs';
import { openDsc } from '../../../src';
import { dscClass } from '../../support/classes';
import { sandboxed } from '../../support/sandbox';
import { dsc, echo, lamp, writeLamp, writeResource } from '../in-process';

const repeat = (flag: string, ...values: string[]) => values.flatMap((value) => [flag, value]);

test(
  'parameters come in layers, and one by one by their declared types',
  sandboxed(async (box) => {
    const types = {
      a: 'string',
      b: 'string',
      c: 'string',
      zone: 'string',
      big: 'int',
      on: 'bool',
      list: 'array',
      map: 'object',
      word: 'secureString',
    };
    const parameters = Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }]));
    const file = box.document(
      [
        echo(
          'e',
          Object.keys(types).map((name) => `[parameters('${name}')]`),
        ),
      ],
      { parameters },
    );
    box.write('one', 'parameters: {a: one, b: one, c: one, zone: one}');
    box.write('two', 'parameters: {b: two, c: two}');
    const get = (...values) =>
      dsc(box, [
        'config',
        ...repeat('--parameter', ...values),
        '-p',
        'parameters: {c: text, zone: text}',
        ...repeat('-f', 'one', 'two'),
        'get',
        '-f',
        file,
      ]);
    const run = await get(
      'zone=[007]=x',
      'big=9007199254740993',
      'on=False',
      'list=[1, a]',
      'map={k: v}',
      'word=tiger',
    );
    expect(run.stdout).toContain(
      '["one","two","text","[007]=x",9007199254740993,false,[1,"a"],{"k":"v"},"<secureValue>"]',
    );
    for (const [value, code, fault] of [
      ['big=1.5', 4, "'big' must be of the type int"],
      ['on=yes', 4, "'on' must be of the type bool"],
      ['wrod=tiger', 4, "Did you mean 'word'?"],
      ['tiger', 1, 'not of the form name=value'],
    ]) {
      const failed = await get(value);
      expect([failed.code, failed.stderr]).toEqual([code, expect.stringContaining(fault as string)]);
      expect(failed.stderr).not.toContain('tiger');
    }
  }),
);

test(
  "properties are read by a resource's schema, over its input",
  sandboxed(async (box) => {
    const properties = {
      text: { type: ['string', 'null'] },
      port: { $ref: '#/$defs/port' },
      level: { enum: [1, 2] },
      ports: { type: 'array', items: { $ref: '#/$defs/port' } },
    };
    const schema = {
      embedded: { type: 'object', properties, $defs: { port: { anyOf: [{ type: 'integer' }, { type: 'null' }] } } },
    };
    writeResource(box, 'Test/Parrot', { get: 'print(input())' }, { schema });
    const get = (...values) =>
      dsc(box, [
        'resource',
        'get',
        '-r',
        'Test/Parrot',
        '-i',
        '{port: 1, kept: true}',
        ...repeat('--property', ...values),
      ]);
    const run = await get('text=null', 'Port=080', 'level=2', 'ports=1', 'ports=[2, 3]', 'free=1.10', '_exist=false');
    expect(run.json.actualState).toEqual({
      port: 80,
      kept: true,
      text: 'null',
      level: 2,
      ports: [1, 2, 3],
      free: '1.10',
      _exist: false,
    });
    expect(await get('level=high')).toMatchObject({ code: 2, stderr: expect.stringContaining('level') });
  }),
);

test(
  "and by a class's types, which keep a secret",
  sandboxed(async (box) => {
    const has = ['[int] $Port', '[Nullable[bool]] $On', '[string[]] $Tags', '[hashtable] $Map', '[securestring] $Word'];
    box.module('App', dscClass('Site', { has }));
    const values = repeat('--property', 'id=1.10', 'Port=80', 'On=false', 'Tags=007', 'Map={a: 1}', 'Word=tiger-42');
    const run = await box.dsc(['resource', 'test', '-r', 'App/Site', ...values]);
    expect(run.json.actualState).toEqual({
      Id: '1.10',
      Port: 80,
      On: false,
      Tags: ['007'],
      Map: { a: 1 },
      Word: '<secureValue>',
    });
    expect(run.stdout).not.toContain('tiger');
  }),
);

test(
  '--output-file has the JSON of whatever is printed, which config show prints again',
  sandboxed(async (box) => {
    writeLamp(box);
    const file = box.document([lamp('desk', 'green'), echo('e', 1)]);
    const run = await dsc(box, [
      'config',
      'test',
      '-f',
      file,
      '--only',
      'desk',
      '-o',
      'summary',
      '--fail-on-drift',
      '--output-file',
      'out/r.json',
    ]);
    expect([run.code, run.stdout]).toEqual([
      8,
      expect.stringContaining('This run was partial: --only desk left out 1 instance.'),
    ]);
    const show = (name, format) => dsc(box, ['config', 'show', name, '-o', format]);
    expect((await show('out/r.json', 'summary')).stdout).toBe(run.stdout);
    expect((await show('out/r.json', 'junit')).stdout).toContain('failures="1"');
    expect((await show('out/r.json', 'json')).json).toEqual(JSON.parse(box.read('out/r.json')));
    expect(await show(file, 'json')).toMatchObject({ code: 4, stdout: '' });

    const get = ['resource', 'get', '-r', 'Home/Lamp', '--output-file', 'out/r.json'];
    await dsc(box, [...get, '-o', 'pass-through']);
    expect(JSON.parse(box.read('out/r.json'))).toEqual({ actualState: { colour: 'red' } });
    expect((await show('out/r.json', 'summary')).stderr).toContain('Use -o yaml');
    fs.rmSync(box.path('lamp'));
    expect((await dsc(box, get)).stderr).toContain('is not the result of this run');
  }),
);

test(
  'a file that cannot take the result is refused before any change',
  sandboxed(async (box) => {
    writeLamp(box);
    const file = box.document([lamp('desk', 'green')]);
    for (const target of [file, 'bin', 'lamp/r.json']) {
      expect((await dsc(box, ['config', 'set', '-f', file, '--output-file', target])).code).toBe(1);
    }
    expect([box.exists('calls'), box.read('document.json')]).toEqual([false, expect.stringContaining('desk')]);
  }),
);

test(
  'a set exits 8 for a command that failed, and 11 for a restart, only when asked',
  sandboxed(async (box) => {
    const command = (code, exitCode) => ({
      name: 'command',
      type: 'Microsoft.DSC.Transitional/RunCommandOnSet',
      properties: { executable: process.execPath, arguments: ['-e', `process.exitCode = ${code}`], exitCode },
    });
    writeResource(box, 'Test/Driver', { get: `print({ _restartRequired: [{ system: 'here' }] })`, set: '' });
    const set = (resources, ...flags) => dsc(box, ['config', 'set', '-f', box.document(resources), ...flags]);
    const codeOf = async (resources, ...flags) => (await set(resources, ...flags)).code;
    expect([await codeOf([command(3, 0)]), await codeOf([command(3, 0)], '--fail-on-drift')]).toEqual([0, 8]);
    expect([
      await codeOf([command(0, 0)], '--fail-on-drift'),
      await codeOf([command(3, 3)], '--fail-on-drift'),
    ]).toEqual([0, 0]);
    expect([
      await codeOf([command(0, 0)], '-w', '--fail-on-drift'),
      await codeOf([echo('e', 1)], '-w', '--fail-on-drift'),
    ]).toEqual([8, 0]);
    const restarting = [{ name: 'driver', type: 'Test/Driver', properties: {} }, echo('e', 1)];
    expect(await codeOf(restarting)).toBe(0);
    expect(await set(restarting, '--stop-on-restart', '-o', 'summary')).toMatchObject({
      code: 11,
      stdout: expect.stringContaining('Stopped for the restart: after driver, with 1 instance still to run.'),
    });
  }),
);

test(
  'the library has the same hold',
  sandboxed(async (box) => {
    writeLamp(box);
    const file = box.document([lamp('desk', "[parameters('colour')]"), echo('e', 1)], {
      parameters: { colour: { type: 'string' } },
    });
    const parameterFiles = ['blue', 'green'].map((colour) => box.write(colour, { parameters: { colour } }));
    const { config, close } = await openDsc({ cwd: box.root, env: box.env });
    box.defer(close);
    const planned = await config.set({ file }, { parameterFiles, only: ['desk'], whatIf: true, savePlan: 'plan' });
    expect(await config.show('plan')).toEqual(planned);
    const applied = await config.set({ file }, { parameterFiles, plan: 'plan', journal: 'j', failOnDrift: true });
    expect([applied.results.length, applied.executionInformation.drifted]).toEqual([1, undefined]);
    expect(JSON.parse(box.read('lamp'))).toEqual({ colour: 'green' });
    expect(await config.history('j')).toMatchObject([{ outcome: 'partial', changed: ['Home/Lamp:desk'] }]);
    await expect(config.set({ file }, { only: 'desk' as never })).rejects.toThrow('must be an array');
  }),
);
