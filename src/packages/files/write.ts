// Puts folders in place whole or not at all.
import fs from 'node:fs';
import path from 'node:path';
import { DscError, failure, messageOf } from '../../base/diagnostics';
import { createFolder, listFolder, statFile } from '../../base/system/files';

/** A script's first line, ELF and Mach-O. A package keeps no modes, and a command resource may bring its program. */
const PROGRAM = /^(2321|7f454c46|c[ef]faedfe|cafebabe)/;

export function createFile(file: string, bytes: Buffer): void {
  const mode = PROGRAM.test(bytes.toString('hex', 0, 4)) ? 0o755 : 0o644;
  createFolder(path.dirname(file));
  fs.writeFileSync(file, bytes, { flag: 'wx', mode });
  fs.chmodSync(file, mode);
}

/** Windows does not remove a DLL that is in use. What stays behind goes with a later change. */
const tryToRemove = (folder: string): Promise<void> =>
  fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 2 }).catch(() => undefined);

const PREFIX = '.dsc-staging-';
const ABANDONED_MS = 3_600_000;

/** A hidden folder in which others are prepared, on the same disk as their places, so that a rename moves them there. */
export class Stage {
  readonly #undo: (() => void)[] = [];
  #count = 0;

  constructor(private readonly folder: string) {}

  #nextPath(): string {
    return path.join(this.folder, String(this.#count++));
  }

  newFolder(): string {
    const folder = this.#nextPath();
    createFolder(folder);
    return folder;
  }

  #move(from: string, to: string): void {
    fs.renameSync(from, to);
    this.#undo.unshift(() => fs.renameSync(to, from));
  }

  #remove(target: string): void {
    if (fs.lstatSync(target, { throwIfNoEntry: false })) this.#move(target, this.#nextPath());
  }

  /** Removes the folders of versions, and that of each module which has no other. */
  removeVersions(folders: readonly string[]): void {
    for (const folder of folders) this.#remove(folder);
    for (const parent of new Set(folders.map((folder) => path.dirname(folder)))) {
      if (listFolder(parent).length === 0) this.#remove(parent);
    }
  }

  /** Puts a prepared folder in the place of what is there. */
  place(prepared: string, target: string): void {
    const parent = path.dirname(target);
    if (!statFile(parent)) {
      createFolder(parent);
      this.#undo.unshift(() => fs.rmdirSync(parent));
    }
    this.#remove(target);
    this.#move(prepared, target);
  }

  rollBack(): void {
    for (const step of this.#undo.splice(0)) step();
  }
}

/** Removes the entries of a folder that `isOurs` takes by name, and that have not changed for this long. */
export async function removeOld(folder: string, isOurs: (name: string) => boolean, ms: number): Promise<void> {
  for (const { name } of listFolder(folder).filter((entry) => isOurs(entry.name))) {
    const age = Date.now() - (statFile(path.join(folder, name))?.mtimeMs ?? 0);
    if (age > ms) await tryToRemove(path.join(folder, name));
  }
}

/** Changes what a folder holds. If `change` fails, all that it has placed or removed is put back. */
export async function withStage<T>(root: string, change: (stage: Stage) => T | Promise<T>): Promise<T> {
  try {
    const isNew = !statFile(root);
    fs.mkdirSync(root, { recursive: true, mode: 0o755 });
    // A process that was killed leaves its stage behind.
    await removeOld(root, (name) => name.startsWith(PREFIX), ABANDONED_MS);
    const folder = fs.mkdtempSync(path.join(root, PREFIX));
    const stage = new Stage(folder);
    let result: T;
    try {
      result = await change(stage);
    } catch (error) {
      stage.rollBack();
      await tryToRemove(folder);
      if (isNew && listFolder(root).length === 0) fs.rmdirSync(root);
      throw error;
    }
    await tryToRemove(folder);
    return result;
  } catch (error) {
    throw error instanceof DscError ? error : failure(`Cannot change ${root}`, `${messageOf(error)}.`);
  }
}
