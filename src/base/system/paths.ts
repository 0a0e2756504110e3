import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathsOf, readVariable, type Machine } from '../context/machine';
import { codeOf } from '../diagnostics';

/** The level of Microsoft DSC that the engine implements. The package has a version of its own. */
export const DSC_VERSION = '3.4.0';

/** The installed package. Bundled, this code lies in `dist/lib`. */
export const PACKAGE_ROOT: string = path.resolve(__dirname, path.basename(__dirname) === 'lib' ? '../..' : '../../..');

/** Whether this is one of an archive's programs, which hold Node and lie at the top of the package. */
export const IS_STANDALONE: boolean = path.dirname(process.execPath) === PACKAGE_ROOT;

/** The folder of the two programs: "the engine's directory", where manifests and settings may lie too. */
export const ENGINE_DIRECTORY: string = IS_STANDALONE ? PACKAGE_ROOT : path.join(PACKAGE_ROOT, 'dist', 'bin');

/** A program that is part of Windows. */
export const windowsProgram = (machine: Machine, name: string): string =>
  pathsOf(machine).join(readVariable(machine, 'SystemRoot') ?? 'C:\\Windows', 'System32', name);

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

/** Uses a new folder that only this user may enter, and removes it afterwards. */
export async function withScratchFolder<T>(machine: Machine, use: (folder: string) => Promise<T>): Promise<T> {
  const parent = readVariable(machine, machine.platform === 'win32' ? 'TEMP' : 'TMPDIR') || os.tmpdir();
  const folder = fs.mkdtempSync(path.resolve(machine.cwd, parent, 'dsc-'));
  try {
    return await use(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Where programs start: the working directory, or the root if this user may not enter that, as after `sudo -u`. */
export function startingDirectory(machine: Machine): string {
  try {
    fs.accessSync(machine.cwd, fs.constants.X_OK);
  } catch (error) {
    if (codeOf(error) === 'EACCES') return pathsOf(machine).parse(machine.cwd).root;
  }
  return machine.cwd;
}
