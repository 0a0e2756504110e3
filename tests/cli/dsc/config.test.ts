import { DOCUMENT_SCHEMA, DSC_FOLDER, sandboxed } from '../../support/sandbox';
import { callsIn, dsc, echo, lamp, writeLamp, writeResource } from '../in-process';

const group = (name, resources) => ({
  name,
  type: 'Microsoft.DSC/Group',
  properties: { $schema: DOCUMENT_SCHEMA, resources },
});
const outputsOf = (run) => run.json.results.map(({ result }) => result.actualState.output);

test(
  'parameters come from a file, from stdin and inline, and inline ones win',
  sandboxed(async (box) => {
    const parameters = { a: { type: 'string' }, b: { type: 'string' } };
    box.document([echo('x', "[parameters('a')]"), echo('y', "[parameters('b')]")], { parameters });
    const values = 'parameters: {a: file, b: file}';
    box.write('values.yaml', values);
    const get = ['get', '-f', 'document.json'];
    expect(outputsOf(await dsc(box, ['config', '-f', 'values.yaml', '-p', 'parameters: {b: inline}', ...get]))).toEqual(
      ['file', 'inline'],
    );
    expect(outputsOf(await dsc(box, ['config', '-f', '-', ...get], { stdin: Buffer.from(values, 'utf16le') }))).toEqual(
      ['file', 'file'],
    );
    expect(await dsc(box, ['config', '-f', '-', 'get', '-f', '-'])).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('twice'),
    });
    expect(await dsc(box, ['config', 'get'])).toMatchObject({ code: 2, stderr: expect.stringContaining('--file') });
  }),
);

test(
  '--system-root must exist',
  sandboxed(async (box) => {
    const file = box.document([echo('x', '[systemRoot()]')]);
    expect(outputsOf(await dsc(box, ['config', '-r', box.root, 'get', '-f', file]))).toEqual([box.root]);
    expect(await dsc(box, ['config', '-r', 'gone', 'get', '-f', file])).toMatchObject({ code: 1, stdout: '' });
  }),
);

test(
  'drift inside a group is shown, previewed, failed on and mended',
  sandboxed(async (box) => {
    writeLamp(box);
    const file = box.document([group('hall', [lamp('ceiling', 'blue')]), echo('note', 1)]);
    const run = (...args) => dsc(box, ['config', ...args, '-f', file]);
    const summary = (verdict, same, totals) =>
      `~ hall (Microsoft.DSC/Group)\n    ~ ceiling (Home/Lamp): ${verdict}\n        colour: "red" → "blue"\n= note (Microsoft.DSC.Debug/Echo): ${same}\n\n${totals}: 1 ${verdict}, 1 ${same}.\n`;
    expect(await run('test', '-o', 'summary')).toMatchObject({
      code: 0,
      stdout: summary('drifted', 'in desired state', 'Test'),
    });
    expect(await run('test', '--fail-on-drift', '-o', 'junit')).toMatchObject({
      code: 8,
      stdout: expect.stringContaining('tests="2" failures="1"'),
    });
    expect((await run('set', '--noop', '-o', 'summary')).stdout).toBe(summary('to change', 'unchanged', 'Plan'));
    expect(callsIn(box)).not.toContain('set');
    expect((await run('set', '-o', 'summary')).stdout).toBe(summary('changed', 'unchanged', 'Applied'));
    expect((await run('test', '--fail-on-drift')).code).toBe(0);
  }),
);

test(
  'a failure outranks drift, and prints results only when asked to go on',
  sandboxed(async (box) => {
    writeLamp(box);
    writeResource(box, 'Home/Fuse', { get: `printError('blown'); fail(3)` });
    const file = box.document([{ name: 'fuse', type: 'Home/Fuse', properties: {} }, lamp('hall', 'blue')]);
    expect(await dsc(box, ['config', 'test', '-f', file])).toMatchObject({ code: 2, stdout: '' });
    const run = await dsc(box, [
      'config',
      'test',
      '-f',
      file,
      '--continue-on-error',
      '--fail-on-drift',
      '-o',
      'summary',
    ]);
    expect(run).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/! fuse \(Home\/Fuse\): failed.*blown.*1 failed\.\n$/s),
    });
  }),
);

test(
  'validate exits 5 for an invalid document',
  sandboxed(async (box) => {
    const validate = (resources) => dsc(box, ['config', 'validate', '-f', box.document(resources)]);
    expect(await validate([echo('a', 1)])).toMatchObject({ code: 0, json: { valid: true } });
    expect(await validate([{ ...echo('a', 1), properties: { outptu: 1 } }])).toMatchObject({
      code: 5,
      json: { valid: false },
    });
  }),
);

test(
  'another engine gets JSON from a group, whatever format the user prefers',
  sandboxed(async (box) => {
    box.write(`${DSC_FOLDER}/dsc.settings.json`, { outputFormat: 'yaml' });
    const file = box.document([echo('a', 1)]);
    expect((await dsc(box, ['config', 'get', '-f', file])).stdout).toMatch(/^executionInformation:/);
    expect((await dsc(box, ['config', '--as-group', 'get', '-f', file])).json).toMatchObject([{ name: 'a' }]);
  }),
);

test(
  'JSON progress carries each result, without its secrets',
  sandboxed(async (box) => {
    const file = box.document([echo('a', { secureString: 'hunter2' })]);
    const { stderr } = await dsc(box, ['-p', 'json', 'config', 'get', '-f', file]);
    expect(
      stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
        .at(-1),
    ).toMatchObject({
      completedItems: 1,
      resourceName: 'a',
      result: { actualState: { output: '<secureValue>' } },
    });
  }),
);

test(
  'a time limit comes from the flag or from the settings',
  sandboxed(async (box) => {
    writeResource(box, 'Home/Slow', { get: 'hang()' });
    const get = ['config', 'get', '-f', box.document([{ name: 'a', type: 'Home/Slow' }])];
    const stopped = { code: 2, stderr: expect.stringContaining('0.1 s') };
    expect(await dsc(box, [...get, '--timeout', '0.1'])).toMatchObject(stopped);
    box.write(`${DSC_FOLDER}/dsc.settings.json`, { timeoutSeconds: 0.1 });
    expect(await dsc(box, get)).toMatchObject(stopped);
  }),
);
