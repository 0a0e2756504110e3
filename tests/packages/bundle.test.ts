import { unzipSync } from 'fflate';
import fs from 'node:fs';
import { sha256 } from '../../src/base/system/sha256';
import { bridge, dsc, echo } from '../cli/in-process';
import { thing, writeLocked, zip } from '../support/packages';
import { IS_WINDOWS } from '../support/platform';
import { DOCUMENT_SCHEMA, DSC_FOLDER, sandboxed, type Sandbox } from '../support/sandbox';

const failedWith = (text: string | RegExp) => ({ code: 2, stdout: '', stderr: expect.stringMatching(text) });
const include = (configurationFile: string, rest = {}) => ({
  name: 'part',
  type: 'Microsoft.DSC/Include',
  properties: { configurationFile, ...rest },
});
const bundle = (box: Sandbox, ...flags: string[]) =>
  bridge(box, ['bundle', '--file', 'site/site.json', '--out', 'site.dsc.zip', ...flags]);
const run = (box: Sandbox, ...flags: string[]) => dsc(box, ['config', ...flags, 'get', '-f', 'site.dsc.zip']);
const readBundle = (box: Sandbox) => fs.readFileSync(box.path('site.dsc.zip'));
const listKept = (box: Sandbox) => fs.readdirSync(box.path(DSC_FOLDER, 'kept-bundles'));
const WORD = { parameters: { word: { type: 'string', defaultValue: 'default' } } };

test(
  'a bundle has what the document needs and no more, is the same each time, and runs by itself',
  sandboxed(async (box) => {
    writeLocked(
      box,
      'site',
      ['Desk', '1.0.0', { requires: { Ink: '1.0' }, files: { 'ré sumé.txt': '' } }],
      ['Ink', '1.5.0'],
    );
    box.document([thing('Desk')], WORD, 'site/parts/inner.json');
    box.write('site/parts/values.json', { parameters: { word: 'inner' } });
    box.write('site/site.parameters.json', 'secret');
    box.write('site/files/motd', 'hello');
    box.document([include('parts\\inner.json', { parametersFile: 'parts/values.json' })], {}, 'site/site.json');
    expect(await bundle(box, '--add', 'site/files')).toMatchObject({ code: 0, stderr: '' });
    const first = readBundle(box);
    const files = unzipSync(new Uint8Array(first));
    expect(Object.keys(files).filter((name) => !name.startsWith('dsc_modules/'))).toEqual([
      'bom.cdx.json',
      'dsc.bundle.json',
      'dsc.lock.json',
      'files/motd',
      'parts/inner.json',
      'parts/values.json',
      'site.json',
    ]);
    expect(JSON.parse(Buffer.from(files['bom.cdx.json']).toString())).toMatchObject({
      bomFormat: 'CycloneDX',
      metadata: { component: { name: 'site.json', hashes: [{ content: sha256(box.read('site/site.json')) }] } },
      dependencies: expect.arrayContaining([{ ref: 'pkg:nuget/Desk@1.0.0', dependsOn: ['pkg:nuget/Ink@1.5.0'] }]),
    });

    fs.cpSync(box.path('site'), box.path('elsewhere'), { recursive: true });
    fs.rmSync(box.path('site'), { recursive: true });
    await box.bridge(['bundle', '-f', 'elsewhere/site.json', '--add', 'elsewhere/files', '--out', 'site.dsc.zip'], {
      env: { TZ: 'Asia/Tokyo' },
    });
    expect(readBundle(box).equals(first)).toBe(true);
    fs.rmSync(box.path('elsewhere'), { recursive: true });
    expect((await run(box)).json.results[0].result[0].result.actualState.Seen).toBe('1.0.0 1.5.0');
  }),
);

test(
  'it is unpacked once into a private folder, again if that is altered, and its parameters give way to the caller’s',
  sandboxed(async (box) => {
    box.document([echo('e', "[parameters('word')]")], WORD, 'site/site.json');
    await bundle(box, '--parameters-file', box.write('values.yaml', 'parameters: {word: packed}'));
    const said = async (...flags: string[]) => (await run(box, ...flags)).json.results[0].result.actualState.output;
    expect(await Promise.all([said(), said(), said('-p', 'parameters: {word: given}')])).toEqual([
      'packed',
      'packed',
      'given',
    ]);
    const folder = `${DSC_FOLDER}/kept-bundles/${sha256(readBundle(box))}`;
    const { ino, mode } = fs.statSync(box.path(folder));
    if (!IS_WINDOWS) expect([mode & 0o777, fs.statSync(box.path('site.dsc.zip')).mode & 0o777]).toEqual([0o700, 0o600]);
    await said();
    expect([fs.statSync(box.path(folder)).ino, listKept(box).length]).toEqual([ino, 1]);
    box.document([echo('e', 'altered')], WORD, `${folder}/site.json`);
    expect(await said()).toBe('packed');
    await bridge(box, ['cache', 'clear']);
    expect(listKept(box)).toEqual([]);
  }),
);

