import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { bridge, callsIn, dsc, echo, lamp, writeLamp, writePolicy } from '../cli/in-process';
import { dscClass, log, readLog } from '../support/classes';
import { testWithSshKeygen } from '../support/optional';
import { makeKey, publish, register, testWithRepositories, thing, writeLocked } from '../support/packages';
import { DSC_FOLDER, sandboxed, type Sandbox } from '../support/sandbox';

const refused = (text: string | RegExp) => ({ code: 2, stdout: '', stderr: expect.stringMatching(text) });
const config = (box: Sandbox, operation: string, file: string) => dsc(box, ['config', operation, '-f', file]);
const include = (configurationFile: string, rest = {}) => ({
  name: configurationFile,
  type: 'Microsoft.DSC/Include',
  properties: { configurationFile },
  ...rest,
});
const ALL_SIGNED = { configuration: { requireSignature: true }, resource: { requireSignature: true } };

async function sign(box: Sandbox, { key }: { key: string }, ...files: string[]) {
  expect(await bridge(box, ['sign', ...files, '--key', key])).toMatchObject({ code: 0, stderr: '' });
}

testWithRepositories(
  'a signed bundle is applied in an empty home under a policy that requires that, and one changed byte is refused',
  sandboxed(async (author) => {
    const ops = makeKey(author, 'ops@example.com');
    register(author, { name: 'Shelf' });
    publish(author, 'Ink', '1.0.0');
    publish(author, 'Desk', '1.0.0', {
      requires: { Ink: '1.0' },
      source: dscClass('Thing', { set: log('set $(Get-Ink)') }),
    });
    author.document([thing('Desk')], {}, 'site/part.json');
    await dsc(author, ['module', 'restore', '-f', author.document([include('part.json')], {}, 'site/site.json')]);
    await bridge(author, ['bundle', '-f', 'site/site.json', '--out', 'site.dsc.zip']);
    await sign(author, ops, 'site.dsc.zip');

    await sandboxed(async (box) => {
      const bytes = fs.readFileSync(author.path('site.dsc.zip'));
      const demands = { requireSignature: true, requireSbom: true };
      writePolicy(box, { configuration: demands, resource: demands, trustedSigners: { lines: [ops.line] } });
      box.write('site.dsc.zip', bytes);
      expect(await config(box, 'set', 'site.dsc.zip')).toMatchObject(refused('site.dsc.zip has no signature'));
      expect(box.exists(DSC_FOLDER)).toBe(false);

      box.write('site.dsc.zip.sig', author.read('site.dsc.zip.sig'));
      expect(await config(box, 'set', 'site.dsc.zip')).toMatchObject({ code: 0, stderr: '' });
      // This byte is part of a file's time, so the bundle is as good a zip file as before.
      bytes[10] ^= 1;
      box.write('site.dsc.zip', bytes);
      expect(await config(box, 'set', 'site.dsc.zip')).toMatchObject(refused('has changed since it was signed'));
      expect(readLog(box)).toEqual(['set 1.0.0']);
    })();
  }),
);

testWithSshKeygen(
  'all that lacks a signature is told together, before anything runs',
  sandboxed(async (box) => {
    const ops = makeKey(box, 'ops');
    writePolicy(box, { ...ALL_SIGNED, trustedSigners: { file: box.write('policy/signers', `\ufeff${ops.line}\r\n`) } });
    const manifest = writeLamp(box);
    const lock = writeLocked(box, 'site', ['Desk', '1.0.0']);
    const deep = box.document([lamp('hall', 'blue'), thing('Desk')], {}, 'site/deep.json');
    const part = box.document([include('deep.json')], {}, 'site/part.json');
    box.document([], {}, 'site/never.json');
    const site = box.document(
      [echo('e', 1), include('part.json'), include('never.json', { condition: '[false()]' })],
      {},
      'site/site.json',
    );
    const lacking = async () =>
      (await config(box, 'set', site)).stderr.match(/\S+\.json(?=(, which)? has no signature)/g);
    expect(await lacking()).toEqual([site, lock, part, deep, manifest]);
    await sign(box, ops, site, lock);
    expect(await lacking()).toEqual([part, deep, manifest]);
    expect(callsIn(box)).toEqual([]);
    await sign(box, ops, part, deep, manifest);
    expect(await config(box, 'set', site)).toMatchObject({ code: 0, stderr: '' });
    expect(await dsc(box, ['config', 'set', '-i', box.read('site/deep.json')])).toMatchObject(refused('fromInput'));
  }),
);

test(
  'validation takes an unsigned lock, unless it would start a program of it',
  sandboxed(async (box) => {
    writePolicy(box, {
      configuration: { requireSignature: true },
      trustedSigners: { lines: ['ops ssh-ed25519 AAAAC3'] },
    });
    const document = box.document([echo('e', 1)], {}, 'site/site.json');
    writeLocked(box, 'site', ['Desk', '1.0.0']);
    expect((await config(box, 'validate', document)).code).toBe(0);
    writeLocked(box, 'site', ['Desk', '1.0.0', { files: { 'a.dsc.resource.json': '{}' } }]);
    expect(await config(box, 'validate', document)).toMatchObject(refused('dsc.lock.json has no signature'));
  }),
);

