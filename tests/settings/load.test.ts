import fs from 'node:fs';
import { DEFAULT_SETTINGS } from '../../src/base/context/settings';
import { formatDiagnostic } from '../../src/base/diagnostics';
import { readPolicy } from '../../src/policy/read';
import { loadSettings } from '../../src/settings/load';
import { findSettingsPlaces } from '../../src/settings/places';
import { placesIn, writePolicy } from '../cli/in-process';
import { testWithLinks } from '../support/optional';
import { testOnUnix } from '../support/platform';
import { DSC_FOLDER, sandboxed, type Sandbox } from '../support/sandbox';

const USER = `${DSC_FOLDER}/dsc.settings.json`;
const tracing = (level: string, allowOverride = true) => ({ tracing: { level, format: 'Json', allowOverride } });

async function load(box: Sandbox, env = {}, flags = {}, places = placesIn(box)) {
  const loaded = await loadSettings({ platform: process.platform, env, cwd: box.root }, readPolicy, flags, places);
  return { ...loaded, said: loaded.diagnostics.map(formatDiagnostic).join('\n') };
}

test(
  'with no setting in any file the defaults apply silently',
  sandboxed(async (box) => {
    box.write(`${DSC_FOLDER}/dsc.settings.yaml`, '# timeoutSeconds: 60\n');
    expect(await load(box)).toEqual({
      settings: { ...DEFAULT_SETTINGS, policyPlaces: expect.objectContaining({ policy: [box.path('policy')] }) },
      origins: new Map(),
      diagnostics: [],
      said: '',
      variables: { DSC_TRACE_LEVEL: 'warn' },
    });
  }),
);

test(
  'each layer beats those before it',
  sandboxed(async (box) => {
    const level = async (...rest) => {
      const { settings, origins } = await load(box, ...rest);
      return [settings.tracing.level, (origins.get('tracing.level') ?? origins.get('tracing')).layer];
    };
    box.write('program/dsc_default.settings.json', { 1: tracing('ERROR') });
    expect(await level()).toEqual(['error', 'program']);
    box.write('program/dsc.settings.json', tracing('INFO'));
    expect(await level()).toEqual(['info', 'program']);
    box.write(`${DSC_FOLDER}/dsc.settings.yml`, 'tracing: {level: DEBUG, format: PassThrough, allowOverride: true}');
    expect(await level()).toEqual(['debug', 'user']);
    expect(await level({ DSC_TRACE_LEVEL: 'TrAcE' })).toEqual(['trace', 'variable']);
    expect(await level({ DSC_TRACE_LEVEL: 'trace' }, { traceLevel: 'error' })).toEqual(['error', 'flag']);
    writePolicy(box, tracing('WARN', false));
    expect(await level({ DSC_TRACE_LEVEL: 'trace' }, { traceLevel: 'error' })).toEqual(['warn', 'policy']);
    writePolicy(box, tracing('WARN', true));
    expect(await level({ DSC_TRACE_LEVEL: 'trace' }, { traceLevel: 'error' })).toEqual(['trace', 'variable']);
  }),
);

test(
  'policy fixes the pwsh and the time limit',
  sandboxed(async (box) => {
    box.write(USER, { pwshPath: '/user/pwsh', timeoutSeconds: 1.5, outputFormat: 'yaml' });
    expect((await load(box, { DSC_PWSH_PATH: '' })).settings).toMatchObject({
      pwshPath: '/user/pwsh',
      timeoutSeconds: 1.5,
    });
    const given = [{ DSC_PWSH_PATH: '/my/pwsh' }, { timeoutSeconds: 9 }];
    expect((await load(box, ...given)).settings).toMatchObject({ pwshPath: '/my/pwsh', timeoutSeconds: 9 });
    writePolicy(box, { pwshPath: '/usr/bin/pwsh', timeoutSeconds: 60 });
    const { settings, said } = await load(box, ...given);
    expect(settings).toMatchObject({ pwshPath: '/usr/bin/pwsh', timeoutSeconds: 60, outputFormat: 'yaml' });
    expect(said).toContain('--timeout has no effect');
  }),
);

test(
  'a faulty key is pointed at, and gives the default rather than a lower file',
  sandboxed(async (box) => {
    box.write('program/dsc.settings.json', tracing('TRACE'));
    const lines = [
      'tracing:',
      '  level: DEBUGG',
      '  allowOverride: true',
      'timeoutSecs: 3',
      'outputFormat: yaml',
      'resource: {}',
    ];
    const file = box.write(`${DSC_FOLDER}/dsc.settings.yaml`, lines.join('\n'));
    const { settings, said } = await load(box);
    expect(settings).toMatchObject({ tracing: DEFAULT_SETTINGS.tracing, outputFormat: 'yaml', policy: undefined });
    expect(said).toContain(`Did you mean 'DEBUG'?\n  --> ${file}:2:10\n  2 |   level: DEBUGG`);
    expect(said).toContain('tracing also needs format');
    expect(said).toContain(`Did you mean 'timeoutSeconds'?\n  --> ${file}:4:1`);
    expect(said).toContain("only the policy file may have 'resource'");
  }),
);