test(
  'no bundle is made of what would not run elsewhere',
  sandboxed(async (box) => {
    const refuse = async (instance: object, message: string) => {
      box.document([instance], {}, 'site/site.json');
      expect(await bundle(box)).toMatchObject(failedWith(message));
    };
    await refuse(thing('Desk'), 'needs Desk[^]*dsc module restore');
    await refuse(include(box.document([], {}, 'outer.json')), "outside the document's folder");
    await refuse(include(box.document([], {}, 'site/inner.json')), 'named by its full path');
    await refuse(include('absent.json'), 'absent.json');
    writeLocked(box, 'site', ['Desk', '1.0.0']);
    box.write('site/dsc_modules/Desk/1.0.0/more.ps1', '');
    await refuse(thing('Desk'), 'differs from its lock');
    expect(box.exists('site.dsc.zip')).toBe(false);
  }),
);

const DOCUMENT = JSON.stringify({ $schema: DOCUMENT_SCHEMA, resources: [echo('e', 1)] });
const BUNDLE_1 = {
  'dsc.bundle.json': `{"bundleVersion": 1, "document": "a.json", "hash": "sha256:${sha256(`${sha256(DOCUMENT)}  a.json\n`)}"}`,
  'a.json': DOCUMENT,
};

/** Writes a number into the first record of a kind. */
function patch(bytes: Buffer, signature: string, offset: number, value: number, size = 4): Buffer {
  bytes.writeUIntLE(value, bytes.indexOf(signature, 0, 'latin1') + offset, size);
  return bytes;
}

test(
  'a bundle of format 1 runs',
  sandboxed(async (box) => {
    box.write('site.dsc.zip', zip(BUNDLE_1));
    expect((await run(box)).json.results[0].result.actualState).toEqual({ output: 1 });
  }),
);

test.each([
  ['a path that leaves it', zip({ ...BUNDLE_1, '../../out': '' }), 'leaves its folder'],
  ['the same with backslashes', zip({ ...BUNDLE_1, '..\\..\\out': '' }), 'leaves its folder'],
  ['a full path', zip({ ...BUNDLE_1, 'C:/out': '' }), 'leaves its folder'],
  ['a link', zip({ ...BUNDLE_1, link: ['/etc', { os: 3, attrs: 0o120777 << 16 }] }), 'link in it is a link'],
  ['too many entries', patch(zip(BUNDLE_1), 'PK\x05\x06', 10, 60_001, 2), 'limit of 60000'],
  ['too many bytes', patch(zip(BUNDLE_1), 'PK\x01\x02', 24, 2 ** 32 - 2), 'limit of 4096 MiB'],
  ['more bytes than it says', patch(zip(BUNDLE_1), 'PK\x01\x02', 24, 10), 'is damaged'],
  ['a wrong checksum', patch(zip(BUNDLE_1), 'PK\x01\x02', 16, 1), 'checksum is wrong'],
  ['no end', zip(BUNDLE_1).subarray(0, 200), 'cut short'],
  ['no index', zip({ 'a.json': DOCUMENT }), 'is not a bundle'],
  ['an added file', zip({ ...BUNDLE_1, more: '' }), 'not those that it was made with'],
  [
    'a document outside it',
    zip({ ...BUNDLE_1, 'dsc.bundle.json': BUNDLE_1['dsc.bundle.json'].replace('a.json', '../a.json') }),
    'a file of the bundle',
  ],
  ['a later format', zip({ 'dsc.bundle.json': '{"bundleVersion": 2}' }), 'needs a later dsc-bridge'],
])('a bundle with %s is refused, and nothing of it stays', (_, bytes, message) =>
  sandboxed(async (box) => {
    box.write('site.dsc.zip', bytes);
    expect(await run(box)).toMatchObject(failedWith(message));
    expect([listKept(box), box.exists(`${DSC_FOLDER}/out`)]).toEqual([[], false]);
  })(),
);
