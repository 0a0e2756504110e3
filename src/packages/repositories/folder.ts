// A repository that is a folder, in which NuGet names each file after its package's id and version. PSResourceGet would
// unpack them all to list them, and stops at the first that it cannot read.
import fs from 'node:fs';
import path from 'node:path';
import { codeOf, failure, messageOf } from '../../base/diagnostics';
import { matchesWildcard } from '../../base/text/match';
import { readVersion } from '../install/wishes';
import { isModuleName } from '../names';

export interface FolderPackage {
  readonly name: string;
  readonly version: string;
  readonly file: string;
}

/** Those whose name fits a pattern. `summary` starts the message for a folder that cannot be read. */
export function listFolderPackages(folder: string, pattern: string, summary: string): FolderPackage[] {
  let files: string[];
  try {
    files = fs.readdirSync(folder).sort();
  } catch (error) {
    throw failure(summary, codeOf(error) === 'ENOENT' ? 'there is no such folder.' : `${messageOf(error)}.`);
  }
  // A name may end in a number, so one that is known tells where the version starts.
  const head = pattern.includes('*') ? '.+?' : `.{${pattern.length}}`;
  const form = new RegExp(`^(${head})\\.(\\d+(?:\\.\\d+){1,3}(?:-.+)?)\\.nupkg$`, 'i');
  return files.flatMap((file) => {
    const [, name = '', text = ''] = form.exec(file) ?? [];
    const version = readVersion(text);
    const fits = version !== undefined && isModuleName(name) && matchesWildcard(name, pattern);
    return fits ? { name, version, file: path.join(folder, file) } : [];
  });
}
