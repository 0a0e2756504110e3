import { InvalidArgumentError, Option, type Command } from 'commander';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';

const A_WEEK_IN_MINUTES = 7 * 24 * 60;

function parseMinutes(text: string): number {
  const minutes = Number(text);
  if (minutes > 0 && minutes <= A_WEEK_IN_MINUTES) return minutes;
  throw new InvalidArgumentError(`It must be a number of minutes above 0, at most ${A_WEEK_IN_MINUTES}.`);
}

const idleOption = (): Option =>
  new Option('--idle-minutes <minutes>', 'leave after this long without a command').argParser(parseMinutes).default(30);

export function addHostCommands(program: Command, shell: Shell): void {
  const { io } = shell;
  const host = program.command('host').description('Keep pwsh warm between commands, in a background process');
  addExamples(host, 'dsc-bridge host start', 'dsc-bridge host status', 'dsc-bridge host stop');

  host
    .command('start')
    .description('Start your host. While it runs, dsc and the adapter use it, unless DSC_NO_HOST=1')
    .addOption(idleOption())
    .action(({ idleMinutes }: { idleMinutes: number }) =>
      shell.run(async (context) => (await import('./actions')).start(context, io, idleMinutes)),
    );
  host
    .command('stop')
    .description('Stop your host, once the commands that it is running have ended')
    .action(() => shell.run(async (context) => (await import('./actions')).stop(context, io)));
  host
    .command('status')
    .description('Tell whether your host runs, and what it holds. The exit code is 1 if it does not')
    .addOption(new Option('-o, --output-format <format>', 'how to print it').choices(['text', 'json']).default('text'))
    .action(({ outputFormat }: { outputFormat: string }) =>
      shell.run(async (context) => (await import('./actions')).showStatus(context, io, outputFormat === 'json')),
    );
  host
    .command('run', { hidden: true })
    .addOption(idleOption())
    .action(({ idleMinutes }: { idleMinutes: number }) =>
      shell.run(async (context) => (await import('./actions')).run(context, io, idleMinutes)),
    );
}
