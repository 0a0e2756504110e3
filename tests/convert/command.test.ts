import fs from 'node:fs';
import { bridge, dsc } from '../cli/in-process';
import { IS_WINDOWS, testUnlessWine } from '../support/platform';
import { PWSH } from '../support/pwsh';
import { sandboxed } from '../support/sandbox';
import { convert, mofCredential, mofInstance, plantGarden } from './support';

const forNode = (node: string, body = mofInstance('[Bed]a', 'Name = "a";')) => `/*\n@TargetNode='${node}'\n*/\n${body}`;
const list = (box, folder) =>
  fs
    .readdirSync(box.path(folder))
    .filter((name) => name !== 'starts')
    .sort();

test(
  'each node gets a file, and nothing is overwritten without --force',
  sandboxed(async (box) => {
    box.write('mofs/one.mof', forNode('web1'));
    box.write('mofs/two.mof', forNode('../CON'));
    box.write('mofs/web1.meta.mof', 'instance of MSFT_DSCMetaConfiguration { RefreshMode = "Push"; };');
    expect(await convert(box, 'mofs', '--out', 'out')).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('meta-configuration'),
    });
    expect(list(box, 'out')).toEqual(['_._CON.dsc.yaml', 'web1.dsc.yaml']);
    const written = box.read('out/web1.dsc.yaml');

    fs.rmSync(box.path('out/_._CON.dsc.yaml'));
    box.write('out/web1.dsc.yaml', 'mine');
    const refused = await convert(box, 'mofs/*.mof', '--out', 'out');
    expect([refused.code, list(box, 'out'), box.read('out/web1.dsc.yaml')]).toEqual([2, ['web1.dsc.yaml'], 'mine']);
    expect(refused.stderr).toContain('Add --force');
    await convert(box, 'mofs', '--out', 'out', '--force', '--node', 'WEB1');
    expect([list(box, 'out'), box.read('out/web1.dsc.yaml')]).toEqual([['web1.dsc.yaml'], written]);
  }),
);

test(
  'MOFs for one node name go by the names of their files',
  sandboxed(async (box) => {
    for (const name of ['web', 'sql']) box.write(`${name}.mof`, forNode('localhost'));
    await convert(box, 'web.mof', 'sql.mof', '--out', 'out', '-o', 'json');
    expect(list(box, 'out')).toEqual(['sql.dsc.json', 'web.dsc.json']);
  }),
);

test.each([
  [['a.mof', 'b.mof', '--stdout'], 1, 'choose it with --node. There are alpha, beta'],
  [['a.mof', '--node', 'alpah'], 1, "Did you mean 'alpha'?"],
  [['a.mof', 'again/a.mof'], 1, 'Two documents for the node a'],
  [['a.mof', '--certificate', 'x.pfx'], 1, '--certificate needs --secrets-out'],
  [['a.mof', '--parameter', 'a=b'], 1, '--parameter is for a script'],
  [['a.mof', '--report', 'a.mof', '--force'], 2, 'it is being converted'],
  [['a.mof', '--out', 'b.mof'], 2, 'Cannot write'],
  [['a.mof', 'none.mof'], 4, 'there is no such file'],
  [['home'], 4, 'the folder has no MOF'],
  [['document.json'], 4, 'a DSC v3 document already'],
])(
  'convert %j is refused, and writes nothing',
  sandboxed(async (box, args, code, message) => {
    box.write('a.mof', forNode('alpha'));
    box.write('again/a.mof', forNode('alpha'));
    box.write('b.mof', forNode('beta'));
    box.document([]);
    const before = list(box, '.');
    expect(await convert(box, ...args)).toMatchObject({ code, stdout: '', stderr: expect.stringContaining(message) });
    expect([list(box, '.'), box.read('a.mof')]).toEqual([before, forNode('alpha')]);
  }),
);

test(
  'the report of version 1 says of each instance whether it will run here',
  sandboxed(async (box) => {
    plantGarden(box);
    const mof = [
      mofCredential('c', 'ann', 'tulip-77'),
      mofInstance('[Bed]good', 'Name = "a"; Gardener = $c;'),
      mofInstance('[Bed]old', 'Name = "b";', 'Garden', '1.1'),
      mofInstance('[Bed]wrong', 'Name = "c"; Seeds = -1;'),
      mofInstance('[Pond]other'),
    ];
    const source = box.write('plot.mof', mof.join(''));
    const run = await convert(box, 'plot.mof', '--report', 'report.json');
    const report = JSON.parse(box.read('report.json'));
    const instance = (name, type, line, reason, advice) => ({
      ...{
        name,
        type: `Garden/${type}`,
        source: { id: `[${type}]${name}`, file: source, line },
        willRun: !reason,
        notes: [],
      },
      ...{
        reason: reason ? expect.stringContaining(reason) : null,
        advice: advice ? expect.stringContaining(advice) : null,
      },
    });
    expect(report).toEqual({
      version: 1,
      sources: [{ file: source, kind: 'mof', notes: [] }],
      documents: [
        {
          ...{ node: 'plot', source, file: box.path('plot.dsc.yaml'), parametersFile: null },
          parameters: [{ name: 'annPassword', type: 'secureString', description: 'The password of ann' }],
          notes: [expect.stringContaining('--secrets-out')],
          instances: [
            instance('good', 'Bed', 6),
            instance('old', 'Bed', 13, 'Found: 1.2.0', 'Convert with --no-pins'),
            instance('wrong', 'Bed', 20, "'Seeds' of Garden/Bed must be", 'Correct the document'),
            instance('other', 'Pond', 27, 'Garden/Pond', 'Correct its type'),
          ],
        },
      ],
    });
    expect(run.stderr).toMatch(
      /^plot: 4 instances, 1 ready to run here, in plot\.dsc\.yaml\n {2}Ready:.*\n {4}good \(Garden\/Bed\)\n/,
    );
    expect((await convert(box, 'plot.mof', '--force', '--report')).json).toEqual(report);
  }),
);

