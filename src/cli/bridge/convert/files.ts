// Writes the files of a conversion, and none if one of them may not be written.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../../base/context';
import { DscError, errorAt, failure, messageOf, type Diagnostic } from '../../../base/diagnostics';
import { realPathOf, writeAtomically } from '../../../base/system/files';
import { createPrivateFile } from '../../../base/windows/private-file';

export interface OutputFile {
  /** A full path. */
  readonly file: string;
  readonly text: string;
  /** Only its owner may read it. */
  readonly isPrivate?: boolean;
}

function findFault(
  { file }: OutputFile,
  taken: Set<string>,
  sources: ReadonlySet<string>,
  force: boolean,
): Diagnostic | undefined {
  const real = realPathOf(file);
  if (sources.has(real)) return errorAt(`Cannot write ${file}`, 'it is being converted. Give another place.');
  if (taken.size === taken.add(real).size) return errorAt(`Cannot write ${file}`, 'it is named for two things.');
  const stats = fs.statSync(path.dirname(file), { throwIfNoEntry: false })?.isDirectory()
    ? fs.lstatSync(file, { throwIfNoEntry: false })
    : undefined;
  if (!stats) return undefined;
  if (!stats.isFile() && !stats.isSymbolicLink()) return errorAt(`Cannot write ${file}`, 'it is no ordinary file.');
  return force ? undefined : errorAt(`${file} exists`, 'nothing was written. Add --force to overwrite it.');
}

export function writeFiles(
  { platform }: Context,
  files: readonly OutputFile[],
  sources: readonly string[],
  force: boolean,
): void {
  const [taken, real] = [new Set<string>(), new Set(sources.map(realPathOf))];
  const attempt = <T>({ file }: OutputFile, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof DscError ? error : failure(`Cannot write ${file}`, messageOf(error));
    }
  };
  const faults = files.flatMap((each) => attempt(each, () => findFault(each, taken, real, force)) ?? []);
  if (faults.length > 0) throw new DscError(faults);
  for (const each of files) {
    const create = each.isPrivate && platform === 'win32' ? createPrivateFile : undefined;
    attempt(each, () => writeAtomically(each.file, each.text, each.isPrivate ? 0o600 : undefined, create));
  }
}
