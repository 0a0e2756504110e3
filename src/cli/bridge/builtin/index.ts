import { Argument, type Command } from 'commander';
import type { Shell } from '../../shell-types';

export const BUILTIN_NAMES = ['debug-echo', 'os-info', 'run-command-on-set', 'settings'] as const;
export const BUILTIN_OPERATIONS = ['get', 'test', 'set', 'export'] as const;

export interface BuiltinCall {
  readonly name: (typeof BUILTIN_NAMES)[number];
  readonly operation: (typeof BUILTIN_OPERATIONS)[number];
}

export function addBuiltinCommands(program: Command, shell: Shell): void {
  program
    .command('builtin', { hidden: true })
    .description('Run a built-in resource for another engine, with its input on stdin')
    .addArgument(new Argument('<name>').choices(BUILTIN_NAMES))
    .addArgument(new Argument('<operation>').choices(BUILTIN_OPERATIONS))
    .action((name: BuiltinCall['name'], operation: BuiltinCall['operation']) =>
      shell.run(async (context) => (await import('./run')).runBuiltin(context, shell.io, { name, operation })),
    );
}
