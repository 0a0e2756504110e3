import { Option, type Command } from 'commander';
import type { OutputFormat } from '../../../base/settings';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';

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
    .description('Remove the cache, so that every module is parsed again')
    .action(() => shell.run(async (context) => (await load()).clearCache(context)));
  addExamples(cache, 'dsc-bridge cache show', 'dsc-bridge cache clear');
}

/** What another engine runs for the extension `Microsoft.PowerShell/Discover`. */
export function addDiscoverCommands(program: Command, shell: Shell): void {
  program
    .command('discover', { hidden: true })
    .description('Print the manifests that lie under the module path')
    .action(() => shell.run(async (context) => (await import('./discover')).printManifests(context, shell.io)));
}
