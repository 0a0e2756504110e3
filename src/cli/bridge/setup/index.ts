import { Option, type Command } from 'commander';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';
import type { SetupFlags } from './setup';

export function addSetupCommands(program: Command, shell: Shell): void {
  const setup = program
    .command('setup')
    .description('Install PowerShell 7 for this user, unless there is one')
    .option('--force', 'install it even if there is one')
    .addOption(
      new Option('--from <source>', 'where to get it (default: dotnet if it can be used)').choices([
        'dotnet',
        'archive',
      ]),
    )
    .addOption(
      new Option('--mirror <url>', "take the release's archive and hashes.sha256 from this folder").conflicts('from'),
    )
    .action((flags: SetupFlags) =>
      shell.run(async (context) => (await import('./setup')).setUp(context, shell.io, flags)),
    );
  addExamples(setup, 'dsc-bridge setup', 'dsc-bridge setup --force --from archive');
}
