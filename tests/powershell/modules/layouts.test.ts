import fs from 'node:fs';
import { delimiter } from 'node:path';
import { dscClass, log, readLog } from '../../support/classes';
import { namesOf, useModules } from '../../support/modules';
import { testWithLinks } from '../../support/optional';

const { box, open, read } = useModules();

const find = (type, requirement?, env = {}) => open().find(box.context({ env }), type, requirement);
const manifest = (folder, entries) =>
  box.write(`modules/${folder}/${folder.split('/')[0]}.psd1`, `@{ ModuleVersion = '1.0'; ${entries} }`);
const prerelease = (label) => `PrivateData = @{ PSData = @{ Prerelease = '${label}' } }`;

describe('versions', () => {
  beforeAll(() => {
    const install = (root, version, source, psd1 = '') =>
      box.module('Many', source, { folder: `${root}/Many/${version}`, version, psd1 });
    install('modules', '1.9', dscClass('Thing') + dscClass('Retired'));
    install('modules', '1.10.0.9', dscClass('Thing'));
    install('modules', '1.10.0.10', dscClass('Thing'));
    install('modules', '2.0.0', dscClass('Thing'), prerelease('-rc1'));
    box.module('many', dscClass('Thing'), { folder: 'second/many', version: '2.0.0' });
  });

  test.each([
    [undefined, '2.0.0-rc1'],
    ['^1', '1.10.0+10'],
    ['=1.10.0+9', '1.10.0+9'],
    ['=1.9.0', '1.9.0'],
    ['>=3', undefined],
  ])('the requirement %s gives %s', async (requirement, version) => {
    expect((await find('MANY/thing', requirement))?.module.version).toBe(version);
  });

  test('the highest is listed, from whichever folder of the path', async () => {
    const context = box.context({ env: { PSModulePath: box.path('modules') + delimiter + box.path('second') } });
    const listed = (await open().list(context)).filter(({ name }) => /many/i.test(name));
    expect(listed.map(({ path }) => path)).toEqual([box.path('second/many/many.psd1')]);
    expect(await open().locate(context, 'Many')).toBe(listed[0].path);
  });

  test('a resource that the highest lacks is found in an older one', async () => {
    expect((await find('Many/Retired')).module.version).toBe('1.9.0');
  });

  test('a folder that disagrees with its manifest is passed over, with a warning', async () => {
    for (const [folder, version] of [
      ['1.0.0', '1.0.0'],
      ['2.0', '2.0.0'],
      ['3.0.0', '9.0.0'],
    ])
      box.module('Moved', dscClass('Thing'), { folder: `moved/Moved/${folder}`, version });
    const env = { PSModulePath: box.path('moved') };
    expect((await find('Moved/Thing', undefined, env)).module.version).toBe('1.0.0');
    expect(box.traces.join()).toContain('ModuleVersion is 9.0.0 but its folder is named 3.0.0');
    const listed = await open().list(box.context({ env }));
    expect(listed.map(({ version, resources, problems }) => [version, resources.length, problems[0]?.rule])).toEqual([
      ['9.0.0', 0, 'wrong-folder'],
      ['2.0.0', 0, 'wrong-folder'],
      ['1.0.0', 1, undefined],
    ]);
  });

  test('an older version never stands in for one that cannot be read', async () => {
    box.module('Hurt', dscClass('Thing'), { folder: 'modules/Hurt/1.0.0' });
    box.write('modules/Hurt/2.0.0/Hurt.psd1', "@{\n ModuleVersion = '2.0.0'\n RootModule = 'Hurt");
    expect(await find('Hurt/Thing')).toBeUndefined();
    expect(box.traces.join()).toMatch(/warn: .*Hurt\.psd1:3:15/s);
  });
});

