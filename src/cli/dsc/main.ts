import type { Io } from '../../base/process/io';
import { DSC_VERSION } from '../../base/system/paths';
import { withSearchPath } from '../../resources/discovery/search-path';
import { addExamples } from '../shell/command';
import { progressFormatOption, traceFormatOption, traceLevelOption } from '../shell/options';
import { runCommandLine, type Definition, type Shell } from '../shell/program';
import type { MainOptions } from '../shell/run-action';
import {
  addCompleterCommand,
  addExtensionCommands,
  addFunctionCommands,
  addSchemaCommand,
  addServerCommand,
  addSettingsCommands,
} from './commands';
import { addConfigCommands } from './config';
import { addModuleCommands, addRepoCommands } from './packages';
import { addResourceCommands } from './resource';

/** The search path decides the `PATH` of all that the engine looks up or starts. */
const followSearchPath = (shell: Shell): Shell => ({
  io: shell.io,
  run: (action, options) => shell.run((context, ...rest) => action(withSearchPath(context), ...rest), options),
});

export const defineDsc: Definition = (program, shellFor) => {
  program
    .name('dsc')
    .description('Get, test and set the state of a machine, from DSC v3 documents and resources')
    .addOption(traceLevelOption())
    .addOption(traceFormatOption())
    .addOption(progressFormatOption())
    .option('--ignore-settings-file', 'read no settings file but the policy')
    .version(`dsc ${DSC_VERSION}`, '-V, --version', 'print the level of DSC that this engine implements');
  addExamples(
    program,
    'dsc resource list',
    'dsc config set --file site.dsc.yaml --what-if -o summary',
    'dsc --trace-level debug config test --file site.dsc.yaml',
  );

  const shell = followSearchPath(shellFor('any'));
  addConfigCommands(program, shell);
  addResourceCommands(program, shell);
  addModuleCommands(program, shell);
  addRepoCommands(program, shell);
  addExtensionCommands(program, shell);
  addFunctionCommands(program, shell);
  addSettingsCommands(program, shell);
  addSchemaCommand(program, shell);
  addServerCommand(program, shell);
  addCompleterCommand(program, shell);
};

/** Microsoft's dsc reads `-o=yaml` as `-o yaml`. */
const splitShortOption = (arg: string): string[] => (/^-[a-z]=/.test(arg) ? [arg.slice(0, 2), arg.slice(3)] : [arg]);

export const main = (args: readonly string[], io: Io, options: MainOptions = {}): Promise<number> =>
  runCommandLine(defineDsc, args.flatMap(splitShortOption), io, options);
