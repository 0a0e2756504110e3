import { InvalidArgumentError, Option, type Command } from 'commander';
import { LONGEST_TIMEOUT_SECONDS, OUTPUT_FORMATS, TRACE_FORMATS } from '../../base/context/settings';
import { TRACE_LEVELS } from '../../base/context/tracer';

export const traceLevelOption = (): Option =>
  new Option('-l, --trace-level <level>', 'the least important messages to show; warn unless set').choices(
    TRACE_LEVELS,
  );

export const traceFormatOption = (): Option =>
  new Option('-t, --trace-format <format>', 'how messages are written to stderr').choices(TRACE_FORMATS);

export function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be a number of seconds above 0, at most ${LONGEST_TIMEOUT_SECONDS}.`);
}

/** Pass its value to `Shell.run` as `timeoutSeconds`. */
export const timeoutOption = (meaning = 'fail an operation on a resource that takes longer'): Option =>
  new Option('--timeout <seconds>', meaning).argParser(parseSeconds);

/** Gathers the values of an option that may be repeated. */
export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const PROGRESS_FORMATS = ['default', 'none', 'json'] as const;

export const progressFormatOption = (): Option =>
  new Option('-p, --progress-format <format>', 'how progress is written to stderr').choices(PROGRESS_FORMATS);

export function addInputOptions(command: Command, what: string): Command {
  return command
    .addOption(new Option('-i, --input <text>', `${what}, as JSON or YAML`).conflicts('file'))
    .option('-f, --file <path>', `a file that holds ${what}, or - for stdin`);
}

export const outputOption = (...more: string[]): Option =>
  new Option('-o, --output-format <format>', 'yaml on a terminal, else json').choices([...OUTPUT_FORMATS, ...more]);

export const outputFileOption = (): Option =>
  new Option('--output-file <path>', 'also write the result to this file, as JSON');

export const listOutputOption = (): Option =>
  new Option('-o, --output-format <format>', 'a table on a terminal, else json').choices([
    ...OUTPUT_FORMATS,
    'table-no-truncate',
  ]);

export const verdictsOption = (): Option => new Option('--with-verdicts').hideHelp();

export function addWhatIfOptions(command: Command): Command {
  command.option('-w, --what-if', 'show what would change, and change nothing (also --dry-run, --noop)');
  for (const alias of ['--dry-run', '--noop'])
    command.addOption(new Option(alias).hideHelp().implies({ whatIf: true }));
  return command;
}
