import fs from 'node:fs';
import path from 'node:path';
import { IS_WINDOWS } from '../support/platform';
import { PACKAGE, ROOT, sandboxed, type Sandbox } from '../support/sandbox';

const env = {
  PSModulePath: path.join(ROOT, 'fixtures/modules'),
  DSC_RESOURCE_PATH: [path.join(ROOT, 'fixtures/resources'), path.join(PACKAGE, 'dist/bin')].join(path.delimiter),
};

const sample = (name: string) => path.join(ROOT, 'fixtures/documents', `${name}.dsc.yaml`);
const modeOf = (box: Sandbox, file: string) => (fs.statSync(box.path(file)).mode & 0o777).toString(8);
/** Windows has no modes, and there the samples leave a file as it is made. */
const mode = (onUnix: string) => (IS_WINDOWS ? '666' : onUnix);
const changesOf = ({ results }) => results.map(({ result }) => result.changedProperties ?? []);

async function config(box: Sandbox, ...args: string[]) {
  const run = await box.dsc(['config', ...args], { env });
  expect(run).toMatchObject({ code: 0, stderr: '' });
  return run.json;
}

const documentOf = (box: Sandbox, instances: [string, object][]) =>
  box.document(instances.map(([type, properties], n) => ({ name: `n${n}`, type: `SampleFiles/${type}`, properties })));

test(
  'the app document is previewed, applied, and then changes only what a parameter changes',
  sandboxed(async (box) => {
    await config(box, 'set', '--what-if', '-f', sample('app'));
    expect(box.exists('app')).toBe(false);
    await config(box, 'set', '-f', sample('app'));
    expect([box.read('app/motd.txt'), modeOf(box, 'app/motd.txt')]).toEqual(['Managed by DSC.\n', mode('640')]);
    expect(JSON.parse(box.read('app/settings.json'))).toEqual({ theme: 'dark' });
    const [greeting, port, theme] = changesOf(
      await config(box, '-p', 'parameters: {port: 9}', 'set', '-f', sample('app')),
    );
    expect([greeting, theme]).toEqual([[], []]);
    expect(port).toContain('Ensure');
    expect(box.read('app/app.env')).toBe('PORT=9\n');
  }),
);

test(
  'the nested and the mixed documents reach their desired state',
  sandboxed(async (box) => {
    const parameters = ['-p', JSON.stringify({ parameters: { folder: box.path('logs') } })];
    await config(box, 'set', '-f', sample('nested'));
    await config(box, 'test', '--fail-on-drift', '-f', sample('nested'));
    await config(box, ...parameters, 'set', '-f', sample('mixed'));
    expect(JSON.parse(box.read('project/.vscode/settings.json'))).toEqual({ 'editor.rulers': [80, 120] });
    expect(box.read('project/.gitignore')).toBe('.vscode/\n');
    expect(box.read('logs/README.txt')).toBe('Logs are kept for a week.');

    const remove = ['resource', 'delete', '-r', 'Sample/Folder', '-i', JSON.stringify({ path: box.path('logs') })];
    expect(await box.dsc(remove, { env })).toMatchObject({ code: 2, stderr: expect.stringContaining('not empty') });
    fs.rmSync(box.path('logs/README.txt'));
    expect((await box.dsc(remove, { env })).code).toBe(0);
    expect(box.exists('logs')).toBe(false);
  }),
);

