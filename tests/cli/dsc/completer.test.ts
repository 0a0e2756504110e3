import { Command } from 'commander';
import { generateCompleter, listStates } from '../../../src/cli/dsc/completer';
import { IS_WINDOWS, testUnless } from '../../support/platform';
import { PWSH } from '../../support/pwsh';
import { sandboxed } from '../../support/sandbox';
import { dsc } from '../in-process';

const EXPECTED = {
  'dsc co': ['completer', 'config'],
  'dsc -l debug config -f set s': ['set', 'show'],
  'dsc config set -w -o j': ['json', 'junit'],
  'dsc resource get --re': ['--resource', '--required-version'],
  'dsc config re': [],
  'dsc completer z': ['zsh'],
};

const DRIVERS = {
  bash: [
    'bash',
    '-c',
    (line) => `. ./script; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _dsc; echo "\${COMPREPLY[*]}"`,
  ],
  powershell: [
    PWSH,
    '-Command',
    (line) =>
      `Get-Content -Raw script | Invoke-Expression; (TabExpansion2 '${line}').CompletionMatches.CompletionText -join ' '`,
  ],
} as const;

for (const [shell, [program, flag, ask]] of Object.entries(DRIVERS)) {
  testUnless(IS_WINDOWS && shell === 'bash', 'Windows has no Bash')(
    `${shell} completes commands, options and their values`,
    sandboxed(async (box) => {
      box.write('script', (await dsc(box, ['completer', shell])).stdout);
      const { stdout, stderr } = await box.run(program, [flag, Object.keys(EXPECTED).map(ask).join('\n')]);
      const offered = stdout
        .replace(/\r?\n$/, '')
        .split(/\r?\n/)
        .map((line) => line.split(' ').filter(Boolean));
      expect([offered, stderr]).toEqual([Object.values(EXPECTED), '']);
    }),
  );
}

const program = new Command('dsc').helpOption(false).option('--file <path>', "the user's \\ file");

test('an option that takes free text is a state with no candidates', () => {
  expect(listStates(program)).toEqual([
    ['dsc', [['--file', "the user's \\ file"]]],
    ['dsc --file', []],
  ]);
});

test.each([
  ['zsh', String.raw`'--file:the user'\''s \ file'`],
  ['fish', String.raw`'--file' 'the user\'s \\ file'`],
  ['elvish', String.raw`['--file' 'the user''s \ file']`],
] as const)('a description is quoted as %s wants it', (shell, quoted) => {
  expect(generateCompleter(program, shell)).toContain(quoted);
});
