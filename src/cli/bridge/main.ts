import { version } from '../../../package.json';
import { traceFormatOption, traceLevelOption } from '../frame/options';
import { runProgram, type Definition } from '../frame/program';
import type { Io } from '../io';
import type { MainOptions } from '../shell-types';
import { addAuthoringCommands } from './authoring';
import { addBuiltinCommands } from './builtin';
import { addCacheCommands, addDiscoverCommands } from './cache';
import { addDebugCommands } from './debug';
import { addDoctorCommands } from './doctor';
import { addHostCommands } from './host';
import { addOperationCommands } from './operations';
import { addSetupCommands } from './setup';

export const defineBridge: Definition = (program, shellFor) => {
  program
    .name('dsc-bridge')
    .description('The PowerShell adapter for any DSC v3 engine, and the tools around it')
    .addOption(traceLevelOption())
    .addOption(traceFormatOption())
    .version(`dsc-bridge ${version}`, '-V, --version', "print the package's version");

  const tools = shellFor('person');
  addAuthoringCommands(program, tools);
  addCacheCommands(program, tools);
  addDiscoverCommands(program, shellFor('engine'));
  addDebugCommands(program, tools);
  addSetupCommands(program, tools);
  addBuiltinCommands(program, shellFor('engine'));
  addDoctorCommands(program, tools);
  addHostCommands(program, tools);
  addOperationCommands(program, shellFor('engine'));
};

export const main = (args: readonly string[], io: Io, options: MainOptions = {}): Promise<number> =>
  runProgram(defineBridge, args, io, options);
