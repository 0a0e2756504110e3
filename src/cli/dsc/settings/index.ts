import type { Command } from 'commander';
import { addExamples } from '../../frame/command';
import type { ListFormat } from '../../output/print';
import type { Shell } from '../../shell-types';
import { listOutputOption } from '../options';

export function addSettingsCommands(program: Command, shell: Shell): void {
  const show = program
    .command('settings')
    .description('Show the settings and the policy in force')
    .command('show')
    .description('Print each setting and where its value came from')
    .addOption(listOutputOption())
    .action(({ outputFormat }: { outputFormat?: ListFormat }) =>
      shell.run(async (context, _runtime, loaded) =>
        (await import('./show')).showSettings(context, shell.io, loaded, outputFormat),
      ),
    );
  addExamples(show, 'dsc settings show', 'dsc --trace-level info settings show -o json');
}
