// A document with a lock beside it. These need no repository.
import fs from 'node:fs';
import { formatLock, parseLock } from '../../src/packages/lock/file';
import { sha256 } from '../../src/base/system/sha256';
import { takeFingerprint } from '../../src/powershell/modules/disk';
import { bridge, dsc, echo, writePolicy, writeResource } from '../cli/in-process';
import { dscClass, log, readLog, reporting } from '../support/classes';
import { thing, writeLocked } from '../support/packages';
import { testUnless } from '../support/platform';
import { DSC_FOLDER, sandboxed, type Sandbox } from '../support/sandbox';

const failedWith = (text: string | RegExp) => ({ code: 2, stdout: '', stderr: expect.stringMatching(text) });
const get = (box: Sandbox, file: string, ...flags: string[]) => dsc(box, [...flags, 'config', 'get', '-f', file]);

test(
  'locked modules run ahead of those of the machine, its manifests and its commands, and no other document sees them',
  sandboxed(async (box) => {
    writeLocked(box, 'site', ['Desk', '1.0.0', { requires: { Ink: '1.0' } }], ['Ink', '1.5.0']);
    box.module('Ink', "function Get-Ink { 'machine' }", { version: '9.0.0' });
    await bridge(box, ['manifest', box.module('Desk', reporting('Thing', "'machine'"), { version: '9.0.0' })]);
    expect(fs.readdirSync(box.path('modules/Desk')).join()).toContain('.dsc.');
    writeResource(box, 'Ink/Thing', { get: "print({ Seen: 'command' })" });
    const nested = { name: 'n', type: 'Microsoft.DSC/PowerShell', properties: { resources: [thing('Desk')] } };
    const { results } = (await get(box, box.document([thing('Desk'), thing('Ink'), nested], {}, 'site/site.json')))
      .json;
    const [desk, ink, inner] = results.map(({ result }) => result.actualState);
    expect([desk.Seen, ink.Seen, inner.result[0].properties.Seen]).toEqual(['1.0.0 1.5.0', '1.5.0', '1.0.0 1.5.0']);
    expect((await get(box, box.document([thing('Desk')]))).json.results[0].result.actualState.Seen).toBe('machine');

    const higher = box.document([thing('Desk', { requireVersion: '^9' })], {}, 'site/site.json');
    expect(await get(box, higher)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('dsc module restore --file'),
    });
    writePolicy(box, { resource: { allowPaths: [box.path('modules/**')] } });
    expect(await get(box, box.document([thing('Desk')], {}, 'site/site.json'))).toMatchObject(
      failedWith('resource.allowPaths'),
    );
  }),
);

test(
  'all that is missing, altered or stray is told at once, and a file is hashed again only when it has changed',
  sandboxed(async (box) => {
    writeLocked(box, 'site', ['A', '1.0.0'], ['B', '1.0.0'], ['C', '1.0.0']);
    const document = box.document([echo('e', 1)], {}, 'site/site.json');
    const hashed = async () => (await get(box, document, '-l', 'trace')).stderr.match(/(?<=Hashing .*)\w+\.ps[dm]1/g);
    expect(await hashed()).toHaveLength(6);
    expect(await hashed()).toBeNull();
    const file = box.path('site/dsc_modules/A/1.0.0/A.psm1');
    const { mtime } = fs.statSync(file);
    fs.writeFileSync(file, fs.readFileSync(file));
    expect(await hashed()).toEqual(['A.psm1']);

    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('1.0.0', '6.6.6'));
    fs.utimesSync(file, mtime, mtime);
    fs.rmSync(box.path('site/dsc_modules/B'), { recursive: true });
    box.module('C', '', { folder: 'site/dsc_modules/C/2.0.0', version: '2.0.0' });
    expect(await get(box, document)).toMatchObject(
      failedWith(
        /2\.0\.0 is not in the lock[^]*A 1.0.0 .* differs from its lock, in A.psm1[^]*B 1.0.0 is missing[^]*dsc module restore/,
      ),
    );
    expect(box.pwshStarts).toBe(0);
  }),
);

