// A file that the user names for us to write.
import fs from 'node:fs';
import path from 'node:path';
import { pathsOf, type Machine } from '../context/machine';
import { failure, messageOf, type DscError } from '../diagnostics';
import { realPathOf, statFile, writeAtomically } from './files';

export const resolveGiven = (machine: Machine, file: string): string => pathsOf(machine).resolve(machine.cwd, file);

/** The mode of a new file. The host has another umask than its caller. */
export const modeFor = ({ umask = 0 }: Machine, mode: number): number => mode & ~umask;

const unwritable = (file: string, reason: string): DscError =>
  failure(`Cannot write ${file}`, reason, { kind: 'arguments' });

function findNearestFolder(file: string): string {
  const folder = path.dirname(file);
  return statFile(folder) || folder === file ? folder : findNearestFolder(folder);
}

/** Fails, before any work is done, where the file cannot be written or is one of the `others` that the command uses. */
export function checkWritable(machine: Machine, file: string, others: readonly (string | undefined)[]): void {
  const real = realPathOf(file);
  const stats = statFile(real);
  if (stats?.isDirectory()) throw unwritable(file, 'it is a folder.');
  if (stats && !stats.isFile()) return;
  if (others.some((other) => other !== undefined && realPathOf(resolveGiven(machine, other)) === real)) {
    throw unwritable(file, 'this command uses that file for something else. Name another.');
  }
  const folder = findNearestFolder(real);
  if (!statFile(folder)?.isDirectory()) throw unwritable(file, `${folder} is not a folder.`);
  try {
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw unwritable(file, `${messageOf(error)}.`);
  }
}

/** A reader sees the old text or the new. A file that is there keeps its mode, a link its target, and a pipe is written to. */
export function writeOutputFile(machine: Machine, file: string, text: string, newMode: number): void {
  const stats = statFile(file);
  if (stats && !stats.isFile()) {
    fs.writeFileSync(file, text);
    return;
  }
  const real = realPathOf(file);
  writeAtomically(real, text, stats ? stats.mode & 0o777 : modeFor(machine, newMode));
  if (stats) fs.chmodSync(real, stats.mode & 0o777);
}
