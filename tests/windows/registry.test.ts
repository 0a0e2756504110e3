import path from 'node:path';
import { hasKey, parseKey, write } from '../../src/base/windows/registry';
import { dsc, writeResource } from '../cli/in-process';
import { copyManifests } from '../support/manifests';
import { PWSH } from '../support/pwsh';
import { sandboxed } from '../support/sandbox';
import { claimKey, lendValue, testOnScratchMachine } from './support';

const [REGISTRY, LIST] = ['Microsoft.Windows/Registry', 'Microsoft.Windows/RegistryList'];

const one = (box, operation, input, ...flags) =>
  dsc(box, ['resource', operation, '-r', REGISTRY, '-i', JSON.stringify(input), ...flags]);
const apply = async (box, type, properties, ...flags) =>
  (await dsc(box, ['config', 'set', '-f', box.document([{ name: 'r', type, properties }]), ...flags])).json.results[0];

const VALUES = {
  String: 'é 日本 "x"',
  ExpandString: '%SystemRoot%\\a',
  MultiString: ['b', 'a', 'b'],
  Binary: [0, 255, 1],
  DWord: 4294967295,
  QWord: 18446744073709551615n,
};

test(
  'each type of value is written as .NET reads it, and a second set changes nothing',
  sandboxed(async (box) => {
    const keyPath = `${claimKey(box)}\\deep\\er`;
    const entries = Object.entries(VALUES).map(([type, data]) => ({
      keyPath,
      valueName: type,
      valueData: { [type]: data },
    }));
    const more = [
      { keyPath, valueName: 'None' },
      { keyPath, valueName: '', valueData: { String: 'default' } },
      { keyPath, valueName: 'Empty', valueData: { MultiString: [] } },
    ];
    const file = box.document(
      [...entries, ...more].map((properties, index) => ({ name: `r${index}`, type: REGISTRY, properties })),
    );
    const first = await box.dsc(['config', 'set', '-f', file]);
    expect(first.json.results[0].result).toEqual({
      beforeState: { keyPath, _exist: false },
      afterState: entries[0],
      changedProperties: ['valueName', 'valueData', '_exist'],
    });
    expect(first.stdout).toContain('{"QWord":18446744073709551615}');
    const second = await box.dsc(['config', 'set', '-f', file]);
    expect(second.json.results.map(({ result }) => result.changedProperties)).toEqual(Array(9).fill(null));

    const show = `[Console]::OutputEncoding = [Text.Encoding]::UTF8; $key = Get-Item "Registry::$env:KEY"
      $key.GetValueNames() | Sort-Object | ForEach-Object { "$_|$($key.GetValueKind($_))|$($key.GetValue($_, '', 'DoNotExpandEnvironmentNames'))" }`;
    expect(
      (await box.run(PWSH, ['-NoProfile', '-Command', show], { env: { KEY: keyPath } })).stdout.trim().split(/\r?\n/),
    ).toEqual([
      '|String|default',
      'Binary|Binary|0 255 1',
      'DWord|DWord|-1',
      'Empty|MultiString|',
      'ExpandString|ExpandString|%SystemRoot%\\a',
      'MultiString|MultiString|b a b',
      'None|None|',
      'QWord|QWord|-1',
      'String|String|é 日本 "x"',
    ]);
  }),
);

test.each([
  ['order', { MultiString: ['a', 'b'] }, { MultiString: ['b', 'a'] }],
  ['bytes', { Binary: [1, 1, 2] }, { Binary: [1, 2, 2] }],
  ['type', { String: 'a' }, { ExpandString: 'a' }],
  ['letter case', { String: 'a' }, { String: 'A' }],
  ['type None', { String: 'a' }, 'None'],
  ['length', { String: 'a'.repeat(5000) }, { String: 'a'.repeat(5001) }],
])(
  'a difference in %s is drift',
  sandboxed(async (box, _what, actual, desired) => {
    const entry = { keyPath: claimKey(box), valueName: 'v' };
    await one(box, 'set', { ...entry, valueData: actual });
    expect((await one(box, 'test', { ...entry, valueData: desired })).json).toMatchObject({
      actualState: { valueData: actual },
      inDesiredState: false,
      differingProperties: ['valueData'],
    });
    expect((await one(box, 'set', entry)).json.afterState.valueData).toEqual(actual);
  }),
);

