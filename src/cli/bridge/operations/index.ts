import { Argument, Option, type Command } from 'commander';
import type { Operation } from '../../../base/context/settings';
import { addExamples } from '../../shell/command';
import { timeoutOption } from '../../shell/options';
import type { Shell } from '../../shell/program';
import type { AdapterOperation, OperationFlags } from './run';

const OPERATIONS: Readonly<Record<AdapterOperation, string>> = {
  validate: 'check input against its class, without running it',
  get: 'print the state',
  test: 'print the state with its verdict, then the properties that differ',
  set: 'set the state, and print it, then the properties that changed',
  delete: 'remove an instance',
  export: 'print the state of every instance, one to a line',
};

const ADAPTERS = ['Microsoft.Adapter/PowerShell', 'Microsoft.DSC/PowerShell'] as const;
const WHAT_IF = ['-w, --what-if', 'change nothing, and print what would be'] as const;

const resourceOption = (): Option => new Option('-r, --resource <type>', 'the resource, as Module/Name');
const pathOption = (): Option => new Option('--path <psd1>', 'its module, where that is not on the module path');

function addOperation(program: Command, shell: Shell, operation: AdapterOperation): void {
  const command = program
    .command(operation)
    .summary(`Adapter: ${OPERATIONS[operation]}`)
    .description(
      `The adapter's ${operation}, for a DSC engine to call: ${OPERATIONS[operation]}. ` +
        'With --resource the input is the properties of one instance, and without it {"resources": [...]}.',
    )
    .addOption(resourceOption().makeOptionMandatory(operation === 'delete'))
    .addOption(pathOption())
    .option('-i, --input <text>', 'the input as JSON or YAML; otherwise it is read from stdin')
    .addOption(timeoutOption())
    .action((flags: OperationFlags) =>
      shell.run(
        async (context, runtime) => (await import('./run')).runOperation(context, runtime, shell.io, operation, flags),
        {
          timeoutSeconds: flags.timeout,
        },
      ),
    );
  if (operation === 'set') command.option(...WHAT_IF);
  addExamples(command, `dsc-bridge ${operation} --resource SampleFiles/TextFile --input '{"Path": "motd.txt"}'`);
}

/** The commands that our manifests name, through which any DSC v3 engine runs the adapter and the script resources. */
export function addOperationCommands(program: Command, shell: Shell): void {
  const list = program
    .command('list')
    .description('Adapter: print an entry for each PowerShell resource on the module path')
    .addOption(
      new Option('-a, --adapter <type>', 'the adapter that the entries name').choices(ADAPTERS).default(ADAPTERS[0]),
    )
    .action(({ adapter }: { adapter: (typeof ADAPTERS)[number] }) =>
      shell.run(async (context, runtime) => (await import('./run')).runList(context, runtime, shell.io, adapter)),
    );
  addExamples(list, 'dsc-bridge list');

  const schema = program
    .command('schema')
    .description("Adapter: print the JSON Schema of a resource's instances")
    .addOption(resourceOption().makeOptionMandatory())
    .addOption(pathOption())
    .action((flags: OperationFlags & { resource: string }) =>
      shell.run(async (context, runtime) => (await import('./run')).runSchema(context, runtime, shell.io, flags)),
    );
  addExamples(schema, 'dsc-bridge schema --resource SampleFiles/TextFile');

  for (const operation of Object.keys(OPERATIONS) as AdapterOperation[]) addOperation(program, shell, operation);

  program
    .command('script', { hidden: true })
    .addArgument(new Argument('<kind>').choices(['powershell-script', 'dsc-script']))
    .addArgument(new Argument('<operation>').choices(['get', 'test', 'set']))
    .option(...WHAT_IF)
    .action((kind: 'powershell-script' | 'dsc-script', operation: Operation, flags: OperationFlags) =>
      shell.run(async (context, runtime) =>
        (await import('./run')).runScript(context, runtime, shell.io, { kind, operation }, flags),
      ),
    );
}
