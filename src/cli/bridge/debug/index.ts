import { Argument, type Command } from 'commander';
import { addInputOptions, outputOption } from '../../dsc/options';
import type { ResourceFlags } from '../../dsc/resource/instance';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';
import type { DebugOperation } from './debug';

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
