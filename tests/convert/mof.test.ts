import path from 'node:path';
import { dsc } from '../cli/in-process';
import { copyManifests } from '../support/manifests';
import { sandboxed } from '../support/sandbox';
import { convertText, mofCredential, mofInstance, plantGarden, reference } from './support';

const WINDOWS = 'PSDesiredStateConfiguration';

test(
  'every kind of value carries over, with no module',
  sandboxed(async (box) => {
    const mof = String.raw`/*
@TargetNode='plot'
*/
#pragma namespace("x")
class Passed : Over { [Key] String Name; };
instance of GRD_Row as $Row1 { Length = 0x10; Crop = NULL; };
instance of MSFT_KeyValuePair as $pair { Key = "when"; Value = "20240131080000.000000+000"; };
${mofInstance(
  "[Bed]Ann's",
  String.raw`Sign = "[a] \"b\" " "\\c\x41\n"; Short = "[x]"; Spaced = " [y]"; Seeds = 18446744073709551615; Low = -9223372036854775808;
   Half = 0.5; Whole = 2.0; Large = 1E+20.0; Bits = 101b; Letter = 'x'; Covered = FALSE; Nothing = NULL; Crops = {"a", "b"}; None = {};
   Sown = "20240131080000.250000-330"; Rows = {$ROW1}; Notes = {$pair}; Inline = instance of GRD_Row { Length = 1; };
   SourceInfo = "a.ps1::1::1::Bed"; ConfigurationName = "Plot"; DependsOn = {"[bed]OTHER"};`,
)}
${mofInstance('[Bed]Other', '', 'Garden', '2.12.0.0')}
instance of OMI_ConfigurationDocument { Version = "2.0.0"; Name = "Plot"; };`;
    const run = await convertText(box, 'a.mof', mof);
    expect(run.json.metadata).toEqual({ name: 'Plot' });
    expect(run.named["Ann's"]).toEqual({
      name: "Ann's",
      type: 'Garden/Bed',
      requireVersion: '=1.2.0',
      dependsOn: [reference('Garden/Bed', 'Other')],
      properties: {
        ...{ Sign: `[concat('[a] "b" \\cA\n', '')]`, Short: '[[x]', Spaced: "[concat(' [y]', '')]" },
        ...{ Seeds: 2 ** 64, Low: -(2 ** 63), Half: 0.5, Whole: 2, Large: 1e20, Bits: 5, Letter: 'x', Covered: false },
        ...{ Crops: ['a', 'b'], None: [], Sown: '2024-01-31T08:00:00.25-05:30', Rows: [{ Length: 16 }] },
        ...{ Notes: { when: '20240131080000.000000+000' }, Inline: { Length: 1 } },
      },
    });
    expect(run.stdout).toMatch(/18446744073709551615,[^]*-9223372036854775808,[^]*"Whole": 2\.0/);
    expect(run.named.Other.requireVersion).toBe('=2.12.0');
    expect(run.stderr).toMatch(
      /^plot: 2 instances, 0 ready[^]*Garden is not installed[^]*dsc module install Garden --version 1\.2\.0/,
    );
    expect((await convertText(box, 'a.mof', mof, '--no-pins')).stdout).not.toContain('requireVersion');
  }),
);

test.each([
  ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Windows-1252 with CR', (text) => Buffer.from(text.replaceAll('\n', '\r'), 'latin1')],
])(
  'a MOF in %s gives the same bytes',
  sandboxed(async (box, _, encode) => {
    const mof = mofInstance('[Bed]café', 'Sign = "one\ntwo";');
    const plain = await convertText(box, 'a.mof', mof);
    expect(plain.named.café.properties.Sign).toBe('one\ntwo');
    expect((await convertText(box, 'a.mof', encode(mof))).stdout).toBe(plain.stdout);
  }),
);

test(
  'an installed schema settles what a MOF leaves in doubt',
  sandboxed(async (box) => {
    plantGarden(box);
    const stamp = '20240131080000.000000+000';
    const run = await convertText(
      box,
      'a.mof',
      mofInstance('[Bed]a', `Name = "${stamp}"; Sown = "${stamp}"; Notes = {}; Crops = {};`),
    );
    expect(run.named.a.properties).toEqual({ Name: stamp, Sown: '2024-01-31T08:00:00Z', Notes: {}, Crops: [] });
    expect(run.stderr).toContain('1 instance, all ready to run here');
  }),
);

