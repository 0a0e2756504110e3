import fs from 'node:fs';
import path from 'node:path';

/**
 * Writes under a temporary name and renames, so that a reader sees the old file or the new, never a part. `create`
 * makes the empty file, where a mode cannot say who may read it.
 */
export function writeAtomically(
  file: string,
  text: string | Buffer,
  mode?: number,
  create?: (file: string) => void,
): void {
  fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o755 });
  const temporary = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    create?.(temporary);
    fs.writeFileSync(temporary, text, { flag: create ? 'r+' : 'wx', mode });
    fs.renameSync(temporary, file);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

// What changed this recently may change again within the same tick of its file system's clock.
const SETTLING_MS = 2000;

/** Tells later whether a file or a folder is still as it was read. */
export type Stamp = Pick<fs.Stats, 'dev' | 'ino' | 'ctimeMs'>;

/** Take it before reading. There is none for what has only just changed. */
export const takeStamp = ({ dev, ino, ctimeMs }: fs.Stats): Stamp | undefined =>
  Date.now() - ctimeMs > SETTLING_MS ? { dev, ino, ctimeMs } : undefined;

export const isUnchanged = (stamp: Stamp | undefined, { dev, ino, ctimeMs }: fs.Stats): boolean =>
  stamp?.ctimeMs === ctimeMs && stamp.ino === ino && stamp.dev === dev;

const MOST_KEPT = 50_000;
const NO_ENTRIES: readonly fs.Dirent[] = [];

let kept: Map<string, { readonly stamp: Stamp; readonly entries: readonly fs.Dirent[] }> | undefined;

/** For a process that serves many commands: from now on, a folder is read again only once it has changed. */
export function keepFolderListings(): void {
  kept ??= new Map();
}

/** The entries of a folder. One that is missing or closed to us, as a search path often names, has none. */
export function listFolder(folder: string): readonly fs.Dirent[] {
  try {
    if (!kept) return fs.readdirSync(folder, { withFileTypes: true });
    const stats = fs.statSync(folder, { throwIfNoEntry: false });
    if (!stats) return NO_ENTRIES;
    const known = kept.get(folder);
    if (known && isUnchanged(known.stamp, stats)) return known.entries;
    const stamp = takeStamp(stats);
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    if (kept.size >= MOST_KEPT) kept.clear();
    if (stamp) kept.set(folder, { stamp, entries });
    return entries;
  } catch {
    return NO_ENTRIES;
  }
}

export function statFile(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function realPathOf(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return file;
  }
}

/** The path of a file from a folder, with slashes, if it lies below that. Links are not followed. */
export function pathWithin(folder: string, file: string): string | undefined {
  const steps = path.relative(folder, file).split(path.sep);
  const isOutside = ['', '..'].includes(steps[0] ?? '') || path.isAbsolute(steps.join(path.sep));
  return isOutside ? undefined : steps.join('/');
}

/** Whether a link leads to a folder on the way to it, or above one, so that following it would never end. */
function leadsBack(link: string): boolean {
  const target = path.join(realPathOf(link), path.sep);
  for (let below = link; path.dirname(below) !== below; below = path.dirname(below)) {
    if (path.join(realPathOf(path.dirname(below)), path.sep).startsWith(target)) return true;
  }
  return false;
}

/** Where listings are kept, so is what a search found, with each listing that it rests on. */
const searches = new Map<string, { readonly found: string[]; readonly listings: Map<string, unknown> }>();

/** The paths below a folder that fit a glob, in any letter case, sorted. What cannot be read is passed over. */
export async function findFiles(
  folder: string,
  pattern: string,
  { dot = false, markDirectories = false } = {},
): Promise<readonly string[]> {
  const key = JSON.stringify([folder, pattern, dot, markDirectories]);
  const known = searches.get(key);
  if (known && [...known.listings].every(([each, entries]) => listFolder(each) === entries)) return known.found;
  if (!statFile(folder)) return [];

  const listings = new Map<string, readonly fs.Dirent[]>();
  const list = (each: string): readonly fs.Dirent[] => {
    const entries = listings.get(each) ?? listFolder(each);
    listings.set(each, entries);
    return entries;
  };
  const { default: glob } = await import('fast-glob');
  const matches = glob.sync(pattern, {
    ...{ cwd: folder, dot, markDirectories, caseSensitiveMatch: false, onlyFiles: false, suppressErrors: true },
    followSymbolicLinks: /\/|\*\*/.test(pattern),
    // The walk would enter them even where no pattern can match there.
    ignore: dot ? ['**/.git/**'] : ['**/.*/**'],
    fs: {
      // It is only asked for entries with their types.
      readdirSync: list as unknown as typeof fs.readdirSync,
      statSync: (link) => (list(link).length > 0 && !leadsBack(link) ? fs.statSync(link) : fs.lstatSync(link)),
    },
  });
  const found = matches.sort().map((file) => path.join(folder, file));
  if (searches.size >= MOST_KEPT) searches.clear();
  if (kept) searches.set(key, { found, listings });
  return found;
}

/** Makes a folder, with those above it, that all may read, whatever the umask. */
export function createFolder(folder: string): void {
  const first = fs.mkdirSync(folder, { recursive: true, mode: 0o755 });
  for (let each = folder; first !== undefined && each.length >= first.length; each = path.dirname(each)) {
    fs.chmodSync(each, 0o755);
  }
}