test('nested modules are followed by file, folder and manifest, and a cycle ends', async () => {
  manifest(
    'Nest',
    String.raw`NestedModules = '.\a\One.psm1', 'Two', @{ ModuleName = 'b/Three.psd1'; ModuleVersion = '1.0' }, 'x.dll'`,
  );
  box.write('modules/Nest/a/One.psm1', dscClass('One'));
  box.write('modules/Nest/Two/Two.psm1', dscClass('Two'));
  box.write(
    'modules/Nest/b/Three.psd1',
    "@{ ModuleVersion = '1.0'; RootModule = 'Three'; NestedModules = '../Nest.psd1' }",
  );
  box.write('modules/Nest/b/Three.psm1', dscClass('Three'));
  const { module } = await find('Nest/Three');
  expect([namesOf(module.resources), module.problems]).toEqual([['One', 'Two', 'Three'], []]);
});

test('`using module` is followed by name, version, folder and file, and each file keeps its own types', async () => {
  const ground = (version) =>
    `using module ./Deep.psm1\nenum Kind { V${version} }\nclass Ground : Deep { [DscProperty()] [Kind] $Theirs }`;
  for (const version of [1, 2]) {
    box.module('Ground', ground(version), { folder: `modules/Ground/${version}.0`, version: `${version}.0` });
    box.write(`modules/Ground/${version}.0/Deep.psm1`, dscClass('Deep'));
  }
  box.module('Kit', 'class Tool { [int] $Size }', { folder: 'modules/User/Parts/Kit/3.0', version: '3.0' });
  box.module(
    'User',
    `#Requires -Version 7\n<# c #> using module @{ ModuleName = 'ground'; RequiredVersion = '1.0' }; using module '.\\Parts\\Kit'
     using assembly ./absent.dll
     enum Kind { Own }
     [DscResource()] class Thing : Ground { [DscProperty()] [Kind] $Mine; [DscProperty()] [Kit.Tool] $Tool }`,
  );
  const { module, resource } = await find('User/Thing');
  expect([namesOf(module.resources), module.problems]).toEqual([['Thing'], []]);
  const members = ({ type }) => namesOf(resource.enums[type.name]?.members ?? resource.classes[type.name].properties);
  expect(resource.properties.slice(1).map(members)).toEqual([['V1'], ['Own'], ['Size']]);
});

test('a start-up script may declare the types', async () => {
  box.module('Early', dscClass('Thing', { has: ['[Tone] $Tone'] }), { psd1: "ScriptsToProcess = 'types.ps1'" });
  box.write('modules/Early/types.ps1', 'enum Tone { Soft }');
  expect(Object.keys((await find('Early/Thing')).resource.enums)).toEqual(['Tone']);
});

test('a manifest may depend on the edition and on variables', async () => {
  manifest(
    'Fickle',
    "RootModule = if ($PSEdition -ne 'Core') { 'None.psm1' } elseif ($env:PICK) { Join-Path $PSScriptRoot B.psm1 } else { 'A.psm1' }",
  );
  for (const name of ['A', 'B']) box.write(`modules/Fickle/${name}.psm1`, dscClass(name));
  const found = async (env) => namesOf((await open().read(box.context({ env }), 'modules/Fickle')).resources);
  expect([await found({}), await found({ PICK: '1' }), await found({})]).toEqual([['A'], ['B'], ['A']]);
});

test.each([
  ["'two'", ['Two'], []],
  ["'T*', 'Gone'", ['Two'], ['Gone']],
  ["'?n?', '[x-z]*'", ['One'], ['[x-z]*']],
  ['@()', ['One', 'Two'], []],
])('DscResourcesToExport = %s', async (list, listed, stale) => {
  const module = await read(dscClass('One') + dscClass('Two'), `DscResourcesToExport = ${list}`);
  expect([namesOf(module.resources), namesOf(module.staleExports)]).toEqual([listed, stale]);
});

test('a class that is not exported is found when it is named', async () => {
  box.module('Shy', dscClass('One') + dscClass('Two'), { psd1: "DscResourcesToExport = 'One'" });
  expect((await find('Shy/Two')).resource.name).toBe('Two');
});

