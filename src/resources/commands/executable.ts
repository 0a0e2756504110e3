import { pathsOf, type Machine } from '../../base/machine';
import { findProgram, isProgram, type ProgramTest } from '../../base/which';

/**
 * The full path of a manifest's executable: a name is looked for on `PATH`, then in `directory`. A relative path is
 * taken from `directory` alone, so that the caller's folder never supplies a program.
 */
export function findExecutable(
  machine: Machine,
  executable: string,
  directory: string,
  exists: ProgramTest = isProgram,
): string | undefined {
  const isName = pathsOf(machine).basename(executable) === executable;
  const onPath = isName ? findProgram(machine, executable, undefined, exists) : undefined;
  return onPath ?? findProgram({ ...machine, cwd: directory }, executable, [directory], exists);
}
