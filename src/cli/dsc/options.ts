import { Option, type Command } from 'commander';
import { OUTPUT_FORMATS } from '../../base/settings';

export function addInputOptions(command: Command, what: string): Command {
  return command
    .addOption(new Option('-i, --input <text>', `${what}, as JSON or YAML`).conflicts('file'))
    .option('-f, --file <path>', `a file that holds ${what}, or - for stdin`);
}

export const outputOption = (...more: string[]): Option =>
  new Option('-o, --output-format <format>', 'yaml on a terminal, else json').choices([...OUTPUT_FORMATS, ...more]);

export const listOutputOption = (): Option =>
  new Option('-o, --output-format <format>', 'a table on a terminal, else json').choices([
    ...OUTPUT_FORMATS,
    'table-no-truncate',
  ]);

export function addWhatIfOptions(command: Command): Command {
  command.option('-w, --what-if', 'show what would change, and change nothing (also --dry-run, --noop)');
  for (const alias of ['--dry-run', '--noop'])
    command.addOption(new Option(alias).hideHelp().implies({ whatIf: true }));
  return command;
}