test(
  'members of composites are named for them, and a dependency that leads nowhere stays',
  sandboxed(async (box) => {
    const mof = [
      mofInstance('[Bed]a::[Plot]North'),
      mofInstance('[Bed]b::[Strip]s::[Plot]North'),
      mofInstance('[Bed]a::[Field]North'),
      mofInstance('[Bed][V-1]', 'DependsOn = {"[Plot]North"};'),
      mofInstance('[Bed]lost', 'DependsOn = {"[Bed][V-1]", "[Gate]none"};'),
      mofInstance('bare', 'DependsOn = {"bare"};'),
      'instance of Stray { A = 1; };',
    ].join('');
    const run = await convertText(box, 'a.mof', mof);
    expect(Object.keys(run.named)).toEqual(['North/a', 'North/s/b', 'North/a (2)', '[[V-1]', 'lost', 'bare']);
    expect(run.named['[[V-1]'].dependsOn).toEqual([
      reference('Garden/Bed', 'North/a'),
      reference('Garden/Bed', 'North/s/b'),
    ]);
    expect(run.named.lost.dependsOn).toEqual([reference('Garden/Bed', '[[V-1]'), reference('Garden/Gate', 'none')]);
    expect(run.named.bare.type).toBe('Garden/X_Class');
    for (const said of [
      'depends on [Gate]none, which the node does not have',
      'depends on itself',
      'was renamed',
      'The Stray in line 43 was left out',
    ]) {
      expect(run.stderr).toContain(said);
    }
  }),
);

test(
  "Windows' own resources keep their type or go to PSDscResources, and have no pin",
  sandboxed(async (box) => {
    const mof = [
      mofInstance('[File]f', 'DestinationPath = "C:\\\\a";', WINDOWS),
      mofInstance('[Registry]r', 'Key = "k"; ValueName = "";', WINDOWS.toLowerCase()),
      mofInstance('[WindowsFeature]w', 'Name = "x"; Source = "s";', WINDOWS),
      mofInstance('[WindowsOptionalFeature]o', 'Name = "x"; Ensure = "Disable";', WINDOWS),
      mofInstance('[Package]p', 'Name = "x";', WINDOWS),
      'instance of MSFT_RoleResource { ResourceID = "old"; Name = "y"; };',
    ].join('');
    const typesOf = (run) => run.json.resources.map(({ type }) => type.replace(WINDOWS, ''));
    const run = await convertText(box, 'a.mof', mof);
    const moved = (name) => `PSDscResources/${name}`;
    expect(typesOf(run)).toEqual([
      '/File',
      moved('Registry'),
      '/WindowsFeature',
      moved('WindowsOptionalFeature'),
      '/Package',
      moved('WindowsFeature'),
    ]);
    expect(run.named.o.properties.Ensure).toBe('Absent');
    expect(run.stdout).not.toContain('requireVersion');
    expect(run.stderr).toMatch(/WindowsFeature has no Source[^]*PSDscResources\/MsiPackage/);
    const kept = await convertText(box, 'a.mof', mof, '--keep-types');
    expect(typesOf(kept)).toEqual([
      '/File',
      '/Registry',
      '/WindowsFeature',
      '/WindowsOptionalFeature',
      '/Package',
      '/WindowsFeature',
    ]);
    expect(kept.named.o.properties.Ensure).toBe('Disable');
  }),
);

const SECRET_MOF = [
  mofCredential('a', 'farm\\ann', "[it's-hidden"),
  mofCredential('b', 'farm\\ann', "[it's-hidden"),
  mofCredential('c', 'ann@farm', 'another-one'),
  mofInstance('[Bed]one', `Name = "one"; Gardener = $a; Sign = "pw=[it's-hidden;";`, 'Garden', '0.9'),
  mofInstance('[Bed]two another-one', 'Name = "two"; Gardener = $b;', 'Garden', '0.9'),
  mofInstance('[Bed]three', 'Name = "three"; Gardener = $c;', 'Garden', '0.9'),
].join('');

test(
  'a password becomes a parameter wherever it stands',
  sandboxed(async (box) => {
    const run = await convertText(box, 'a.mof', SECRET_MOF, '--report', 'report.json');
    expect(run.stdout + run.stderr + box.read('report.json')).not.toMatch(/s-hidden|another-one/);
    expect(run.json.parameters).toEqual({
      annPassword: { type: 'secureString', description: 'The password of farm\\ann' },
      annPassword2: { type: 'secureString', description: 'The password of ann@farm' },
    });
    const gardener = { username: 'farm\\ann', password: "[parameters('annPassword')]" };
    expect(run.named.one.properties).toEqual({
      Name: 'one',
      Gardener: gardener,
      Sign: "[concat('pw=', parameters('annPassword'), ';')]",
    });
    expect(run.named['two password'].properties.Gardener).toEqual(gardener);
  }),
);

test(
  'a MOF runs as it is, with no pin and with its passwords kept secret',
  sandboxed(async (box) => {
    plantGarden(box);
    const run = await dsc(box, ['-l', 'trace', 'config', 'set', '-f', box.write('NODE.MOF', SECRET_MOF)]);
    expect([run.code, box.read('beds/one'), box.read('beds/three')]).toEqual([
      0,
      "pw=[it's-hidden;|[it's-hidden",
      '|another-one',
    ]);
    expect(run.stdout + run.stderr).not.toMatch(/s-hidden|another-one/);

    const faulty = await dsc(box, [
      'config',
      'test',
      '-f',
      box.write('b.mof', `\n\n${mofInstance('[Bed]a', 'Sing = "x";')}`),
    ]);
    expect(faulty.stderr).toMatch(/Did you mean 'Sign'\?\n.*b\.mof:3:1/);
  }),
);

