// Looking at files. Unlike in a search path, what cannot be read is an error here, since it is not known to be absent.
import fs from 'node:fs';
import path from 'node:path';
import { codeOf, failure } from '../../base/diagnostics';
import { realPathOf } from '../../base/system/files';

export type Kind = 'file' | 'folder' | 'link' | 'special file';

export interface Entry {
  readonly path: string;
  /** A junction is a link. */
  readonly kind: Kind;
  readonly stats: fs.Stats;
}

function kindOf(stats: fs.Stats): Kind {
  if (stats.isSymbolicLink()) return 'link';
  return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'special file';
}

function read(file: string, stat: (file: string) => fs.Stats): Entry | undefined {
  try {
    const stats = stat(file);
    return { path: file, kind: kindOf(stats), stats };
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

export const look = (file: string): Entry | undefined => read(file, fs.lstatSync);

/** What a path leads to, through any links. */
export function follow(file: string): Entry | undefined {
  const entry = read(file, fs.statSync);
  return entry && { ...entry, path: realPathOf(file) };
}

export function listEntries(folder: string): Entry[] {
  return fs
    .readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const entry = look(path.join(folder, name));
      if (!entry && name.includes('\ufffd')) throw failure(`Cannot read ${folder}`, 'a name in it is not UTF-8.');
      return entry ?? [];
    });
}

/** The folders above a path, the nearest first. */
export function listParents(file: string): string[] {
  const parent = path.dirname(file);
  return parent === file ? [] : [parent, ...listParents(parent)];
}

/** The path with no link among its parents, as far as those exist. Its last name is not followed. */
export function resolveParents(file: string): string {
  const parent = path.dirname(file);
  if (parent === file) return file;
  return path.join(follow(parent)?.path ?? resolveParents(parent), path.basename(file));
}

/** Two spellings of a path that Windows takes for the same give the same text. */
export const keyOf = (file: string): string => (path.sep === '/' ? file : file.toLowerCase());
