// Holds the model against what pwsh reports once it has really imported the module.
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { toPlain } from '../../../src/base/json';
import { parseJson } from '../../../src/base/json/parser';
import { checkItem } from '../../../src/powershell/adapter/values/constraints';
import { toSemVer } from '../../../src/powershell/modules/module-version';
import { dscClass } from '../../support/classes';
import { FUZZ } from '../../support/fuzz';
import { namesOf, useModules } from '../../support/modules';
import { PWSH } from '../../support/pwsh';

const { box, open } = useModules();

const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) => fc.sample(arbitrary, { seed: FUZZ.seed, numRuns });
const anyOf = (words: string) => fc.constantFrom(...words.split(' '));
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));

const number = anyOf(
  '0 1 2 7 \u20133 -40 1.10 2.5 2.50d .5 1e3 0x1F 0xFFFFFFFF 0b101 2kb 1.5mb 12l 3uy 1.0 2147483648',
);
const word = fc.string({ unit: fc.constantFrom(...'ab1 #;$`"\'{}()é', 'configuration', '\nusing module ') });
const text = fc.oneof(
  word.map((each) => `'${each.replaceAll("'", "''")}'`),
  word.map((each) => `"${each.replace(/[$`"]/g, '`$&')}"`),
  fc.constantFrom(
    "'1'",
    "'0x10'",
    "' 5 '",
    "'1.10'",
    "'false'",
    '\u2018curly\u2019',
    '"a`tb`u{1F600}"',
    "@'\nhere\n'@",
  ),
);
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3, depthSize: 'large' },
    fc.oneof(number, text, anyOf('$true $False [int]::MaxValue [string]::Empty [IO.FileAccess]::Write')),
    joined(tie('expression'), ' ', anyOf('+ - * / % -bor -shl -eq -cne -lt -and -like -in'), ' ', tie('expression')),
    joined(anyOf('[int] [string] [double] [bool] [long] [decimal] [char] -not !'), '(', tie('expression'), ')'),
    joined('(', tie('expression'), ')'),
    joined('@(', tie('expression'), anyOf(', ; \n'), tie('expression'), ')'),
    joined('"<$(', number, ')>"'),
    joined('@{ b = ', tie('expression'), '; a = ', number, ' }'),
  ),
}));

/** Runs a script in a pwsh of its own, which writes one line of JSON for each of `items`. */
function askPwsh(items, script) {
  const file = box.write('items.json', items);
  const whole = `$ErrorActionPreference = 'Stop'; $WarningPreference = 'SilentlyContinue'
    [Console]::OutputEncoding = [Text.UTF8Encoding]::new()
    foreach ($item in Get-Content -Raw '${file}' | ConvertFrom-Json) {
      $answer = try { ${script} } catch { @{ refused = $true } }
      ConvertTo-Json $answer -Compress -Depth 9 -EnumsAsStrings
    }`;
  const output = execFileSync(PWSH, ['-NoProfile', '-File', box.write('ask.ps1', whole)], {
    env: box.env,
    windowsHide: true,
  });
  return String(output)
    .trim()
    .split('\n')
    .map((line) => toPlain(parseJson(line), true) as Record<string, never>);
}

async function readEach(folders) {
  const index = open();
  const models = [];
  for (const folder of folders) models.push(await index.read(box.context(), folder));
  return models;
}

test('a default that is stated is the value that a new instance has', async () => {
  const types = anyOf('[string] [int] [long] [uint64] [double] [decimal] [bool] [object] [string[]] [Nullable[int]]');
  const ofEnum = anyOf("[Mode]::Fast 'slow' 4 '5' ([mode]::Slow) [Mode]'Fast' 'Fa' 9 2+2 [Mode]::Slow+1 [Mode]::Nope");
  const declarations = [
    ...sample(joined(types, ' $P = ', expression), 250),
    ...sample(joined(anyOf('[Mode] [Mode[]] [Nullable[Mode]]'), ' $P = ', ofEnum), 25),
  ];
  const folders = declarations.map((each, i) =>
    box.module(`D${i}`, `enum Mode { Slow = 1 -shl 2; Fast }\n${dscClass('T', { has: [each] })}`),
  );
  const real = askPwsh(folders, '@{ value = (& (Import-Module $item -PassThru) { [T]::new() }).P }');
  const stated = (await readEach(folders)).map(({ resources }) => resources[0].properties[1].defaultJson);
  const known = declarations.flatMap((each, i) => (stated[i] === undefined ? [] : [[each, i] as const]));
  expect(known.map(([each, i]) => [each, toPlain(parseJson(stated[i]), true)])).toEqual(
    known.map(([each, i]) => [each, real[i].value]),
  );
  // To state nothing would agree too.
  expect(known.length).toBeGreaterThan(0.85 * real.filter(({ refused }) => !refused).length);
});

test('a default of a function is the value that its parameter has', async () => {
  const values = sample(expression, 40);
  const folders = values.map((each, i) => {
    const stem = `modules/F${i}/DSCResources/R/R`;
    box.write(`${stem}.schema.mof`, 'class R : OMI_BaseResource { [Key] String P; };');
    box.write(`${stem}.psm1`, `function Set-TargetResource { param([string] $P = (${each})) $P }`);
    return box.module(`F${i}`, '');
  });
  const real = askPwsh(
    folders,
    '@{ value = & (Import-Module $item/DSCResources/R/R.psm1 -PassThru) { Set-TargetResource } }',
  );
  const stated = (await readEach(folders)).map(({ resources }) => resources[0].properties[0].defaultJson);
  const known = values.flatMap((each, i) => (stated[i] === undefined ? [] : [[each, i] as const]));
  expect(known.map(([each, i]) => [each, JSON.parse(stated[i])])).toEqual(
    known.map(([each, i]) => [each, real[i].value]),
  );
  expect(known.length).toBeGreaterThan(20);
});

test('a constraint refuses what PowerShell refuses, and no more', async () => {
  const bound = anyOf('1 2 1.0 2.50 0x2 1e0 \u20131 1kb');
  const options = anyOf("0 1 3 'None' 'IgnoreCase,Multiline' [Text.RegularExpressions.RegexOptions]::Singleline");
  const ofNumbers = fc.oneof(
    joined('[ValidateSet(', bound, ', ', bound, ')] [double]'),
    joined('[ValidateRange(', anyOf('1 0x1 \u20131 1.0'), ', ', anyOf('2 2.50 1kb [int]::MaxValue'), ')] [double]'),
    joined(
      '[ValidateRange(',
      anyOf("'Positive' 'nonnegative' [Management.Automation.ValidateRangeKind]::Negative"),
      ')] [double]',
    ),
  );
  const ofTexts = fc.oneof(
    joined("[ValidatePattern('^a.c$', Options = ", options, ')] [string]'),
    joined("[ValidateSet('abc', ", bound, ', IgnoreCase = ', anyOf('0 1 $false $true'), ')] [string]'),
    joined('[ValidateLength(', anyOf("0 2 '2' 0x2"), ', ', anyOf('3 3.0 1kb'), ')] [string]'),
  );
  // There is no 2.5: PowerShell rounds it into a range of integers that ends at 2, and we hold to the range as written.
  const cases = [
    ...sample(ofNumbers, 25).map((property) => ({ property, values: [-1, 0, 1, 2, 2.75, 3, 1024] })),
    ...sample(ofTexts, 25).map((property) => ({ property, values: ['abc', 'ABC', 'a\nc', 'x\nabc', '1', '2.5'] })),
  ].map((each, i) => ({ ...each, folder: box.module(`C${i}`, dscClass('T', { has: [`${each.property} $P`] })) }));
  const real = askPwsh(
    cases,
    `$made = & (Import-Module $item.folder -PassThru) { [T]::new() }
     @{ takes = @(foreach ($value in $item.values) { try { $made.P = $value; $true } catch { $false } }) }`,
  );
  const models = await readEach(cases.map(({ folder }) => folder));
  const takes = (value, i) => checkItem(value, models[i].resources[0].properties[1].constraints ?? {}) === undefined;
  const usable = cases.flatMap((each, i) => (real[i].refused ? [] : [[each, i] as const]));
  expect(usable.map(([{ property, values }, i]) => [property, values.map((value) => takes(value, i))])).toEqual(
    usable.map(([{ property }, i]) => [property, real[i].takes]),
  );
  expect(usable.length).toBeGreaterThan(35);
});

test('a manifest means what it means to Import-Module, and one that it refuses has an error', async () => {
  const condition = fc.constantFrom(
    "$PSEdition -like 'C?re'",
    "'10' -gt '9'",
    "$env:LANG -ceq 'c.utf-8'",
    '2 -in 1, 2',
  );
  const root = fc.oneof(
    joined('if (', condition, ") { 'One.psm1' } else { 'Two.psm1' }"),
    fc.constantFrom("(Join-Path -ChildPath 'Two.psm1' -Path $PSScriptRoot)", '"$PSScriptRoot/One.psm1"', "'Two'"),
  );
  const entries = fc.tuple(
    root,
    fc.constantFrom("'1.2.3'", '1.10', "'1.0' + '.7'", "' 2.0.0.84 '", "'01.2'", "'one'"),
    fc.oneof(text, number, expression),
    fc.constantFrom("'*'", "'?n?'", "'[s-u]*'", "'one', 'x'", "'T' + 'wo'"),
    fc.constantFrom('@()', "'Base'", "@{ ModuleName = 'Base'; ModuleVersion = '0.5' }"),
  );
  box.module('Base', '');
  const texts = sample(entries, 80).map(
    ([RootModule, ModuleVersion, Author, DscResourcesToExport, RequiredModules]) =>
      `@{\n${Object.entries({ RootModule, ModuleVersion, Author, DscResourcesToExport, RequiredModules })
        .map((entry) => entry.join(' = '))
        .join('\n')}\n}`,
  );
  const files = texts.map((each, i) => {
    for (const name of ['One', 'Two']) box.write(`modules/M${i}/${name}.psm1`, dscClass(name));
    return box.write(`modules/M${i}/M${i}.psd1`, each);
  });
  const real = askPwsh(
    files,
    `$module = Import-Module $item -PassThru
     $names = @($module.ImplementingAssembly.GetTypes().Name) -match '^(One|Two)$'
     $patterns = (Invoke-Expression (Get-Content -Raw $item).Replace('$PSScriptRoot', '$PWD')).DscResourcesToExport
     @{ version = "$($module.Version)"; author = "$($module.Author)".Trim(); required = @($module.RequiredModules | ForEach-Object Name)
        resources = @($names | Where-Object { $name = $_; $patterns | Where-Object { $name -like $_ } }) }`,
  );
  const read = (await readEach(files)).map(({ problems, version, author = '', requiredModules, resources }) =>
    problems.length > 0
      ? { refused: true }
      : { version, author, required: namesOf(requiredModules), resources: namesOf(resources) },
  );
  expect(texts.map((each, i) => [each, read[i]])).toEqual(
    texts.map((each, i) => [each, real[i].refused ? real[i] : { ...real[i], version: toSemVer(real[i].version) }]),
  );
  expect(real.filter(({ refused }) => !refused).length).toBeGreaterThan(30);
});
