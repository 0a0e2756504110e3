import { Option, type Command } from 'commander';
import { OUTPUT_FORMATS, type OutputFormat } from '../../../base/settings';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';

export function addDoctorCommands(program: Command, shell: Shell): void {
  const doctor = program
    .command('doctor')
    .description('Show pwsh, the module path, the cache, the host, the settings, and modules that cannot be read')
    .addOption(new Option('-o, --output-format <format>', 'print data, in place of text').choices(OUTPUT_FORMATS))
    .action(({ outputFormat }: { outputFormat?: OutputFormat }) =>
      shell.run(async (...parts) => (await import('./print')).printCheckUp(shell.io, outputFormat, ...parts)),
    );
  addExamples(doctor, 'dsc-bridge doctor');
}
