import fs from 'node:fs';

const MOST_KEPT = 50_000;
// A folder that changed this recently may change again within the same tick of its file system's clock.
const SETTLING_MS = 2000;

let kept: Map<string, { readonly stamp: string; readonly entries: readonly fs.Dirent[] }> | undefined;

/** For a process that serves many commands: from now on, a folder is read again only once it has changed. */
export function keepFolderListings(): void {
  kept ??= new Map();
}

/** The entries of a folder. One that is missing or closed to us, as a search path often names, has none. */
export function listFolder(folder: string): readonly fs.Dirent[] {
  try {
    if (!kept) return fs.readdirSync(folder, { withFileTypes: true });
    const stats = fs.statSync(folder, { throwIfNoEntry: false });
    if (!stats) return [];
    const stamp = `${stats.dev}:${stats.ino}:${stats.ctimeMs}`;
    const known = kept.get(folder);
    if (known?.stamp === stamp) return known.entries;
    const isSettled = Date.now() - stats.ctimeMs > SETTLING_MS;
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    if (kept.size >= MOST_KEPT) kept.clear();
    if (isSettled) kept.set(folder, { stamp, entries });
    return entries;
  } catch {
    return [];
  }
}
