// The hash of a folder's content: the SHA-256 of what `sha256sum` prints for its files, in the order of their paths.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { failure, messageOf } from '../../base/diagnostics';
import { sha256 } from '../../base/system/sha256';
import { compareText } from '../../base/text/match';
import { childOf } from '../../powershell/modules/disk';

/** The SHA-256 of each file, by its path within the folder, with slashes. */
export type Content = ReadonlyMap<string, string>;

/** Gives the SHA-256 of the file at a full path. */
export type Hasher = (file: string) => string;

let buffer: Buffer | undefined;

export const hashFile: Hasher = (file) => {
  const hash = createHash('sha256');
  const descriptor = fs.openSync(file, 'r');
  buffer ??= Buffer.allocUnsafe(2 ** 20);
  try {
    for (let count; (count = fs.readSync(descriptor, buffer)) > 0;) hash.update(buffer.subarray(0, count));
  } finally {
    fs.closeSync(descriptor);
  }
  return hash.digest('hex');
};

/** Each file below a folder: its path within that, and its full path. It fails for a link, which may lead anywhere. */
export function listFiles(folder: string, prefix = ''): [name: string, file: string][] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, string][] => {
    const full = childOf(folder, entry.name);
    if (/[\n\\]/.test(entry.name)) throw new Error(`${full} has a line break or a backslash in its name`);
    if (entry.isDirectory()) return listFiles(full, `${prefix}${entry.name}/`);
    if (!entry.isFile()) throw new Error(`${full} is a link or a device`);
    // macOS may give a name with its accents apart.
    return [[(prefix + entry.name).normalize(), full]];
  });
}

export function readContent(folder: string, hasher: Hasher = hashFile): Content {
  try {
    return new Map(listFiles(folder).map(([name, file]) => [name, hasher(file)]));
  } catch (error) {
    throw failure(`Cannot read ${folder}`, `${messageOf(error)}.`);
  }
}

export function hashContent(content: Content): string {
  const lines = [...content].sort(([a], [b]) => compareText(a, b)).map(([name, hash]) => `${hash}  ${name}\n`);
  return sha256(lines.join(''));
}
