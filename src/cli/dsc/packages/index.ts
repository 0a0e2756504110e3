import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Scope } from '../../../powershell/locate/module-path';
import { addExamples } from '../../shell/command';
import { collect, listOutputOption, timeoutOption } from '../../shell/options';
import type { Shell } from '../../shell/program';

type Works = typeof import('./run');

/** Gives a command its output format and its work, which takes the command's arguments and then its options. */
function finish(shell: Shell, command: Command, work: keyof Works, ...examples: string[]): void {
  if (work !== 'removeRepo') command.addOption(listOutputOption());
  addExamples(command, ...examples).action(() => {
    const flags = { ...command.opts<Record<string, unknown>>(), names: command.args } as never;
    const { timeout } = command.opts<{ timeout?: number }>();
    return shell.run(async (context, runtime) => (await import('./run'))[work](context, runtime, shell.io, flags), {
      timeoutSeconds: timeout,
    });
  });
}

const SCOPES: Readonly<Record<string, Scope>> = {
  user: 'user',
  currentuser: 'user',
  machine: 'machine',
  allusers: 'machine',
};

function parseScope(text: string): Scope {
  const scope = Object.hasOwn(SCOPES, text.toLowerCase()) ? SCOPES[text.toLowerCase()] : undefined;
  if (scope) return scope;
  throw new InvalidArgumentError('It must be user or machine.');
}

const scopeOption = (): Option =>
  new Option('--scope <scope>', 'user for your own modules, or machine for those of all users')
    .argParser(parseScope)
    .default('user');

const addSearchOptions = (command: Command): Command =>
  command
    .option('--repository <name>', 'ask only this repository; repeat it for more, in their order', collect)
    .option('--prerelease', 'take prereleases too')
    .addOption(timeoutOption('fail a request to a repository that takes longer'));

const addDownloadOptions = (command: Command): Command =>
  addSearchOptions(command)
    .option('--trust', 'take modules from a repository that is not trusted, without asking')
    .option('--accept-license', 'accept the licence of a module that asks for that');

export function addModuleCommands(program: Command, shell: Shell): void {
  const parent = program.command('module').description('Find, install and lock the modules that hold resources');
  const add = (name: string, description: string): Command => parent.command(name).description(description);

  const find = add('find', 'Search the repositories')
    .argument('[pattern]', 'a name, or a pattern with *')
    .option('-r, --resource <resource>', 'only modules with this resource: its name or its type, with *')
    .option('--all-versions', 'every version, not just the highest');
  finish(shell, addSearchOptions(find), 'find', "dsc module find 'Sql*'", 'dsc module find --resource nxFile');

  const install = add('install', 'Install modules, with those that they require')
    .argument('<name...>', 'the names of the modules')
    .option('-v, --version <version>', "such as 1.2.3, '^1.2' or '[1.0, 2.0)'; the highest unless set")
    .addOption(scopeOption());
  finish(
    shell,
    addDownloadOptions(install),
    'install',
    'dsc module install nxtools',
    "dsc module install nxtools --version '^1.5' --scope machine --trust",
  );

  const list = add('list', "List the modules on the module path, but for pwsh's own")
    .argument('[pattern]', 'a name, or a pattern with *')
    .option('-f, --file <path>', 'list those of the lock beside this document');
  finish(shell, list, 'list', 'dsc module list', 'dsc module list --file site.dsc.yaml');

  const remove = add('remove', 'Remove installed modules')
    .argument('<name...>', 'the names of the modules')
    .option('-v, --version <version>', 'only the versions that meet this; all unless set')
    .addOption(scopeOption())
    .option('--force', 'remove it even if another module requires it');
  finish(shell, remove, 'remove', "dsc module remove nxtools --version '<1.5'");

  const restore = add('restore', 'Install the modules that a document needs beside it, and lock them')
    .requiredOption('-f, --file <path>', 'the document')
    .addOption(
      new Option('--frozen', 'fail if the lock would have to change').conflicts(['upgrade', 'module', 'external']),
    )
    .option('--upgrade [name...]', 'move these modules, or all, to the highest versions that fit')
    .option('--module <name>', 'lock this module too, from now on; may be repeated', collect)
    .option('--external <name>', 'leave this module or type to the machine, from now on; may be repeated', collect)
    .option('--parameters-file <path>', 'values for the parameters that choose what the document includes')
    .option('--include <path>', 'a document that it may include, where only a run can tell; may be repeated', collect);
  finish(
    shell,
    addDownloadOptions(restore),
    'restore',
    'dsc module restore --file site.dsc.yaml',
    'dsc module restore --file site.dsc.yaml --frozen',
    'dsc module restore --file site.dsc.yaml --upgrade',
  );
}

function parsePriority(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 100.');
}

export function addRepoCommands(program: Command, shell: Shell): void {
  const parent = program.command('repo').description("Manage the repositories of modules, which are PowerShell's own");
  const list = parent.command('list').description('List the repositories, in the order in which they are asked');
  finish(shell, list, 'listRepos', 'dsc repo list');

  const set = parent
    .command('set')
    .description('Add a repository, or change one')
    .requiredOption('-n, --name <name>', 'what to call it')
    .option('-u, --url <url>', 'the address of a NuGet feed or a registry, or a folder')
    .option('--trusted', 'take its modules without asking')
    .option('--no-trusted', 'ask before taking its modules')
    .addOption(
      new Option('--priority <number>', 'from 0, which is asked first, to 100; 50 for a new one').argParser(
        parsePriority,
      ),
    );
  finish(
    shell,
    set,
    'setRepo',
    'dsc repo set --name Shelf --url https://feed.example.com/index.json --trusted',
    'dsc repo set --name PSGallery --trusted',
  );

  const remove = parent
    .command('remove')
    .description('Forget a repository')
    .requiredOption('-n, --name <name>', 'its name');
  finish(shell, remove, 'removeRepo', 'dsc repo remove --name Shelf');
}