test(
  'a what-if names each key that it would make or delete, and changes nothing',
  sandboxed(async (box) => {
    const top = claimKey(box);
    const entry = { keyPath: `${top}\\a`, valueName: 'v', valueData: { DWord: 1 } };
    const planned = (await one(box, 'set', entry, '--what-if')).json;
    expect(planned.afterState).toEqual({
      ...entry,
      _metadata: { whatIf: [`Would create key '${path.basename(top)}'`, "Would create key 'a'"] },
    });
    expect(hasKey(parseKey(top))).toBe(false);

    await one(box, 'set', entry);
    const removal = await apply(box, REGISTRY, { keyPath: top, _exist: false }, '--what-if');
    expect(removal.result).toMatchObject({ afterState: { _exist: false }, changedProperties: ['_exist'] });
    expect(JSON.stringify(removal)).toContain('with all its keys and values');
    expect((await one(box, 'delete', entry, '--what-if')).stdout).toContain("Would delete value 'v'");
    expect((await one(box, 'get', entry)).json.actualState).toEqual(entry);
  }),
);

test(
  'a value is deleted without its key, a key with all below it, and neither twice',
  sandboxed(async (box) => {
    const top = claimKey(box);
    const entry = { keyPath: `${top}\\a\\b`, valueName: 'v' };
    await one(box, 'set', { ...entry, valueData: { String: 'x' } });
    await one(box, 'delete', entry);
    expect((await one(box, 'get', entry)).json.actualState).toEqual({ ...entry, _exist: false });
    const gone = { keyPath: `${top}\\a`, valueName: null, _exist: false };
    expect((await apply(box, REGISTRY, gone)).result.changedProperties).toEqual(['_exist']);
    expect((await apply(box, REGISTRY, gone)).result.changedProperties).toEqual([]);
    expect([hasKey(parseKey(top)), hasKey(parseKey(gone.keyPath))]).toEqual([true, false]);
  }),
);

test(
  'a list sets and deletes in order, and leaves alone what is right',
  sandboxed(async (box) => {
    const keyPath = claimKey(box);
    write(parseKey(`${keyPath}\\old`));
    const registryEntries = [
      { keyPath, valueName: 'v', valueData: { String: 'x' } },
      { keyPath: `${keyPath}\\old`, _exist: false },
    ];
    const plan = (await apply(box, LIST, { registryEntries }, '--what-if')).result;
    expect(plan.afterState.registryEntries[1]._metadata.whatIf[0]).toContain("Would delete subkey 'old'");
    expect((await apply(box, LIST, { registryEntries })).result).toEqual({
      beforeState: plan.beforeState,
      afterState: { registryEntries },
      changedProperties: ['registryEntries'],
    });
    expect((await apply(box, LIST, { registryEntries })).result.changedProperties).toBeNull();
  }),
);

test.each([
  ['no hive', () => ({ keyPath: 'Software\\a' }), 'must start with one of'],
  ['a hive to delete', () => ({ keyPath: 'HKCC', _exist: false }), 'Cannot delete this key'],
  ['an empty name to delete', (key) => ({ keyPath: `${key}\\`, _exist: false }), 'Cannot delete this key'],
  ['a NUL', (key) => ({ keyPath: `${key}\0\\a`, _exist: false }), 'keyPath'],
  ['too large a number', (keyPath) => ({ keyPath, valueName: 'v', valueData: { DWord: 2 ** 32 } }), '4294967295'],
  ['a misspelt type', (keyPath) => ({ keyPath, valueName: 'v', valueData: { Dword: 1 } }), "Did you mean 'DWord'"],
  ['two types', (keyPath) => ({ keyPath, valueName: 'v', valueData: { DWord: 1, String: '1' } }), 'valueData'],
  ['an offline hive', (keyPath) => ({ keyPath, registryFilePath: 'C:\\a.hiv' }), 'offline hive'],
])(
  'a list with %s is refused before its first entry is set',
  sandboxed(async (box, _what, make, message) => {
    const keyPath = claimKey(box);
    const file = box.document([
      { name: 'r', type: LIST, properties: { registryEntries: [{ keyPath }, make(keyPath)] } },
    ]);
    const { code, stderr } = await dsc(box, ['config', 'set', '-f', file]);
    expect([code, stderr, hasKey(parseKey(keyPath))]).toEqual([2, expect.stringContaining(message), false]);
  }),
);

