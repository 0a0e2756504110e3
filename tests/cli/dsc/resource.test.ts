import { stripVTControlCharacters } from 'node:util';
import { DSC_FOLDER, sandboxed } from '../../support/sandbox';
import { callsIn, dsc, ECHO, writeLamp, writeResource } from '../in-process';

const onLamp = (box, operation, ...rest) => dsc(box, ['resource', operation, '-r', 'Home/Lamp', ...rest]);

test(
  'get, test, set and delete of one instance',
  sandboxed(async (box) => {
    writeLamp(box);
    expect(await onLamp(box, 'get')).toEqual({ code: 0, stdout: '{"actualState":{"colour":"red"}}\n', stderr: '' });
    expect((await onLamp(box, 'get', '-o', 'pass-through')).stdout).toBe('{"colour":"red"}\n');
    expect((await onLamp(box, 'get', '-o=yaml')).stdout).toBe('actualState:\n  colour: red\n\n');
    expect(await onLamp(box, 'test', '-i', 'colour: blue')).toMatchObject({
      code: 0,
      json: { differingProperties: ['colour'] },
    });
    expect((await onLamp(box, 'set', '-i', 'colour: blue')).json.afterState).toEqual({ colour: 'blue' });
    expect(await onLamp(box, 'delete', '-i', '{}')).toEqual({ code: 0, stdout: '', stderr: '' });
    expect(box.read('lamp')).toContain('_exist');
  }),
);

test(
  'no spelling of what-if changes anything, also where set means delete',
  sandboxed(async (box) => {
    writeLamp(box);
    for (const flag of ['-w', '--what-if', '--dry-run', '--noop']) {
      expect((await onLamp(box, 'set', flag, '-i', 'colour: blue')).json.changedProperties).toEqual(['colour']);
      expect((await onLamp(box, 'set', flag, '-i', '_exist: false')).json.changedProperties).toEqual(['_exist']);
      expect(await onLamp(box, 'delete', flag, '-i', '{}')).toMatchObject({ code: 0, stdout: '' });
    }
    expect(new Set(callsIn(box))).toEqual(new Set(['get']));
  }),
);

test(
  'get --all and export print every instance',
  sandboxed(async (box) => {
    writeResource(box, 'Home/Lamp', { export: `print('{"n":1}', '{"n":2}')` });
    expect((await onLamp(box, 'get', '--all', '-i', '{ignored')).lines).toEqual([
      { actualState: { n: 1 } },
      { actualState: { n: 2 } },
    ]);
    expect((await onLamp(box, 'get', '-a', '-o', 'json-array')).stdout).toBe('[{"n":1},{"n":2}]\n');
    expect((await onLamp(box, 'get', '-a', '-o', 'yaml')).stdout).toBe(
      "actualState:\n  'n': 1\n\n---\nactualState:\n  'n': 2\n\n",
    );
    expect((await onLamp(box, 'export')).json.resources.map(({ name }) => name)).toEqual(['Lamp-0', 'Lamp-1']);
  }),
);

