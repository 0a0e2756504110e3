// The smaller commands of dsc. Each loads its code when it is run.
import { Argument, Option, type Command } from 'commander';
import { SCHEMA_TYPES, type SchemaType } from '../../authoring/schemas/types';
import type { OutputFormat } from '../../base/context/settings';
import type { ListFormat } from '../output/print';
import { addExamples } from '../shell/command';
import { collect, listOutputOption, outputOption, timeoutOption } from '../shell/options';
import type { Shell } from '../shell/program';
import type { ShellName } from './completer';
import type { FunctionFlags } from './lists';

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
        (await import('./lists')).printExtensions(context, catalog, shell.io, filter, outputFormat),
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
      shell.run(async (context) => (await import('./lists')).printFunctions(context, shell.io, name, flags)),
    );
  addExamples(list, "dsc function list 'try*'", 'dsc function list --category array --category string');
}

export function addSettingsCommands(program: Command, shell: Shell): void {
  const show = program
    .command('settings')
    .description('Show the settings and the policy in force')
    .command('show')
    .description('Print each setting and where its value came from')
    .addOption(listOutputOption())
    .action(({ outputFormat }: { outputFormat?: ListFormat }) =>
      shell.run(async (context, _runtime, loaded) =>
        (await import('./lists')).showSettings(context, shell.io, loaded, outputFormat),
      ),
    );
  addExamples(show, 'dsc settings show', 'dsc --trace-level info settings show -o json');
}

export function addSchemaCommand(program: Command, shell: Shell): void {
  const schema = program
    .command('schema')
    .description('Print the JSON Schema of a file that dsc reads or a result that it prints')
    .addOption(new Option('-t, --type <type>', 'what to describe').choices(SCHEMA_TYPES).makeOptionMandatory())
    .addOption(outputOption())
    .action(({ type, outputFormat }: { type: SchemaType; outputFormat?: OutputFormat }) =>
      shell.run(async (context) => {
        const [{ buildSchema }, { printValue }] = await Promise.all([
          import('../../authoring/schemas'),
          import('../output/print'),
        ]);
        return printValue(context, shell.io, buildSchema(type), outputFormat);
      }),
    );
  addExamples(schema, 'dsc schema --type configuration -o pretty-json > document.schema.json');
}

export function addServerCommand(program: Command, shell: Shell): void {
  const server = program
    .command('server')
    .alias('mcp')
    .description('Offer resources and documents to an MCP client, over stdin and stdout')
    .addOption(timeoutOption())
    .action(({ timeout }: { timeout?: number }) =>
      shell.run(async (context, runtime) => (await import('../../mcp/serve')).serve(context, runtime, shell.io), {
        timeoutSeconds: timeout,
      }),
    );
  addExamples(server, 'dsc --trace-format plaintext server --timeout 600');
}

const SHELLS: readonly ShellName[] = ['bash', 'elvish', 'fish', 'powershell', 'zsh'];

export function addCompleterCommand(program: Command, { io }: Shell): void {
  const completer = program
    .command('completer')
    .description('Print a script that completes commands and options in a shell')
    .addArgument(new Argument('<shell>', 'the shell to complete in').choices(SHELLS))
    .action(async (shell: ShellName) => {
      const { generateCompleter } = await import('./completer');
      io.stdout.write(generateCompleter(program, shell));
    });
  addExamples(
    completer,
    'eval "$(dsc completer bash)"',
    'eval (dsc completer elvish | slurp)',
    'dsc completer fish | source',
    'dsc completer powershell | Out-String | Invoke-Expression',
    'source <(dsc completer zsh)',
  );
}
