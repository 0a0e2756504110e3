import fs from 'node:fs';
import { readVariable } from '../base/context/machine';
import type { Io, Program } from '../base/process/io';
import { hostSocketOf } from './address';
import type { ProgramName } from './protocol';

const BRIDGE_COMMANDS = ['list', 'schema', 'validate', 'get', 'test', 'set', 'delete', 'export', 'script'];

function suitsHost(name: ProgramName, args: readonly string[], io: Io): boolean {
  const isOn = (variable: string): boolean => !/^(|0|false)$/i.test(readVariable(io, variable) ?? '');
  if (isOn('DSC_NO_HOST') || isOn('DSC_PWSH_TERMINAL')) return false;
  if (name === 'dsc-bridge') return BRIDGE_COMMANDS.includes(args[0] ?? '');
  // `module` may ask the user a question, and one of its arguments may be a word of another command.
  return ['resource', 'config'].includes(args.find((arg) => /^(resource|config|module|repo)$/.test(arg)) ?? '');
}

/** The program, run by the user's host where there is one that will, and otherwise here. */
export function withHost(name: ProgramName, runHere: Program): Program {
  return async (args, io) => {
    if (!suitsHost(name, args, io)) return runHere(args, io);
    io.suitsHost = true;
    // To look for a pipe is to connect to it.
    const mayBeHosted = io.platform === 'win32' || fs.existsSync(hostSocketOf(io));
    return mayBeHosted ? (await import('./client')).runInHost(name, args, io, runHere) : runHere(args, io);
  };
}
