import { InvalidArgumentError, Option, type Command } from 'commander';
import { addExamples } from '../../shell/command';
import {
  addInputOptions,
  outputFileOption,
  addWhatIfOptions,
  collect,
  listOutputOption,
  outputOption,
  timeoutOption,
  verdictsOption,
} from '../../shell/options';
import type { Shell } from '../../shell/program';
import type { ResourceFlags } from './instance';
import type { ListFlags } from './list';

const INSTANCE = "the instance's properties";

function parseType(text: string): string {
  if (/^[^/]+\/[^/]+$/.test(text)) return text;
  throw new InvalidArgumentError("A type is an owner and a name, as in Microsoft/OSInfo. See 'dsc resource list'.");
}

const addInstanceOptions = (command: Command, what: string): Command =>
  addInputOptions(command, what).option(
    '--property <name=value>',
    'one property, read by its declared type; repeat it for more; it wins over the input',
    collect,
  );

function addListCommand(parent: Command, shell: Shell): void {
  const list = parent
    .command('list')
    .description('List the resources on this machine')
    .argument('[filter]', 'a type, or a pattern with *')
    .option('-a, --adapter <filter>', 'list the resources of the adapters that match')
    .option('-d, --description <text>', 'only those whose description has this text')
    .option('-t, --tags <tag>', 'only those with this tag; repeat it to allow more', collect)
    .addOption(listOutputOption())
    .addOption(timeoutOption())
    .action((filter: string | undefined, flags: ListFlags) =>
      shell.run(
        async (context, { catalog }) =>
          (await import('./list')).listResources(context, catalog, shell.io, filter, flags),
        { timeoutSeconds: flags.timeout },
      ),
    );
  addExamples(list, "dsc resource list 'Microsoft.DSC/*'", 'dsc resource list --adapter Microsoft.Adapter/PowerShell');
}

export function addResourceCommands(program: Command, shell: Shell): void {
  const parent = program.command('resource').description('List resources, or run one without a document');
  addListCommand(parent, shell);

  const add = (name: string, description: string, ...examples: string[]): Command =>
    addExamples(parent.command(name), ...examples.map((example) => `dsc resource ${name} ${example}`))
      .description(description)
      .requiredOption('-r, --resource <type>', "the resource's type", parseType)
      .option('-v, --required-version <requirement>', "such as '=1.2.3' or '^1.2' (also --version)")
      .addOption(new Option('--version <requirement>').hideHelp().conflicts('requiredVersion'));
  const finish = (command: Command, work: keyof typeof import('./operations'), ...formats: string[]): Command =>
    command
      .addOption(outputOption(...formats))
      .addOption(outputFileOption())
      .addOption(timeoutOption())
      .action((flags: ResourceFlags<never>) =>
        shell.run(
          async (context, { catalog }) => {
            const [operations, { withOutputFile }] = await Promise.all([
              import('./operations'),
              import('../../output/file'),
            ]);
            return withOutputFile(context, flags, (keep) => operations[work](context, catalog, shell.io, flags, keep));
          },
          { timeoutSeconds: flags.timeout },
        ),
      );

  const get = add(
    'get',
    'Print the state of an instance',
    '-r Microsoft/OSInfo',
    '-r MyModule/Site --all -o json-array',
  );
  addInstanceOptions(get, INSTANCE).option('-a, --all', 'print the state of every instance, and ignore the input');
  finish(get, 'getInstance', 'json-array', 'pass-through');

  const test = add('test', 'Tell whether an instance is in a desired state', "-r Microsoft/OSInfo -i 'family: Linux'");
  finish(addInstanceOptions(test, INSTANCE), 'testInstance');

  const set = add(
    'set',
    'Put an instance in a desired state',
    '-r MyModule/Site -f site.yaml --what-if',
    '-r MyModule/Site --property Name=shop --property Port=8080',
  );
  finish(addWhatIfOptions(addInstanceOptions(set, INSTANCE)), 'setInstance');

  for (const command of [get, test, set]) command.addOption(verdictsOption());

  const remove = add('delete', 'Remove an instance', "-r MyModule/Site -i 'Name: shop'");
  finish(addWhatIfOptions(addInstanceOptions(remove, INSTANCE)), 'deleteInstance');

  const exported = add('export', 'Print every instance, as a document', '-r MyModule/Site -o yaml > sites.dsc.yaml');
  finish(addInstanceOptions(exported, 'the properties to filter by'), 'exportInstances');

  finish(add('schema', 'Print the JSON Schema of an instance', '-r Microsoft/OSInfo -o pretty-json'), 'printSchema');
}