test.each([
  ['UTF-16 LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le'), 'Größe'],
  ['UTF-16 BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(), 'Größe'],
  ['UTF-8 with a mark and lone CRs', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r')}`), 'Größe'],
  ['Windows-1252', (text) => Buffer.from(text.replace('ß', '\x92').replace('$true', "'it\x92s'"), 'latin1'), 'Grö’e'],
])('files in %s', async (name, encode, description) => {
  box.write(
    `encoded/${name}/M.psd1`,
    encode("@{\nModuleVersion = '1.0'\nRootModule = 'M.psm1'\nDescription = 'Größe'\n}"),
  );
  box.write(`encoded/${name}/M.psm1`, encode(`\n# Größe\n${dscClass('Thing', { test: 'return $true' })}`));
  const module = await open().read(box.context(), `encoded/${name}`);
  expect(module).toMatchObject({ description, problems: [], resources: [{ description, position: { line: 3 } }] });
});

test('a module in a folder with an awkward name', async () => {
  const root = "[a] $b 'c' {d}";
  box.module('Plain', dscClass('Thing'), { folder: `${root}/Plain` });
  const listed = await open().list(box.context({ env: { PSModulePath: box.path(root) } }));
  expect(listed.map(({ path }) => path)).toEqual([box.path(root, 'Plain/Plain.psd1')]);
});

testWithLinks('a linked module, beside a link that leads nowhere', async () => {
  const root = '[linked] $b';
  box.link(`${root}/Linked`, box.module('Linked', dscClass('Thing'), { folder: 'away' }));
  fs.symlinkSync('nowhere', box.path(root, 'Dangling'));
  const listed = await open().list(box.context({ env: { PSModulePath: box.path(root) } }));
  expect(listed.map(({ path }) => path)).toEqual([box.path(root, 'Linked/Linked.psd1')]);
});

test('nothing runs, not even through a configuration block or a used module', async () => {
  box.module('Loud', `${log('used')}\nclass Base { Base() { ${log('constructed')} } }`);
  const module = await read(`using module Loud\n${log('imported')}; throw 'no'
    ${dscClass('Thing', { has: [`[string] $P = $(${log('default')})`] })}
    [DSCLocalConfigurationManager()]
    Configuration Site
    { param($Name) Import-DscResource -ModuleName Loud
      Node localhost { File Index { Ensure = 'Present'; DependsOn = @('[File]a') } } }`);
  expect([namesOf(module.resources), module.problems, readLog(box)]).toEqual([['Thing'], [], []]);
});

test.each([
  ['a command', (ran) => `Description = (${ran})`],
  ['another command in a string', (ran) => `Description = "$(${ran})"`],
  ['a configuration', () => 'Description = $(configuration X { Import-DscResource -ModuleName Loud })'],
  ['a variable of its own', () => 'Description = $words'],
])('a manifest with %s is not run, and is refused at that line', async (_name, entry) => {
  const { problems, path } = await read(dscClass('Thing'), entry('New-Item "$env:SANDBOX/ran"'));
  expect(problems).toMatchObject([{ rule: 'parse-error', position: { file: path, line: 5 } }]);
  expect([box.exists('ran'), readLog(box)]).toEqual([false, []]);
});

test('Import-LocalizedData, which can run commands, is passed over with a warning', async () => {
  box.write('words/Words.psd1', '@{ Made = New-Item "$env:SANDBOX/ran" }');
  const call = `Import-LocalizedData -BaseDirectory '${box.path('words')}' -FileName Words -SupportedCommand New-Item`;
  const { problems, resources } = await read(dscClass('Thing'), `PrivateData = @{ Words = ${call} }`);
  expect([problems[0].rule, namesOf(resources), box.exists('ran')]).toEqual(['unknown-value', ['Thing'], false]);
});

test('the required modules are in the model, with their bounds', async () => {
  const wanted = `'A', @{ ModuleName = 'B'; RequiredVersion = '1.2' }, @{ ModuleName = 'C'; ModuleVersion = '2.0' }`;
  expect((await read(dscClass('Thing'), `RequiredModules = ${wanted}`)).requiredModules).toEqual([
    { name: 'A' },
    { name: 'B', least: '1.2', greatest: '1.2' },
    { name: 'C', least: '2.0' },
  ]);
});

test('a class is found within a condition, and in a nested .ps1 that no export list names', async () => {
  box.write('odd/Odd/Odd.psd1', "@{ ModuleVersion = '1.0'; NestedModules = '.build/part.ps1' }");
  box.write('odd/Odd/.build/part.ps1', `if ($true) {\n${dscClass('Thing')} }`);
  const listed = await open().list(box.context({ env: { PSModulePath: box.path('odd') } }));
  expect(listed.flatMap(({ resources }) => namesOf(resources))).toEqual(['Thing']);
});

test('a file that is too much for the parser costs only its own module', async () => {
  const deep = `${'@('.repeat(20_000)}1${')'.repeat(20_000)}`;
  box.module('Deep', dscClass('Thing'), { folder: 'hard/Deep', psd1: `PrivateData = ${deep}` });
  box.module('Generic', dscClass('Thing', { has: [`[int${'[]'.repeat(100)}] $P`] }), { folder: 'hard/Generic' });
  box.module('Long', dscClass('Thing', { has: [`[int] $P = 1${' + 1'.repeat(50_000)}`] }), { folder: 'hard/Long' });
  box.module('Sound', dscClass('Thing'), { folder: 'hard/Sound' });
  const listed = await open().list(box.context({ env: { PSModulePath: box.path('hard') } }));
  expect(namesOf(listed)).toEqual(['Deep', 'Generic', 'Long', 'Sound']);
  expect([listed[0].problems[0].rule, listed[3].problems, namesOf(listed[3].resources)]).toEqual([
    'parse-error',
    [],
    ['Thing'],
  ]);
});

test('a syntax error has its file and line, and a missing part is named', async () => {
  const { problems, path } = await read(`${dscClass('Thing')}\n\nif (`, "NestedModules = 'Gone.psm1'");
  expect(problems).toMatchObject([
    { rule: 'missing-file', position: { file: path, line: 5 } },
    { rule: 'parse-error', severity: 'error', position: { file: path.replace(/d1$/, 'm1'), line: 10 } },
  ]);
});

describe('a module that is named by path', () => {
  const pathOf = async (given) => (await open().read(box.context(), given)).path;

  test('may be its folder, the folder of its versions, or its script', async () => {
    box.module('Given', '', { folder: 'given/Given/1.0.0' });
    box.write('given/Given/1.0.0/Build.psd1', '@{ Path = 1 }');
    for (const given of ['given/Given', 'given/Given/1.0.0/', 'given/Given/1.0.0/Given.psm1']) {
      expect(await pathOf(given)).toBe(box.path('given/Given/1.0.0/Given.psd1'));
    }
    box.write('given/Lone.psm1', '');
    expect(await pathOf('given/Lone.psm1')).toBe(box.path('given/Lone.psm1'));
  });

  test('is refused with the reason where it is none', async () => {
    for (const name of ['A', 'B']) box.module(name, '', { folder: 'both' });
    await expect(pathOf('both')).rejects.toThrow('several manifests (A.psd1, B.psd1)');
    await expect(pathOf('absent')).rejects.toThrow('no such file');
    await expect(pathOf('tmp')).rejects.toThrow('no module manifest');
  });
});

test('the resources that come with pwsh are not listed, but are found', async () => {
  box.write('ps/System.Management.Automation.dll', '');
  for (const name of ['PowerShellGet', 'Added'])
    box.module(name, dscClass('Thing'), { folder: `ps/Modules/${name}`, version: '99.0' });
  const env = { PSModulePath: box.path('ps/Modules') };
  expect(namesOf(await open().list(box.context({ env })))).toEqual(['Added']);
  expect(await find('PowerShellGet/Thing', undefined, env)).toBeDefined();
});
