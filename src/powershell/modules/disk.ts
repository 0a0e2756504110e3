import type fs from 'node:fs';
import path from 'node:path';
import { listFolder, statFile } from '../../base/system/files';

/** It holds the change time, because installers and archives restore the modified time. Empty where there is nothing. */
const toFingerprint = (stats: fs.Stats | undefined): string =>
  stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : '';

export const takeFingerprint = (file: string): string => toFingerprint(statFile(file));

/** Longer than a tick of the clock that stamps files. */
const SETTLING_MS = 16;

/**
 * The fingerprint of what is about to be read. A second change within the same tick would leave it as it is, so this
 * waits that long for a new file.
 */
export function takeSettledFingerprint(file: string): string {
  const stats = statFile(file);
  const age = Date.now() - (stats?.ctimeMs ?? 0);
  if (Math.abs(age) < SETTLING_MS) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SETTLING_MS - age);
  return toFingerprint(stats);
}

/** The fingerprint of what was read at `readAt`. What had not settled by then gets one that never matches. */
export function takeLateFingerprint(file: string, readAt: number): string {
  const stats = statFile(file);
  return (stats?.ctimeMs ?? 0) > readAt - SETTLING_MS ? 'unsettled' : toFingerprint(stats);
}

export const hasSameFiles = ({ files }: { readonly files: Readonly<Record<string, string>> }): boolean =>
  Object.entries(files).every(([file, fingerprint]) => takeFingerprint(file) === fingerprint);

/** The same as `path.join` for a normal folder and a plain name, and quick enough to call for every module. */
export const childOf = (folder: string, name: string): string =>
  folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;

/** One look at the file system, in which each folder is listed once. */
export class Disk {
  private readonly listings = new Map<string, readonly string[]>();

  /** The names in a folder, sorted. What is no folder or cannot be read has none. */
  list(folder: string): readonly string[] {
    let names = this.listings.get(folder);
    if (!names) {
      names = listFolder(folder)
        .map(({ name }) => name)
        .sort();
      this.listings.set(folder, names);
    }
    return names;
  }

  /** The full path of the entry with this name, in this or else any letter case. */
  find(folder: string, name: string): string | undefined {
    const names = this.list(folder);
    const wanted = name.toLowerCase();
    const found = names.includes(name) ? name : names.find((each) => each.toLowerCase() === wanted);
    return found === undefined ? undefined : childOf(folder, found);
  }
}
