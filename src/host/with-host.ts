import fs from 'node:fs';
import type { Io, Program } from '../base/process/io';
import { findIntruder, hostSocketOf } from './address';
import type { ProgramName } from './protocol';

const BRIDGE_COMMANDS = ['list', 'schema', 'validate', 'get', 'test', 'set', 'delete', 'export', 'script'];

function suitsHost(name: ProgramName, args: readonly string[], { env, platform }: Io): boolean {
  const isOn = (value = ''): boolean => !/^(|0|false)$/i.test(value);
  if (platform === 'win32' || isOn(env.DSC_NO_HOST) || isOn(env.DSC_PWSH_TERMINAL)) return false;
  if (name === 'dsc-bridge') return BRIDGE_COMMANDS.includes(args[0] ?? '');
  return args.includes('resource') || args.includes('config');
}

/** The program, run by the user's host where there is one that will, and otherwise here. */
export function withHost(name: ProgramName, runHere: Program): Program {
  return async (args, io) => {
    const socket = suitsHost(name, args, io) ? hostSocketOf(io) : undefined;
    if (socket === undefined || !fs.existsSync(socket)) return runHere(args, io);
    const intruder = findIntruder(socket);
    if (intruder === undefined) return (await import('./client')).runInHost(socket, name, args, io, runHere);
    io.stderr.write(`warning: The host is not used, since ${intruder}.\n`);
    return runHere(args, io);
  };
}
