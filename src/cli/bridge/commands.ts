// The smaller commands of dsc-bridge. Each loads its code when it is run.
import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import { OPERATIONS, OUTPUT_FORMATS, type OutputFormat } from '../../base/context/settings';
import type { HostedProgram } from '../../host/serve-command';
import type { ResourceFlags } from '../dsc/resource/instance';
import { addExamples } from '../shell/command';
import { addInputOptions, outputOption } from '../shell/options';
import type { RunFlags } from './host';
import type { Shell } from '../shell/program';
import type { BuiltinCall } from './builtin';
import type { DebugOperation } from './debug';
import type { SetupFlags } from './setup';

export function addCacheCommands(program: Command, shell: Shell): void {
  const load = (): Promise<typeof import('./cache')> => import('./cache');
  const cache = program.command('cache').description('Look at or clear the cache of parsed modules');
  cache
    .command('path')
    .description('Print where the cache is kept')
    .action(() => shell.run(async (context) => (await load()).printPath(context, shell.io)));
  cache
    .command('show')
    .description('Print each module that the cache holds, and whether its files have changed since')
    .addOption(
      new Option('-o, --output-format <format>', 'how to print the modules').choices(['json', 'pretty-json', 'yaml']),
    )
    .action(({ outputFormat }: { outputFormat?: OutputFormat }) =>
      shell.run(async (context) => (await load()).showCache(context, shell.io, outputFormat)),
    );
  cache
    .command('clear')
    .description('Remove the cache, so that every module is parsed and hashed again, and every bundle unpacked')
    .action(() => shell.run(async (context) => (await load()).clearCache(context)));
  addExamples(cache, 'dsc-bridge cache show', 'dsc-bridge cache clear');
}

/** What another engine runs for the extension `Microsoft.PowerShell/Discover`. */
export function addDiscoverCommands(program: Command, shell: Shell): void {
  program
    .command('discover', { hidden: true })
    .description('Print the manifests that lie under the module path')
    .action(() => shell.run(async (context) => (await import('./cache')).printManifests(context, shell.io)));
}

export function addDebugCommands(program: Command, shell: Shell): void {
  const debug = program
    .command('debug')
    .description("Run an operation, and stop in PowerShell's debugger at its method's first line")
    .addArgument(new Argument('<operation>', 'set makes real changes').choices(['get', 'test', 'set']))
    .requiredOption('-r, --resource <type>', "the resource's type")
    .option('-v, --required-version <requirement>', "such as '=1.2.3' or '^1.2'");
  addInputOptions(debug, "the instance's properties")
    .addOption(outputOption())
    .action((operation: DebugOperation, flags: ResourceFlags) =>
      shell.run(async (context, runtime) =>
        (await import('./debug')).debugResource(context, runtime, shell.io, operation, flags),
      ),
    );
  addExamples(debug, "dsc-bridge debug get -r SampleFiles/TextFile --input 'Path: motd.txt'");
}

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

const BUILTIN_NAMES: readonly BuiltinCall['name'][] = [
  'debug-echo',
  'os-info',
  'run-command-on-set',
  'dsc-file',
  'dsc-log',
  'settings',
  'policy',
  'registry',
  'registry-list',
  'reboot-pending',
];

export function addBuiltinCommands(program: Command, shell: Shell): void {
  program
    .command('builtin', { hidden: true })
    .description('Run a built-in resource for another engine, with its input on stdin')
    .addArgument(new Argument('<name>').choices(BUILTIN_NAMES))
    .addArgument(new Argument('<operation>').choices(OPERATIONS))
    .option('--what-if', 'change nothing')
    .action(
      (name: BuiltinCall['name'], operation: BuiltinCall['operation'], { whatIf = false }: { whatIf?: boolean }) =>
        shell.run(async (context) =>
          (await import('./builtin')).runBuiltin(context, shell.io, { name, operation, whatIf }),
        ),
    );
}

export function addDoctorCommands(program: Command, shell: Shell): void {
  const doctor = program
    .command('doctor')
    .description('Show pwsh, the module path, the cache, the host, the settings, and modules that cannot be read')
    .addOption(new Option('-o, --output-format <format>', 'print data, in place of text').choices(OUTPUT_FORMATS))
    .action(({ outputFormat }: { outputFormat?: OutputFormat }) =>
      shell.run(async (...parts) => (await import('./doctor')).printCheckUp(shell.io, outputFormat, ...parts)),
    );
  addExamples(doctor, 'dsc-bridge doctor');
}

const A_WEEK_IN_MINUTES = 7 * 24 * 60;

function parseMinutes(text: string): number {
  const minutes = Number(text);
  if (minutes > 0 && minutes <= A_WEEK_IN_MINUTES) return minutes;
  throw new InvalidArgumentError(`It must be a number of minutes above 0, at most ${A_WEEK_IN_MINUTES}.`);
}

const idleOption = (): Option =>
  new Option('--idle-minutes <minutes>', 'leave after this long without a command').argParser(parseMinutes).default(30);

/** `main` is this program itself, which a host runs for its callers. */
export function addHostCommands(program: Command, shell: Shell, main: HostedProgram): void {
  const { io } = shell;
  const host = program.command('host').description('Keep pwsh warm between commands, in a background process');
  addExamples(host, 'dsc-bridge host start', 'dsc-bridge host status', 'dsc-bridge host stop');

  host
    .command('start')
    .description('Start your host. While it runs, dsc and the adapter use it, unless DSC_NO_HOST=1')
    .addOption(idleOption())
    .action(({ idleMinutes }: { idleMinutes: number }) =>
      shell.run(async (context) => (await import('./host')).start(context, io, idleMinutes)),
    );
  host
    .command('stop')
    .description('Stop your host, once the commands that it is running have ended')
    .action(() => shell.run(async (context) => (await import('./host')).stop(context, io)));
  host
    .command('status')
    .description('Tell whether your host runs, and what it holds. The exit code is 1 if it does not')
    .addOption(new Option('-o, --output-format <format>', 'how to print it').choices(['text', 'json']).default('text'))
    .action(({ outputFormat }: { outputFormat: string }) =>
      shell.run(async (context) => (await import('./host')).showStatus(context, io, outputFormat === 'json')),
    );
  host
    .command('run', { hidden: true })
    .addOption(idleOption())
    .option('--unasked', 'a command has left it behind')
    .action((flags: RunFlags) => shell.run(async (context) => (await import('./host')).run(context, io, flags, main)));
}