test(
  'a WinGet file gets its report, with what its move changes',
  sandboxed(async (box) => {
    box.write(
      'desk.dsc.yaml',
      '# Mine\nproperties:\n  configurationVersion: 0.2.0\n  resources:\n  - { resource: Desk/Note, id: a, settings: { Text: "${WinGetConfigRoot}" } }',
    );
    expect((await convert(box, 'desk.dsc.yaml', '--force')).stderr).toContain('it is being converted');
    const run = await convert(box, 'desk.dsc.yaml', '--out', 'out');
    expect(box.read('out/desk.dsc.yaml')).toContain(`Text: "[envvar('DSC_CONFIG_ROOT')]"`);
    expect(run.stderr).toMatch(/Desk is not installed[^]*now the document's own folder[^]*comments were left out/);
  }),
);

test(
  '--secrets-out writes a private parameter file that the document runs with',
  sandboxed(async (box) => {
    plantGarden(box);
    box.write('plot.mof', mofCredential('c', 'ann', '[tulip-77') + mofInstance('[Bed]a', 'Name = "a"; Gardener = $c;'));
    box.write('secrets.yaml', 'old');
    await convert(box, 'plot.mof', '--secrets-out', 'secrets.yaml', '--force');
    expect(IS_WINDOWS || (fs.statSync(box.path('secrets.yaml')).mode & 0o777) === 0o600).toBe(true);
    await dsc(box, ['config', '--parameters-file', 'secrets.yaml', 'set', '-f', 'plot.dsc.yaml']);
    expect(box.read('beds/a')).toBe('|[tulip-77');
  }),
);

const SEAL = `
using namespace System.Security.Cryptography
foreach ($name in 'other', 'node') {
  $key = [RSA]::Create(2048)
  $request = [X509Certificates.CertificateRequest]::new("CN=$name", $key, 'SHA256', [RSASignaturePadding]::Pkcs1)
  $certificate = $request.CreateSelfSigned([DateTimeOffset]::Now.AddDays(-9), [DateTimeOffset]::Now.AddDays(-1))
  [IO.File]::WriteAllBytes("$name.pfx", $certificate.Export('Pfx', 'open-up'))
}
[IO.File]::WriteAllText('node.pem', $certificate.ExportCertificatePem() + "\`n" + $key.ExportPkcs8PrivateKeyPem())
[IO.File]::WriteAllText('node.cer', $certificate.ExportCertificatePem())
$message = [Pkcs.EnvelopedCms]::new([Pkcs.ContentInfo]::new([Text.Encoding]::UTF8.GetBytes('túlip-77')))
$message.Encrypt([Pkcs.CmsRecipient]::new($certificate))
[IO.File]::WriteAllText('cms', "-----BEGIN CMS-----\`n$([Convert]::ToBase64String($message.Encode(), 'InsertLineBreaks'))\`n-----END CMS-----")
$old = $key.Encrypt([Text.Encoding]::Unicode.GetBytes('daisy-88'), [RSAEncryptionPadding]::Pkcs1)
[Array]::Reverse($old)
[IO.File]::WriteAllText('old', [Convert]::ToBase64String($old))`;

testUnlessWine('Wine cannot make a certificate')(
  'a certificate opens encrypted passwords, into the parameter file alone',
  sandboxed(async (box) => {
    expect(await box.run(PWSH, ['-NoProfile', '-File', box.write('seal.ps1', SEAL)])).toMatchObject({
      code: 0,
      stderr: '',
    });
    const credentials = mofCredential('a', 'ann', box.read('cms')) + mofCredential('b', 'bob', box.read('old'));
    const head = 'instance of OMI_ConfigurationDocument { ContentType = "PasswordEncrypted"; };';
    box.write('plot.mof', credentials + mofInstance('[Bed]a', 'Gardener = $a; PsDscRunAsCredential = $b;') + head);
    const open = (certificate, password = 'open-up') =>
      bridge(
        box,
        [
          '-l',
          'trace',
          'convert',
          'plot.mof',
          '--stdout',
          '--force',
          '--certificate',
          certificate,
          '--secrets-out',
          's.json',
        ],
        {
          env: { DSC_CERTIFICATE_PASSWORD: password },
        },
      );

    expect((await convert(box, 'plot.mof', '--secrets-out', 's.json')).stderr).toContain('needs --certificate');
    expect((await open('other.pfx')).stderr).toContain('other.pfx does not open annPassword');
    expect((await open('node.pfx', 'wrong')).stderr).toContain('DSC_CERTIFICATE_PASSWORD');
    expect((await open('node.cer')).stderr).toContain('no private key');
    expect(box.exists('s.json')).toBe(false);
    const sealed = (await convert(box, 'plot.mof', '--stdout')).stdout;
    for (const certificate of ['node.pfx', 'node.pem']) {
      const run = await open(certificate);
      expect(JSON.parse(box.read('s.json'))).toEqual({
        parameters: { annPassword: 'túlip-77', bobPassword: 'daisy-88' },
      });
      expect(run.stdout).toBe(sealed);
      expect(run.stdout + run.stderr).not.toMatch(/lip-77|daisy|BEGIN CMS/);
    }
  }),
);
