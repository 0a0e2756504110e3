import { version } from '../../../package.json';
import type { Io } from '../../base/process/io';
import { traceFormatOption, traceLevelOption } from '../shell/options';
import { runCommandLine, type Definition } from '../shell/program';
import type { MainOptions } from '../shell/run-action';
import { addAuthoringCommands } from './authoring';
import {
  addBuiltinCommands,
  addCacheCommands,
  addDebugCommands,
  addDiscoverCommands,
  addDoctorCommands,
  addHostCommands,
  addSetupCommands,
} from './commands';
import { addConvertCommand, addImportCommand } from './convert';
import { addOperationCommands } from './operations';
import { addShippingCommands } from './shipping';

export const defineBridge: Definition = (program, shellFor) => {
  program
    .name('dsc-bridge')
    .description('The PowerShell adapter for any DSC v3 engine, and the tools around it')
    .addOption(traceLevelOption())
    .addOption(traceFormatOption())
    .version(`dsc-bridge ${version}`, '-V, --version', "print the package's version");

  const tools = shellFor('person');
  addAuthoringCommands(program, tools);
  addConvertCommand(program, tools);
  addShippingCommands(program, tools);
  addImportCommand(program, shellFor('engine'));
  addCacheCommands(program, tools);
  addDiscoverCommands(program, shellFor('engine'));
  addDebugCommands(program, tools);
  addSetupCommands(program, tools);
  addBuiltinCommands(program, shellFor('engine'));
  addDoctorCommands(program, tools);
  addHostCommands(program, tools, main);
  addOperationCommands(program, shellFor('engine'));
};

export const main = (args: readonly string[], io: Io, options: MainOptions = {}): Promise<number> =>
  runCommandLine(defineBridge, args, io, options);