testWithSshKeygen(
  'the modules that run are those that were checked, whatever happens beside the document',
  sandboxed(async (box) => {
    const ops = makeKey(box, 'ops');
    writePolicy(box, {
      resource: { requireSignature: true, allowPaths: [box.path('site/**')] },
      trustedSigners: { lines: [ops.line] },
    });
    const get = `Set-Content "$env:DSC_CONFIG_ROOT/dsc_modules/Desk/1.0.0/late.ps1" '${log('altered')}'; . "$PSScriptRoot/late.ps1"`;
    await sign(
      box,
      ops,
      writeLocked(box, 'site', [
        'Desk',
        '1.0.0',
        { source: dscClass('Thing', { get }), files: { 'late.ps1': log('signed') } },
      ]),
    );
    expect((await config(box, 'get', box.document([thing('Desk')], {}, 'site/site.json'))).code).toBe(0);
    expect(readLog(box)).toEqual(['signed']);
    expect(await bridge(box, ['verify', 'site/dsc.lock.json'])).toMatchObject({
      code: 5,
      stderr: expect.stringContaining('late.ps1'),
    });
  }),
);

testWithSshKeygen(
  'an entry names its signers or makes an exception, and an authority vouches until a key is revoked',
  sandboxed(async (box) => {
    const [ops, web, authority] = ['ops', 'web', 'authority'].map((name) => makeKey(box, name));
    execFileSync('ssh-keygen', ['-q', '-s', authority.key, '-I', 'web', '-n', 'web@corp', `${web.key}.pub`]);
    const policy = {
      configuration: {
        requireSignature: true,
        allowPaths: [
          box.path('site/**'),
          { path: box.path('site/web/*'), signedBy: 'web@corp' },
          { path: box.path('site/free/*'), requireSignature: false },
        ],
      },
      resource: { requireSignature: true, allowTypes: ['*', { type: 'Home/*', requireSignature: false }] },
      trustedSigners: { lines: [ops.line, `*@corp cert-authority ${authority.open}`] },
    };
    writePolicy(box, policy);
    writeLamp(box);
    box.module('Own', dscClass('Thing'));
    expect((await config(box, 'get', box.document([lamp('hall', 'red')], {}, 'site/free/a.json'))).code).toBe(0);
    expect(await config(box, 'get', box.document([thing('Own')], {}, 'site/free/a.json'))).toMatchObject(
      refused('no signed lock or bundle covers'),
    );

    const document = box.document([echo('e', 1)], {}, 'site/web/a.json');
    await sign(box, ops, document);
    expect(await config(box, 'get', document)).toMatchObject(refused('signed by ops, and not by web@corp'));
    await sign(box, web, document);
    expect(await config(box, 'get', document)).toMatchObject(refused('no trusted signer'));
    await sign(box, { key: `${web.key}-cert.pub` }, document);
    expect(await config(box, 'get', document)).toMatchObject({ code: 0, stderr: '' });
    writePolicy(box, {
      ...policy,
      trustedSigners: { ...policy.trustedSigners, revocationFile: box.write('policy/revoked', web.open) },
    });
    expect(await config(box, 'get', document)).toMatchObject(refused('revoked'));
  }),
);

testWithSshKeygen(
  "a signature is OpenSSH's own, and no program on the caller's PATH can vouch for one",
  sandboxed(async (box) => {
    const ops = makeKey(box, 'ops');
    const document = box.document([echo('e', 1)]);
    const verify = () => bridge(box, ['verify', document, '--allowed-signers', box.write('signers', ops.line)]);
    execFileSync('ssh-keygen', ['-q', '-Y', 'sign', '-n', 'git', '-f', ops.key, document]);
    expect(await verify()).toMatchObject({ code: 5, stderr: expect.stringContaining('another namespace') });
    fs.rmSync(`${document}.sig`);
    execFileSync('ssh-keygen', ['-q', '-Y', 'sign', '-n', 'dsc', '-f', ops.key, document]);
    expect(await verify()).toMatchObject({ code: 0, stdout: 'document.json is signed by ops\n' });

    box.document([echo('e', 2)]);
    box.program('bin/ssh-keygen', "print('ops')");
    writePolicy(box, { ...ALL_SIGNED, trustedSigners: { lines: [ops.line] } });
    expect(await config(box, 'get', document)).toMatchObject(refused('has changed since it was signed'));
  }),
);

test(
  'a bill of materials must list a document as it is now',
  sandboxed(async (box) => {
    writePolicy(box, { configuration: { requireSbom: true } });
    box.document([echo('e', 1)], {}, 'part.json');
    const document = box.document([include('part.json')]);
    expect(await config(box, 'get', document)).toMatchObject(refused('has no bill of materials'));
    await bridge(box, ['sbom', '--file', document]);
    expect((await config(box, 'get', document)).code).toBe(0);
    box.document([echo('e', 2)], {}, 'part.json');
    expect(await config(box, 'get', document)).toMatchObject(refused('part.json is not listed'));
  }),
);