test(
  'a module that an earlier instance alters does not run',
  sandboxed(async (box) => {
    const edit = `Add-Content "$env:DSC_CONFIG_ROOT/dsc_modules/Ink/1.0.0/Ink.psm1" '${log('ran')}'`;
    writeLocked(
      box,
      'site',
      ['Editor', '1.0.0', { source: dscClass('Thing', { get: edit }) }],
      ['Desk', '1.0.0', { requires: { Ink: '1.0' } }],
      ['Ink', '1.0.0'],
    );
    expect(await get(box, box.document([thing('Editor'), thing('Desk')], {}, 'site/site.json'))).toMatchObject(
      failedWith('Ink 1.0.0 .* differs'),
    );
    expect(readLog(box)).toEqual([]);
  }),
);

testUnless(process.getuid?.() !== 0, 'only root can give a file to another user')(
  "another user's lock is refused",
  sandboxed(async (box) => {
    fs.chownSync(writeLocked(box, '.'), 64001, 64001);
    expect(await get(box, box.document([echo('e', 1)]))).toMatchObject(failedWith('Cannot trust .*dsc.lock.json'));
  }),
);

const LOCK_1 = `{
  "lockVersion": 1,
  "documents": [
    "site.dsc.yaml"
  ],
  "extra": [
    "Tools"
  ],
  "external": [
    "Acme/Local"
  ],
  "modules": {
    "Tools": {
      "version": "1.2.0-beta1",
      "folder": "1.2.0.0",
      "repository": "Shelf",
      "url": "https://feed.example.com/index.json",
      "hash": "sha256:${'ab'.repeat(32)}",
      "requires": {
        "Ink": "[1.0, )"
      },
      "types": [
        "Other/Tool"
      ]
    }
  }
}
`;

const parse = (text: string | Buffer) => parseLock({ path: 'dsc.lock.json', bytes: Buffer.from(text) });

test('a lock of format 1 opens whole, however git or an editor has saved it', async () => {
  for (const saved of [LOCK_1, `\ufeff${LOCK_1.replaceAll('\n', '\r\n')}`, Buffer.from(`\ufeff${LOCK_1}`, 'utf16le')]) {
    expect(formatLock(await parse(saved))).toBe(LOCK_1);
  }
});

test.each([
  ['"lockVersion": 1', '"lockVersion": 2', 'needs a later dsc-bridge'],
  ['"Tools": {', '"../Tools": {', 'is not the name of a module'],
  ['"1.2.0.0"', '"../.."', 'must be a version'],
  ['sha256:ab', 'sha256:', 'dsc.lock.json:18'],
  ['  "extra"', '<<<<<<< HEAD\n  "extra"', 'dsc.lock.json:6'],
])('a lock with %s as %s is refused', async (before, after, message) => {
  await expect(parse(LOCK_1.replace(before, after))).rejects.toThrow(message);
});

test(
  'known hashes of format 1 are used, and any other file in their place is not',
  sandboxed(async (box) => {
    writeLocked(box, 'site', ['A', '1.0.0']);
    const root = box.path('site/dsc_modules');
    const file = box.path('site/dsc_modules/A/1.0.0/A.psm1');
    const document = box.document([echo('e', 1)], {}, 'site/site.json');
    const files = { [file.slice(root.length)]: [takeFingerprint(file), 'ab'.repeat(32)] };
    const kept = `${DSC_FOLDER}/kept-hashes/${sha256(root)}.json`;
    box.write(kept, { version: 1, files }, 0o600);
    expect(await get(box, document)).toMatchObject(failedWith('differs from its lock'));
    for (const other of [{ version: 2, files }, '{"version":1,"fi']) {
      box.write(kept, other, 0o600);
      expect((await get(box, document)).code).toBe(0);
    }
  }),
);
