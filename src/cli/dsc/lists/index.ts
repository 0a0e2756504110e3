import type { Command } from 'commander';
import { addExamples } from '../../frame/command';
import { collect } from '../../frame/options';
import type { ListFormat } from '../../output/print';
import type { Shell } from '../../shell-types';
import { listOutputOption } from '../options';
import type { FunctionFlags } from './functions';

export function addExtensionCommands(program: Command, shell: Shell): void {
  const list = program
    .command('extension')
    .description('List the extensions, which find manifests, read secrets and import files')
    .command('list')
    .description('List the extensions on this machine')
    .argument('[filter]', 'a type, or a pattern with *')
    .addOption(listOutputOption())
    .action((filter: string | undefined, { outputFormat }: { outputFormat?: ListFormat }) =>
      shell.run(async (context, { catalog }) =>
        (await import('./extensions')).printExtensions(context, catalog, shell.io, filter, outputFormat),
      ),
    );
  addExamples(list, "dsc extension list 'Microsoft.*'");
}

export function addFunctionCommands(program: Command, shell: Shell): void {
  const list = program
    .command('function')
    .description('List the functions of expressions')
    .command('list')
    .description('List the functions that an expression may call')
    .argument('[name]', 'a name, or a pattern with * and ?')
    .option('-c, --category <category>', 'only those in this category; repeat it to require more', collect)
    .option('-d, --description <pattern>', 'only those whose description has this text, with * and ?')
    .addOption(listOutputOption())
    .action((name: string | undefined, flags: FunctionFlags) =>
      shell.run(async (context) => (await import('./functions')).printFunctions(context, shell.io, name, flags)),
    );
  addExamples(list, "dsc function list 'try*'", 'dsc function list --category array --category string');
}
