import os from 'node:os';
import path from 'node:path';
import { pathsOf, readVariable, type Machine } from './machine';

/** The installed package. This file lies two folders below it, both as source and bundled. */
export const PACKAGE_ROOT: string = path.resolve(__dirname, '..', '..');

/** The folder of the two programs: "the engine's directory", where manifests and settings may lie too. */
export const ENGINE_DIRECTORY: string = path.join(PACKAGE_ROOT, 'dist', 'bin');

export function homeDirectory(machine: Machine): string {
  return readVariable(machine, machine.platform === 'win32' ? 'USERPROFILE' : 'HOME') || os.homedir();
}

/** `~/.dsc`, or `%LOCALAPPDATA%\dsc` on Windows. */
export function dscDirectory(machine: Machine): string {
  const paths = pathsOf(machine);
  if (machine.platform !== 'win32') return paths.join(homeDirectory(machine), '.dsc');
  const local = readVariable(machine, 'LOCALAPPDATA') || paths.join(homeDirectory(machine), 'AppData', 'Local');
  return paths.join(local, 'dsc');
}

export function cacheDirectory(machine: Machine): string {
  const chosen = readVariable(machine, 'DSC_CACHE_DIR');
  return chosen ? pathsOf(machine).resolve(machine.cwd, chosen) : dscDirectory(machine);
}