test(
  'each kind of mistake has its exit code and says what is wrong',
  sandboxed(async (box) => {
    writeLamp(box);
    box.write('blank.yaml', ' \n');
    const cases: [string[], number, string][] = [
      [['set'], 1, 'desired state'],
      [['test'], 1, '--input'],
      [['get', '-o', 'json-array'], 1, '--all'],
      [['get', '-i', '{}', '-f', 'a'], 2, 'cannot be used with'],
      [['set', '-f', 'a', '-f', 'b'], 2, 'more than once'],
      [['get', '-o'], 2, '[possible values: json, pretty-json, yaml, json-array, pass-through]'],
      [['get', '--timeout', '0'], 2, 'above 0'],
      [['get', '-l', 'debug'], 2, "option of 'dsc', so it goes before 'resource'"],
      [['set', 'lamp.yaml'], 2, 'given with --file'],
      [['get', '-r', 'Lamp'], 2, 'an owner and a name'],
      [['set', '-i', ' '], 4, 'empty'],
      [['set', '-f', '-'], 4, 'stdin'],
      [['set', '-f', 'blank.yaml'], 4, 'empty'],
      [['set', '-f', 'gone.yaml'], 4, 'no such file'],
      [['set', '-i', 'blank.yaml'], 4, '--file'],
      [['set', '-i', '{"a": ['], 4, '--input:1:'],
      [['get', '-v', '=2.0.0'], 7, '2.0.0'],
      [['get', '--version', '=2.0.0'], 7, '2.0.0'],
    ];
    for (const [[operation, ...rest], code, words] of cases) {
      expect([rest, await onLamp(box, operation, ...rest)]).toMatchObject([
        rest,
        { code, stdout: '', stderr: expect.stringContaining(words) },
      ]);
    }
    expect(await dsc(box, ['resource', 'get', '-r', 'Microsoft.DSC/PowerShell'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('adapter'),
    });
    expect(callsIn(box)).toEqual([]);
  }),
);

test(
  'a fault in an input file is pointed at, and no secret is shown',
  sandboxed(async (box) => {
    writeLamp(box, { schema: { embedded: { properties: { watts: { type: 'integer' } } } } });
    const file = box.write('lamp.yaml', 'colour: red\nwatts: hunter2\n');
    const runs = [
      await onLamp(box, 'set', '-f', 'lamp.yaml'),
      await onLamp(box, 'set', '--inptu={"pin":"hunter2"}'),
      await onLamp(box, 'set', "-x{pin: 'hunter2'}"),
      await onLamp(box, 'set', '-i', '{"pin": "hunter2", ['),
      await dsc(box, ['-l', 'trace', 'resource', 'set', '-r', 'Home/Lamp', '-i', 'pin: {secureString: hunter2}']),
    ];
    expect(runs[0].stderr).toContain(`${file}:2:1`);
    expect(runs.map(({ code }) => code)).toEqual([2, 2, 2, 4, 0]);
    expect(JSON.stringify(runs)).not.toContain('hunter2');
  }),
);

test(
  'input in a code page that we cannot read draws a warning',
  sandboxed(async (box) => {
    const stdin = Buffer.from('output: \xef\xf0\xe8\xe2\xe5\xf2', 'latin1');
    const run = await dsc(box, ['resource', 'get', '-r', ECHO, '-f', '-'], { stdin });
    expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining('another code page') });
  }),
);

test(
  'a terminal gets coloured YAML and tables of its width, unless told otherwise',
  sandboxed(async (box) => {
    const get = ['resource', 'get', '-r', ECHO, '-i', 'output: 1'];
    const coloured = (await dsc(box, get, { columns: 60 })).stdout;
    const plain = (await dsc(box, get, { columns: 60, env: { NO_COLOR: '1' } })).stdout;
    expect([coloured === plain, stripVTControlCharacters(coloured), plain]).toEqual([
      false,
      plain,
      'actualState:\n  output: 1\n',
    ]);

    const table = (
      await dsc(box, ['resource', 'list', '*/echo'], { columns: 70, env: { NO_COLOR: '1' } })
    ).stdout.split('\n');
    expect(table[2]).toMatch(/^Microsoft.DSC.Debug\/Echo {2}Resource {2}1.0.0 {4}gs--t--e- +…$/);
    expect(table.map((line) => line.length)).toEqual([70, 70, 70, 0]);
    expect((await dsc(box, ['resource', 'list', '*/echo', '-o', 'table-no-truncate'])).stdout).toContain(
      '\x1b[1;32mType',
    );

    box.write(`${DSC_FOLDER}/dsc.settings.json`, { outputFormat: 'json' });
    expect((await dsc(box, ['resource', 'list', '*/echo'], { columns: 70, env: { TERM: 'dumb' } })).json.type).toBe(
      ECHO,
    );
  }),
);