test(
  'a secret is compared and written, and neither it nor the one that it replaces is shown',
  sandboxed(async (box) => {
    const entry = { keyPath: claimKey(box), valueName: 'v' };
    await one(box, 'set', { ...entry, valueData: { String: 'old-lily-7' } });
    const properties = { ...entry, valueData: { String: "[parameters('word')]" } };
    const file = box.document(
      [
        { name: 'r', type: REGISTRY, properties },
        { name: 'l', type: LIST, properties: { registryEntries: [{ ...properties }] } },
      ],
      { parameters: { word: { type: 'secureString' } } },
    );
    for (const args of [['get'], ['test'], ['set', '--what-if'], ['set', '--what-if', '-o', 'summary'], ['set']]) {
      const { code, stdout, stderr } = await dsc(box, [
        '-l',
        'trace',
        'config',
        '-p',
        '{"parameters":{"word":"tiger-42"}}',
        ...args,
        '-f',
        file,
      ]);
      expect([code, stdout + stderr]).toEqual([0, expect.not.stringMatching(/tiger-42|old-lily-7/)]);
    }
    expect((await one(box, 'get', entry)).json.actualState.valueData).toEqual({ String: 'tiger-42' });
  }),
);

test(
  "Microsoft's own resource wins, even with a lower version",
  sandboxed(async (box) => {
    writeResource(box, REGISTRY, { get: 'print({ theirs: true })' }, { version: '0.1.0' });
    expect((await one(box, 'get', { keyPath: 'HKCU' })).json.actualState).toEqual({ theirs: true });
    const listed = (await dsc(box, ['resource', 'list', 'Microsoft.Windows/Reg*'])).lines;
    expect(listed.map(({ type, version }) => `${type} ${version}`)).toEqual([`${REGISTRY} 0.1.0`, `${LIST} 1.0.0`]);
  }),
);

test(
  'another engine gets the same through the manifest',
  sandboxed(async (box) => {
    box.env.DSC_RESOURCE_PATH = path.join(copyManifests(box), 'builtin');
    const entry = { keyPath: claimKey(box), valueName: 'v', valueData: { String: 'é日本' } };
    expect((await apply(box, REGISTRY, entry, '--what-if')).result.changedProperties).toContain('valueData');
    expect(hasKey(parseKey(entry.keyPath))).toBe(false);
    expect((await apply(box, REGISTRY, entry)).result.afterState).toEqual(entry);
    await apply(box, REGISTRY, { ...entry, _exist: false }, '--what-if');
    expect((await apply(box, REGISTRY, { ...entry, _exist: false })).result.changedProperties).toContain('_exist');
  }),
);

testOnScratchMachine(
  'RebootPending gives each reason, and says so where it cannot ask',
  sandboxed(async (box) => {
    const get = () => dsc(box, ['resource', 'get', '-r', 'Microsoft.Windows/RebootPending']);
    expect((await get()).json).toEqual({ actualState: { rebootPending: false, reason: null } });
    const windows = 'HKLM\\SOFTWARE\\Microsoft\\Windows\\CurrentVersion';
    const keys = [
      `${windows}\\Component Based Servicing\\RebootPending`,
      `${windows}\\WindowsUpdate\\Auto Update\\RebootRequired`,
      'HKLM\\SOFTWARE\\Microsoft\\CCM',
    ];
    for (const key of keys) write(parseKey(claimKey(box, key)));
    lendValue(box, 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager', 'PendingFileRenameOperations', {
      MultiString: [],
    });
    const { json, stderr } = await get();
    expect(json.actualState).toEqual({
      rebootPending: true,
      reason: ['Component Based Servicing', 'Windows Update', 'Pending File Rename Operations'],
    });
    expect(stderr).toContain("Configuration Manager's client did not say");
  }),
);
