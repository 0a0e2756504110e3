import fs from 'node:fs';
import { dsc } from '../cli/in-process';
import { testWithLinks } from '../support/optional';
import { DSC_FOLDER, sandboxed } from '../support/sandbox';

const FILE = `${DSC_FOLDER}/dsc.settings.json`;
const run = (box, operation, input, ...flags) =>
  dsc(box, [
    'resource',
    operation,
    '-r',
    'Microsoft.DSC/Settings',
    '-i',
    JSON.stringify(input),
    '-o',
    'json',
    ...flags,
  ]);

test(
  'set makes a file that dsc reads, and what-if makes none',
  sandboxed(async (box) => {
    const wanted = { tracing: { level: 'ERROR' }, timeoutSeconds: 30 };
    expect((await run(box, 'set', wanted, '--what-if')).json.changedProperties).toEqual(['tracing', 'timeoutSeconds']);
    expect(box.exists(FILE)).toBe(false);
    await run(box, 'set', wanted);
    expect(JSON.parse(box.read(FILE))).toEqual({
      tracing: { level: 'ERROR', format: 'Default', allowOverride: true },
      timeoutSeconds: 30,
    });
    expect(await run(box, 'test', wanted)).toMatchObject({ stderr: '', json: { inDesiredState: true } });
    expect((await run(box, 'set', { timeoutSeconds: null, outputFormat: null })).json.changedProperties).toEqual([
      'timeoutSeconds',
    ]);
    expect(Object.keys(JSON.parse(box.read(FILE)))).toEqual(['tracing']);
  }),
);

testWithLinks(
  'comments, other keys, the mode and a link all stay, and the order of directories counts',
  sandboxed(async (box) => {
    const text =
      '# Mine.\n$schema: local.json\nresourcePath: {allowEnvOverride: false, appendEnvPath: true, directories: [/a, /b]}\n';
    const real = box.write('dotfiles/dsc.yaml', text, 0o600);
    const { mode } = fs.statSync(real);
    fs.mkdirSync(box.path(DSC_FOLDER));
    fs.symlinkSync(real, box.path(`${DSC_FOLDER}/dsc.settings.yaml`));
    const { json } = await run(box, 'set', { resourcePath: { directories: ['/b', '/a'] } });
    expect(json.afterState.resourcePath).toEqual({
      allowEnvOverride: false,
      appendEnvPath: true,
      directories: ['/b', '/a'],
    });
    expect(box.read('dotfiles/dsc.yaml')).toMatch(/^# Mine\.\n\$schema: local\.json\n.*\/b.*\/a/s);
    expect(fs.statSync(real).mode).toBe(mode);
  }),
);

test(
  'a file that is all comments gains the setting',
  sandboxed(async (box) => {
    box.write(`${DSC_FOLDER}/dsc.settings.yaml`, '# Nothing yet.\n');
    await run(box, 'set', { timeoutSeconds: 5 });
    expect(box.read(`${DSC_FOLDER}/dsc.settings.yaml`)).toMatch(/^# Nothing yet\.\s+timeoutSeconds: 5\n$/);
  }),
);

test(
  'bad input and a file that cannot be parsed change nothing',
  sandboxed(async (box) => {
    expect((await run(box, 'set', { tracing: { level: 'loud' } })).code).toBe(2);
    expect((await run(box, 'set', { resource: { allowTypes: [] } })).code).toBe(2);
    expect(box.exists(FILE)).toBe(false);
    for (const text of ['{"pwshPath": ', '{"tracing": {"format": "Pretty"}}']) {
      box.write(FILE, text);
      expect((await run(box, 'set', { tracing: { level: 'INFO' } })).code).not.toBe(0);
      expect(box.read(FILE)).toBe(text);
    }
  }),
);

test(
  'another engine can run it from its manifest',
  sandboxed(async (box) => {
    const { lines } = await box.bridge(['builtin', 'settings', 'set'], { stdin: '{"timeoutSeconds": 5}' });
    expect(lines).toEqual([expect.objectContaining({ timeoutSeconds: 5 }), ['timeoutSeconds']]);
  }),
);