test(
  'a file that cannot be parsed is named and passed over',
  sandboxed(async (box) => {
    box.write('program/dsc.settings.json', Buffer.from(`\ufeff${JSON.stringify(tracing('INFO'))}`, 'utf16le'));
    const file = box.write(USER, '{"tracing": [');
    const { settings, diagnostics } = await load(box);
    expect(settings.tracing.level).toBe('info');
    expect(diagnostics).toMatchObject([{ severity: 'warning', range: { file, line: 1 } }]);
  }),
);

testOnUnix('Windows has no modes')(
  "a user's file that someone else could have written is not read",
  sandboxed(async (box) => {
    const file = box.write(USER, { pwshPath: '/planted/pwsh' });
    fs.chmodSync(file, 0o666);
    const open = await load(box);
    fs.chmodSync(file, 0o664);
    expect((await load(box)).settings.pwshPath).toBe('/planted/pwsh');
    if (process.getuid() === 0) fs.chownSync(file, 4242, 4242);
    for (const { settings, said } of [open, await load(box, {}, {}, { ...placesIn(box), userOwner: 0 })]) {
      expect([settings.pwshPath, said]).toEqual([undefined, expect.stringContaining('another user')]);
    }
  }),
);

test(
  'an invalid DSC_TRACE_LEVEL warns and gives warn',
  sandboxed(async (box) => {
    box.write(USER, tracing('ERROR'));
    const { settings, said } = await load(box, { DSC_TRACE_LEVEL: 'loud' });
    expect([settings.tracing.level, said]).toEqual(['warn', expect.stringContaining("'loud'")]);
  }),
);

test(
  'ignoring the settings files leaves policy in force',
  sandboxed(async (box) => {
    box.write(USER, tracing('TRACE'));
    writePolicy(box, { resource: { allowTypes: [] } });
    for (const way of [[{ DSC_IGNORE_SETTINGS_FILE: '' }], [{}, { ignoreSettingsFile: true }]]) {
      const { settings, variables, said } = await load(box, ...way);
      expect(settings).toMatchObject({ tracing: { level: 'warn' }, policy: { types: [] } });
      expect(variables.DSC_IGNORE_SETTINGS_FILE).toBe('1');
      expect(said).toContain('Ignoring settings files');
    }
  }),
);

describe('a policy stops the run when it', () => {
  const cases: [string, (box: Sandbox) => unknown, RegExp, jest.It?][] = [
    ['is cut short', (box) => writePolicy(box, '{"resource": {'), /dsc\.settings\.json:1:/],
    ['is empty', (box) => writePolicy(box, ''), /empty/],
    ['is no object', (box) => writePolicy(box, '[]'), /must be an object/],
    ['misspells a limit', (box) => writePolicy(box, { resource: { allowType: [] } }), /Did you mean 'allowTypes'/],
    ['has a null limit', (box) => writePolicy(box, { resource: { allowTypes: null } }), /must be an array/],
    ['has a relative path', (box) => writePolicy(box, { configuration: { allowPaths: ['*.yaml'] } }), /a full path/],
    [
      'has a short hash',
      (box) => writePolicy(box, { resource: { allowPaths: [{ path: box.path('a'), sha256: 'ab' }] } }),
      /64 hex/,
    ],
    ['has a twin', (box) => [writePolicy(box, {}), writePolicy(box, '{}', 'dsc.settings.yaml')], /More than one/],
    ['is a folder', (box) => writePolicy(box, {}, 'dsc.settings.json/inner'), /is a folder/],
    [
      'is a broken link',
      (box) => [writePolicy(box, {}, 'other'), fs.symlinkSync('gone', box.path('policy/dsc.settings.json'))],
      /no such file/,
      testWithLinks,
    ],
  ];
  for (const [name, arrange, message, declare = test] of cases) {
    declare(
      name,
      sandboxed(async (box) => {
        arrange(box);
        await expect(load(box, {}, { ignoreSettingsFile: true })).rejects.toThrow(message);
      }),
    );
  }
});

testOnUnix('Windows has no modes')(
  'policy in a folder that others control is skipped with a warning',
  sandboxed(async (box) => {
    writePolicy(box, { resource: { allowTypes: [] } });
    const foreign = await load(box, {}, {}, { ...placesIn(box), policyOwner: process.getuid() + 1 });
    fs.chmodSync(box.path('policy'), 0o775);
    for (const { settings, said } of [foreign, await load(box)]) {
      expect([settings.policy, said]).toEqual([undefined, expect.stringContaining('is not secure')]);
    }
  }),
);

test('no variable moves the policy folder', () => {
  const env = { ProgramData: 'D:\\Mine', LOCALAPPDATA: 'C:\\Users\\u\\AppData\\Local', HOME: '/home/u' };
  expect(findSettingsPlaces({ platform: 'win32', env, cwd: 'C:\\' })).toMatchObject({
    user: 'C:\\Users\\u\\AppData\\Local\\dsc',
    policy: ['C:\\ProgramData\\dsc', 'D:\\Mine\\dsc'],
  });
  expect(findSettingsPlaces({ platform: 'darwin', env, cwd: '/' })).toMatchObject({
    user: '/home/u/.dsc',
    policy: ['/etc/dsc'],
    policyOwner: 0,
  });
});
