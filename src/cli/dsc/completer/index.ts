import { Argument, type Command } from 'commander';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';

const SHELLS = ['bash', 'elvish', 'fish', 'powershell', 'zsh'] as const;
export type ShellName = (typeof SHELLS)[number];

export function addCompleterCommand(program: Command, { io }: Shell): void {
  const completer = program
    .command('completer')
    .description('Print a script that completes commands and options in a shell')
    .addArgument(new Argument('<shell>', 'the shell to complete in').choices(SHELLS))
    .action(async (shell: ShellName) => {
      const { generateCompleter } = await import('./scripts');
      io.stdout.write(generateCompleter(program, shell));
    });
  addExamples(
    completer,
    'eval "$(dsc completer bash)"',
    'eval (dsc completer elvish | slurp)',
    'dsc completer fish | source',
    'dsc completer powershell | Out-String | Invoke-Expression',
    'source <(dsc completer zsh)',
  );
}