test(
  'a change keeps all else in the file, and a second run finds nothing to do',
  sandboxed(async (box) => {
    box.write('mode.txt', 'keep');
    box.write('wide.ini', Buffer.from('\ufeffa=1\r\nport=1\r\nb=2\r\nport=2\r\nlast', 'utf16le'));
    box.write('lines.txt', 'one\ntwo\none\nOne');
    box.write('gone.txt', 'x');
    box.write(
      'settings.json',
      '{"when": "2020-01-01T00:00:00Z", "big": 12345678901234567890, "old": null, "size": "2"}',
    );
    const file = documentOf(box, [
      ['TextFile', { Path: 'mode.txt', Mode: '400' }],
      ['TextFile', { Path: 'gone.txt', Ensure: 'Absent' }],
      ['TextFile', { Path: 'empty.txt', Content: '' }],
      ['FileLine', { Path: 'wide.ini', Line: 'port=3', Replaces: '^port=' }],
      ['FileLine', { Path: 'wide.ini', Line: 'é' }],
      ['FileLine', { Path: 'lines.txt', Line: 'one', Ensure: 'Absent' }],
      ['JsonSetting', { Path: 'settings.json', Name: 'size', Value: '2', Format: 'Json' }],
      ['JsonSetting', { Path: 'settings.json', Name: 'old', Ensure: 'Absent' }],
    ]);
    await config(box, 'set', '-f', file);
    expect([box.read('mode.txt'), modeOf(box, 'mode.txt')]).toEqual(['keep', mode('400')]);
    expect([box.exists('gone.txt'), box.read('empty.txt')]).toEqual([false, '']);
    expect(fs.readFileSync(box.path('wide.ini'), 'utf16le')).toBe('\ufeffa=1\r\nport=3\r\nb=2\r\nlast\r\né\r\n');
    expect(box.read('lines.txt')).toBe('two\nOne');
    expect(box.read('settings.json').replace(/\s/g, '')).toBe(
      '{"when":"2020-01-01T00:00:00Z","big":12345678901234567890,"size":2}',
    );
    await config(box, 'test', '--fail-on-drift', '-f', file);
  }),
);

test(
  'a file that a rewrite would damage is refused and left alone',
  sandboxed(async (box) => {
    const [latin, commented] = [Buffer.from('café\n', 'latin1'), '// mine\n{}'];
    box.write('latin.txt', latin);
    box.write('commented.json', commented);
    const file = documentOf(box, [
      ['FileLine', { Path: 'latin.txt', Line: 'x' }],
      ['JsonSetting', { Path: 'commented.json', Name: 'a', Value: 'b' }],
      ['TextFile', { Path: 'home', Ensure: 'Absent' }],
    ]);
    const { json } = await box.dsc(['config', 'set', '--continue-on-error', '-f', file], { env });
    expect(json.messages.map(({ message }) => message)).toEqual(
      ['not Unicode text', 'not plain JSON', 'is a folder'].map((text) => expect.stringContaining(text)),
    );
    expect([fs.readFileSync(box.path('latin.txt')), box.read('commented.json')]).toEqual([latin, commented]);
  }),
);

test(
  'text files are exported, deleted, and restored from the export',
  sandboxed(async (box) => {
    box.write('notes/a.txt', '[not an expression]', 0o600);
    box.write('notes/picture', Buffer.from([0x89, 0x50, 0xff]));
    const [type, cwd] = [['-r', 'SampleFiles/TextFile'], box.path('notes')];
    const exported = await box.dsc(['resource', 'export', ...type], { env, cwd });
    expect(exported.json.resources.map(({ properties }) => properties.Path)).toEqual([box.path('notes/a.txt')]);
    await box.dsc(['resource', 'delete', ...type, '-i', 'Path: a.txt'], { env, cwd });
    expect(box.exists('notes/a.txt')).toBe(false);
    expect((await box.dsc(['config', 'set', '-f', '-'], { env, stdin: exported.stdout })).code).toBe(0);
    expect([box.read('notes/a.txt'), modeOf(box, 'notes/a.txt')]).toEqual(['[not an expression]', mode('600')]);
  }),
);

test(
  'the demo of npm start lists the classes, applies a document twice, and leaves nothing behind',
  sandboxed(async (box) => {
    const { code, stdout } = await box.run('node', [path.join(ROOT, 'scripts/demo.mjs')]);
    expect(code).toBe(0);
    const [, listing, first, second] = stdout.split(/^\$ dsc .*$/m);
    for (const name of ['TextFile', 'FileLine', 'JsonSetting']) expect(listing).toContain(`SampleFiles/${name}`);
    expect(first).toContain('3 added');
    expect(second).toContain('3 unchanged');
    expect(fs.readdirSync(box.path('tmp')).filter((name) => name.startsWith('dsc-'))).toEqual([]);
  }),
);