test(
  'another engine gets the same from our import extension',
  sandboxed(async (box) => {
    const env = { DSC_RESOURCE_PATH: path.join(copyManifests(box), 'builtin') };
    const file = box.write('a.mof', mofInstance('[Log]say', 'Message = "[hello]";', WINDOWS));
    expect((await box.dsc(['config', 'get', '-f', file], { env })).json.results[0]).toMatchObject({
      name: 'say',
      result: { actualState: { Message: '[hello]' } },
    });
  }),
);

test(
  'an encrypted password is never taken for the password itself',
  sandboxed(async (box) => {
    plantGarden(box);
    const head = 'instance of OMI_ConfigurationDocument { ContentType = "PasswordEncrypted"; };';
    const file = box.write(
      'a.mof',
      mofCredential('a', 'ann', 'c2VhbGVk') + mofInstance('[Bed]a', 'Name = "a"; Gardener = $a;') + head,
    );
    const run = await dsc(box, ['config', 'set', '-f', file]);
    expect([run.code, box.exists('beds')]).toEqual([2, false]);
    expect(run.stderr).toMatch(/encrypted passwords, which must be given as parameters: annPassword/);
  }),
);

test(
  'a meta-configuration is explained, and its key is not shown',
  sandboxed(async (box) => {
    const meta = `instance of MSFT_WebDownloadManager as $m { ResourceID = "[ConfigurationRepositoryWeb]p"; ServerURL = "u"; RegistrationKey = "key-1234"; };
      instance of MSFT_DSCMetaConfiguration { ConfigurationMode = "ApplyAndAutoCorrect"; ConfigurationDownloadManagers = {$m}; };`;
    for (const run of [
      await convertText(box, 'a.meta.mof', meta),
      await dsc(box, ['config', 'set', '-f', 'a.meta.mof']),
    ]) {
      expect([run.code === 0, run.stdout]).toEqual([false, '']);
      expect(run.stderr).toMatch(/a\.meta\.mof is a meta-configuration[^]*scheduler[^]*no pull server/);
      expect(run.stderr).not.toContain('key-1234');
    }
  }),
);

test.each([
  ['instance of A {\n  Password = "hidden-1\n', 'a.mof:2:14', 'This string has no end'],
  ['instance of A {\n  Password = hidden-1;\n};', 'a.mof:2:14', 'Text goes in double quotes'],
  ['instance of A {\n  B = 1\n  C = 2;\n};', 'a.mof:2:8', "Expected ';' after the value of B"],
  ['instance of A { B = 1; b = 2; };', 'a.mof:1:24', 'b is given twice'],
  ['\n/* open', 'a.mof:2:1', 'This comment has no end'],
  [mofInstance('[A]a', 'B = $none;'), 'a.mof:6:6', 'No instance has this alias'],
  [`instance of B as $b { Self = $b; };\n${mofInstance('[A]a', 'B = $b;')}`, 'a.mof:1:1', 'holds itself'],
  ['instance of A { ResourceID = "[A]a"; };', 'a.mof:1:1', 'has no ModuleName'],
  [mofInstance('[A]a', 'DependsOn = {1};'), 'a.mof:6:2', 'must be a list of ids'],
  ['class A { [Key] String B; };', 'a.mof', 'it has no instances'],
  ['', 'a.mof', 'it is empty'],
])(
  'the fault in %j is told with its place',
  sandboxed(async (box, mof, place, cause) => {
    for (const run of [await convertText(box, 'a.mof', mof), await dsc(box, ['config', 'test', '-f', 'a.mof'])]) {
      expect([run.code, run.stdout]).toEqual([4, '']);
      for (const part of [place, cause]) expect(run.stderr).toContain(part);
      expect(run.stderr).not.toContain('hidden-1');
    }
  }),
);

test(
  'dsc says what to do with a MOF that is no .mof file, and with a script',
  sandboxed(async (box) => {
    const piped = await dsc(box, ['config', 'test', '-f', '-'], { stdin: `/*\n*/\n${mofInstance('[A]a')}` });
    expect(piped.stderr).toContain('it is a MOF. Run it as --file <name>.mof');
    const script = await dsc(box, ['config', 'test', '-f', box.write('a.ps1', 'Configuration A {}')]);
    expect(script.stderr).toContain("'dsc-bridge convert' makes documents");
  }),
);

test(
  'a plan refuses what its set would refuse, even after a planned change',
  sandboxed(async (box) => {
    const file = (name, more = '') =>
      mofInstance(`[File]${name}`, `DestinationPath = ${JSON.stringify(box.path(name))}; ${more}`, WINDOWS);
    const mof =
      file('a') + mofCredential('c', 'ann', 'tulip-77') + file('b', 'Credential = $c; DependsOn = {"[File]a"};');
    const plan = await dsc(box, ['config', 'set', '-f', box.write('a.mof', mof), '--what-if']);
    expect(plan).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('Credential is not supported') });
  }),
);
