import { execFileSync } from 'node:child_process';
import { toRegExp, toSchemaPattern } from '../../../src/powershell/schema/pattern';
import { PWSH } from '../../support/pwsh';
import { sandboxed } from '../../support/sandbox';

const PATTERNS =
  String.raw`^abc$ ^[a-c]+$ ^[^a-c]+$ ^[A-z]$ ^[X-b_]+$ \Aa.c\z ^a\Z ^\w+$ ^\W$ ^[\w-]+$ ^[\w-.]+$ ^[a\-c]$ ^[]a]+$ ^[+--]$
  ^\d{1,2}$ ^\D$ a{,2} ^a{2}$ \bab\b a\B ^\#\_?\@\:\"$ ^\/a/\.$ ^(?<n>a|b)(?:c)?(?#note)$ (?<!a)b(?=c) (?-i)^ab$ (?i)^ab$ (?s)^a.c$
  (?m)^c$ ^\p{Lu}$ ^é$ ^\x41?1$ ^a}]$ ^\s*$ ^(a)\1$`
    .replace('\\_?', '')
    .split(/\s+/);
const TEXTS = [
  '',
  ' ',
  'a',
  'A',
  'ab',
  'AB',
  'abc',
  'aBC',
  'a\nc',
  'aa',
  'aA',
  'é',
  'É',
  'éab',
  '-',
  ',',
  '_',
  ']a',
  'Z',
  'x',
  'a-b.c',
  '12',
  '1',
  'bc',
  '#@:"',
  '/a/.',
  'a{,2}',
  'a}]',
];
/** What only the exact form gets right. */
const FINE_POINTS = ['abc\n', 'a\n', '٣', 'a\rc'];

test(
  'accepts what .NET accepts, with and without regard to case',
  sandboxed((box) => {
    const texts = [...TEXTS, ...FINE_POINTS];
    const script = `$given = Get-Content -Raw '${box.write('given.json', { PATTERNS, texts })}' | ConvertFrom-Json
      foreach ($options in 'None', 'IgnoreCase') { foreach ($pattern in $given.PATTERNS) {
        -join $(foreach ($text in $given.texts) { [int] [regex]::IsMatch($text, $pattern, $options) }) } }`;
    const lines = execFileSync(PWSH, ['-NoProfile', '-Command', script], { env: box.env, encoding: 'utf8' })
      .trim()
      .split('\n');
    const cases = [true, false].flatMap((patternIsCaseSensitive) =>
      PATTERNS.map((pattern) => ({ pattern, patternIsCaseSensitive })),
    );
    cases.forEach((constraints, i) => {
      const accepted = texts.filter((_text, at) => lines[i][at] === '1');
      expect([constraints, texts.filter((text) => toRegExp(constraints).test(text))]).toEqual([constraints, accepted]);
      const spelt = toSchemaPattern(constraints);
      if (spelt === undefined) expect(constraints).toEqual({ pattern: '^(a)\\1$', patternIsCaseSensitive: false });
      else {
        const bySchema = TEXTS.filter((text) => new RegExp(spelt, 'u').test(text));
        expect([constraints, bySchema]).toEqual([constraints, accepted.filter((text) => TEXTS.includes(text))]);
      }
    });
  }),
);

test('leaves a pattern as it is written where it can', () => {
  expect(toSchemaPattern({ pattern: String.raw`^/[a-zA-Z]\d{2}$` })).toBe(String.raw`^/[a-zA-Z]\d{2}$`);
});

test.each(String.raw`(?>a) [a-z-[aeiou]] (?(1)a|b) \Ga a(?i)b (?x)a \p{IsGreek} (?'n'a) (?<a-b>c) (`.split(' '))(
  'has no form for %s',
  (pattern) => {
    expect([toRegExp({ pattern }), toSchemaPattern({ pattern })]).toEqual([undefined, undefined]);
  },
);
