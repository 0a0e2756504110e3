import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { Decimal } from '../../../../src/base/json';
import { DataReader } from '../../../../src/powershell/modules/syntax/data-reader';
import { SourceSyntaxError } from '../../../../src/powershell/modules/syntax/scanner';
import { OPAQUE, StaticMember, Table } from '../../../../src/powershell/modules/syntax/values';
import { PWSH } from '../../../support/pwsh';
import { sandboxed } from '../../../support/sandbox';

function plain(value) {
  if (value instanceof Table)
    return Object.fromEntries([...value.entries.values()].map((e) => [e.key, plain(e.value)]));
  return Array.isArray(value) ? value.map(plain) : value instanceof Decimal ? value.value : value;
}

const read = (text) =>
  plain(new DataReader(text, false, (name) => (name === 'PSEdition' ? 'Core' : OPAQUE)).readBlock()[0]);

const evaluateConstant = (text, legacy = false) => new DataReader(text, legacy).readExpression();

const EXPRESSIONS = [
  "'it''s'",
  '‘curly ’’ quotes’',
  '"tab`t, `"quote`", ""twice"", `u{1F600}, $PSEdition, $($PSEdition + \'!\'), ${PSEdition}x, 5$"',
  "@'\nhere ' \"\n $not\n'@",
  '@"\n$PSEdition "x"\n"@',
  "@'\n'@",
  ...[
    '0x1F',
    '0xFFFFFFFF',
    '0b101',
    '2kb',
    '1.5mb',
    '-7',
    '1.50',
    '.5',
    '1e3',
    '12l',
    '1 + 2 * 3 - 4',
    '7 / 2',
    '7 % 4',
  ],
  ...[
    '@()',
    "@('one')",
    ",'one'",
    "'a',\n'b'",
    "@('a'; 'b'\n'c', 'd')",
    "@('a'\n, 'b')",
    "@('a') + 'b' + @('c')",
    "('a')",
  ],
  "@{ a = 1; 'b c' = @{ d = $null }\n # comment\n _3 = <# inline #> $TRUE }",
  "'a' + `\n 1",
  "if ($PSEdition -eq 'core') { 'new' } else { 'old' }",
  "if ($PSEdition -ceq 'core') { 1 }\nelseif ($PSEdition -in 'Core', 'X' -and -not $false) { 2, 3 }\nelse { 4 }",
  "if ('Desktop' -ne $PSEdition -xor 2 -ge 3) { @{ x = 1 } }",
  "if (@('a') -notcontains 'A' -or !(1 -lt 2)) { 'never' }",
  "$PSEdition -like 'c*'",
  "Join-Path -Path 'a' -ChildPath b.psm1",
  "(Join-Path 'a' (Join-Path b 'c'))",
];

const word = fc.string({ unit: fc.constantFrom(...'ab #;$`"\'{}()@,=\né') });
const single = (text) => `'${text.replaceAll("'", "''")}'`;
const double = (text) => `"${text.replace(/[$`"]/g, '`$&')}"`;
const { literal } = fc.letrec((tie) => ({
  literal: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(word.map(single), word.map(double), fc.integer().map(String), fc.constantFrom('$true', '$False')),
    fc
      .tuple(fc.array(tie('literal'), { maxLength: 3 }), fc.constantFrom(', ', ',\n', '; ', ' # c\n'))
      .map(([items, gap]) => `@(${items.join(gap)})`),
    fc
      .array(tie('literal'), { maxLength: 3 })
      .map((items) => `@{${items.map((item, i) => ` k${i} =\n${item}`).join('\r\n')} }`),
  ),
}));

test(
  'gives what PowerShell gives, for written and for generated expressions',
  sandboxed((box) => {
    const texts = [...EXPRESSIONS, ...fc.sample(literal, { seed: 11, numRuns: 150 })].map((each) => `@{ v = ${each} }`);
    const script = `ConvertTo-Json -Depth 20 @(Get-Content -Raw '${box.write('texts.json', texts)}' | ConvertFrom-Json | ForEach-Object { & ([scriptblock]::Create($_)) })`;
    const expected = JSON.parse(
      execFileSync(PWSH, ['-NoProfile', '-Command', script], { env: box.env, encoding: 'utf8' }),
    );
    expect(texts.map((text) => [text, read(text)])).toEqual(texts.map((text, i) => [text, expected[i]]));
  }),
);

test('keeps 64-bit integers exact, and static members by name', () => {
  expect(evaluateConstant('18446744073709551615')).toBe(18446744073709551615n);
  expect(evaluateConstant('[Mode]::Fast')).toEqual(new StaticMember('Mode', 'Fast'));
});

test('in a Windows-1252 file a curly quote is only a character', () => {
  expect(evaluateConstant("'it’s'", true)).toBe('it’s');
});

test.each([
  ['@{ a = 1', "ends where '}'", 8],
  ["@{ a = 'x }", 'no end', 7],
  ['@{ a = 1; A = 2 }', 'twice', 10],
  ['@{ a = 1 b = 2 }', 'end of the line', 9],
  ['@{ a = Remove-Item }', 'not allowed', 19],
  ['('.repeat(5000), 'limit', 128],
])('refuses %.20s', (text, message, offset) => {
  expect(() => read(text)).toThrow(expect.objectContaining({ message: expect.stringContaining(message), offset }));
});

test('any text gives a value or a syntax error', () => {
  const piece = fc.constantFrom(
    ...`@{ @( $( ( ) { } [ ] ' " @' '@ @" "@ \` , ; = :: -eq - + | # <# #> $a if else 1 0x 1e a int Join-Path`.split(
      ' ',
    ),
    ' ',
    '\n',
  );
  const isHandled = (text) => {
    try {
      return Array.isArray(new DataReader(text).readBlock());
    } catch (error) {
      return error instanceof SourceSyntaxError;
    }
  };
  fc.assert(fc.property(fc.string({ unit: piece, maxLength: 25 }), isHandled), { seed: 12, numRuns: 5000 });
});
