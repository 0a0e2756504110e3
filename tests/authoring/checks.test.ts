import { applyChanges, checkModules, generateManifests, planFiles, toSarif } from '../../src/authoring';
import { dscClass } from '../support/classes';
import { useModules } from '../support/modules';

const { box, open, session } = useModules();

let written = 0;
const install = (source, psd1 = '') => box.module('M', source, { folder: `subjects/${++written}`, psd1 });
const check = (folder) => checkModules(box.context(), open(), [folder]);
/** Each finding but those about help, as `severity rule line`. */
const brief = async (folder) =>
  (await check(folder))
    .filter(({ rule }) => rule !== 'missing-help')
    .map(({ severity, rule, position }) => `${severity} ${rule} ${position.line}`);
const having = (declaration) => dscClass('T', { has: [declaration] });
const doing = (more) => dscClass('T', { more });

test.each([
  [
    'a sound class',
    doing('static [T[]] Export([T] $like) { return @() } hidden [T] Get([int] $depth) { return $this }'),
    [],
  ],
  [
    'a file that breaks off, and nothing else about it',
    dscClass('T').replace(/\[T\] Get[^]*/, ''),
    ['error parse-error 1'],
  ],
  ['no class', '', ['error no-resources 1']],
  ['no key', dscClass('T').replace('Key', ''), ['error no-key 1']],
  ['no Set', dscClass('T').replace('Set(', 'Put('), ['error missing-method 1']],
  ['a Set with a parameter', dscClass('T').replace('Set(', 'Set($x'), ['error method-shape 5']],
  ['a Get of another type', dscClass('T').replace('[T] Get', '[string] Get'), ['error method-shape 3']],
  [
    'a static Test of no known shape',
    doing('static [bool] Test([T] $i) { return $true }'),
    ['warning ignored-method 6'],
  ],
  ['an Export on the instance', doing('[T[]] Export() { return @() }'), ['warning export-not-portable 6']],
  [
    'an Export that takes a hashtable',
    doing('static [T[]] Export([hashtable] $f) { return @() }'),
    ['warning export-not-portable 6'],
  ],
  [
    'an inherited Export, once',
    `${doing('static [T[]] Export() { return @() }')}[DscResource()] class U : T { }`,
    ['warning export-not-portable 6'],
  ],
  ['an optional bool', having('[bool] $On'), ['warning ambiguous-unset 3']],
  ['an optional enum', `${having('[E] $E')}enum E { A }`, ['warning ambiguous-unset 3']],
  ['an enum from 1', `${having('[E] $E')}enum E { A = 1 }`, []],
  ['a nullable', having('[Nullable[bool]] $On'), []],
  ['a computed default', having('[datetime] $When = (Get-Date)'), []],
  ['a plain password', having('[string] $AdminPassword'), ['warning plain-password 3']],
  ["a password's file", having('[string] $PasswordFile'), []],
  ['a secure password', having('[securestring] $Password'), []],
  ['a pattern of .NET alone', having("[ValidatePattern('(?>a)')] [string] $P"), ['warning pattern-not-portable 3']],
  ['an unknown type', having('[Nowhere] $P'), ['warning unresolved-type 3']],
])('%s', async (_name, source, findings) => {
  expect(await brief(install(source))).toEqual(findings);
});

test('classes and the list of exports that do not match', async () => {
  expect(await brief(install(dscClass('T'), "DscResourcesToExport = @(\n'Gone')"))).toEqual([
    'warning not-exported 1',
    'warning stale-export 6',
  ]);
  expect(await brief(install(dscClass('T'), 'DscResourcesToExport = @()'))).toEqual(['warning not-exported 1']);
});

test('missing help, for the class and for each property', async () => {
  expect((await check(install(dscClass('T')))).map(({ message }) => message)).toEqual([
    'The resource T has no description.',
    'The property Id has no description.',
  ]);
  expect(await check(install(`# .SYNOPSIS\n# It.\n# .PARAMETER Id\n# Its name.\n${dscClass('T')}`))).toEqual([]);
});

test('shipped manifests that are stale, orphaned, lacking or unloadable', async () => {
  const folder = install(dscClass('Kept') + dscClass('Changed') + dscClass('Dropped'));
  applyChanges(await planFiles(await generateManifests(box.context(), { modules: open(), session }, [folder])));
  expect(await brief(folder)).toEqual([]);
  box.module('M', dscClass('Kept') + dscClass('Changed', { has: ['[string] $New'] }) + dscClass('Added'), {
    folder: `subjects/${written}`,
  });
  box.write(`subjects/${written}/z.dsc.manifests.json`, '{ "adaptedResources": 1 }');
  expect((await check(folder)).filter(({ rule }) => rule === 'stale-manifest').map(({ message }) => message)).toEqual(
    [
      'Changed is stale: it lacks the property New',
      'Dropped is stale: the module has no such',
      'none for Added',
      'No engine can load',
    ].map((text) => expect.stringContaining(text)),
  );
});

test('the most harmful comes first', async () => {
  const has = ['[int] $Port', '[string] $Password', '[Ensure] $Ensure'];
  const folder = install(`enum Ensure { Absent; Present }\n${dscClass('T', { has })}`, "RequiredModules = 'Other'");
  expect(await brief(folder)).toEqual(
    ['removes-by-default 6', 'plain-password 5', 'missing-module 5', 'ambiguous-unset 4'].map(
      (each) => `warning ${each}`,
    ),
  );
});

test('a constructor gives a property its default', async () => {
  const source = dscClass('T', { has: ['[Ensure] $Ensure'], more: "T() { $this.Ensure = 'Present' }" });
  expect(await brief(install(`enum Ensure { Absent; Present }\n${source}`))).toEqual([]);
});

test('a property of a MOF that a function does not declare', async () => {
  const folder = install('');
  const base = `subjects/${written}/DSCResources/F/F`;
  box.write(
    `${base}.schema.mof`,
    'class F : OMI_BaseResource {\n[Key] String Id;\n[Write] String Tone;\n[Read] String Age; };',
  );
  box.write(
    `${base}.psm1`,
    'function Get-TargetResource($Id) {} function Test-TargetResource($Id) {} function Set-TargetResource($id, $tone) {}',
  );
  expect((await check(folder))[0]).toMatchObject({
    rule: 'undeclared-parameter',
    message: 'Test-TargetResource of F has no parameter Tone.',
    position: { line: 3 },
  });
  expect(await brief(folder)).toHaveLength(1);
});

test('SARIF has what GitHub requires', async () => {
  const [{ tool, results }] = (toSarif(await check(install('')), box.root) as never as { runs }).runs;
  const text = { text: expect.any(String) };
  for (const rule of tool.driver.rules) {
    expect(rule).toEqual({ id: expect.any(String), shortDescription: text, fullDescription: text, help: text });
  }
  expect(results[0].locations[0].physicalLocation.region).toEqual({
    startLine: 1,
    startColumn: 1,
    endLine: 1,
    endColumn: 2,
  });
  expect(Object.values(results[0].partialFingerprints)).toEqual([expect.stringMatching(/^[\da-f]{64}$/)]);
});
