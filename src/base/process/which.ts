import fs from 'node:fs';
import { pathsOf, readVariable, splitPathList, type Machine } from '../context/machine';

export type ProgramTest = (file: string) => boolean;

export function isProgram(file: string): boolean {
  try {
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
    fs.accessSync(file, fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * The full path of a program: a name is looked for in `folders`, by default those of `PATH`, and a path is taken
 * from the working directory. On Windows the endings of `PATHEXT` are tried.
 */
export function findProgram(
  machine: Machine,
  name: string,
  folders: readonly string[] = splitPathList(machine, readVariable(machine, 'PATH')),
  exists: ProgramTest = isProgram,
): string | undefined {
  const paths = pathsOf(machine);
  let names = [name];
  if (machine.platform === 'win32') {
    const endings = splitPathList(machine, readVariable(machine, 'PATHEXT') ?? '.COM;.EXE;.BAT;.CMD');
    const hasEnding = endings.some((ending) => name.toLowerCase().endsWith(ending.toLowerCase()));
    if (!hasEnding) names = endings.map((ending) => name + ending.toLowerCase());
  }
  const places = paths.basename(name) === name ? folders : [machine.cwd];
  return places.flatMap((folder) => names.map((each) => paths.resolve(machine.cwd, folder, each))).find(exists);
}
