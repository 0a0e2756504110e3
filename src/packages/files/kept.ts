// What is kept beside the module cache, so that it need not be unpacked, copied or hashed again.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import type { Machine } from '../../base/context/machine';
import { DscError, failure, messageOf } from '../../base/diagnostics';
import { statFile } from '../../base/system/files';
import { cacheDirectory } from '../../base/system/paths';
import { findDoubt } from '../../base/system/privacy';
import { createPrivateFolder } from '../../base/windows/private-file';
import { removeOld, withStage } from './write';

const KINDS = ['bundles', 'hashes', 'modules'] as const;
type Kind = (typeof KINDS)[number];

const DAY_MS = 86_400_000;
const KEPT_DAYS = 30;

export const keptFolderOf = (machine: Machine, kind: Kind): string =>
  path.join(cacheDirectory(machine), `kept-${kind}`);

/** Removes what has not been used for long. A name that is not of our making is left alone. */
export const pruneKept = (folder: string, days = KEPT_DAYS): Promise<void> =>
  removeOld(folder, (name) => /^[\da-f]{64}(\.json)?$/.test(name), days * DAY_MS);

export async function clearKept(machine: Machine): Promise<void> {
  for (const kind of KINDS) await pruneKept(keptFolderOf(machine, kind), -Infinity);
}

function openPrivate(context: Context, kind: Kind): string {
  const folder = keptFolderOf(context, kind);
  try {
    fs.mkdirSync(path.dirname(folder), { recursive: true, mode: 0o755 });
    if (context.platform !== 'win32') fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    else if (!statFile(folder)) createPrivateFolder(folder);
  } catch (error) {
    // Another command may have made it meanwhile.
    if (!statFile(folder))
      throw failure(`Cannot create ${folder}`, `${messageOf(error)}. DSC_CACHE_DIR names another place.`);
  }
  const doubt = findDoubt(path.dirname(folder)) ?? findDoubt(folder);
  if (doubt === undefined) return folder;
  throw failure(`Cannot use ${folder}`, `${doubt}. Let only its owner write to it, or set DSC_CACHE_DIR.`);
}

export interface Keeping<T> {
  /** The hash of what it is made from. */
  readonly key: string;
  /** Writes it into an empty folder. */
  fill(folder: string): Promise<void>;
  /** Fails with a `DscError` unless the folder holds just what it should. */
  open(folder: string): Promise<T>;
}

/** Opens a folder that only this user can reach. It is made once for each key, and again if it has been changed. */
export async function openKept<T>(context: Context, kind: Kind, keeping: Keeping<T>): Promise<T> {
  const parent = openPrivate(context, kind);
  const folder = path.join(parent, keeping.key);
  const found = statFile(folder);
  if (found) {
    try {
      const opened = await keeping.open(folder);
      if (Date.now() - found.mtimeMs > DAY_MS) fs.utimesSync(folder, new Date(), new Date());
      return opened;
    } catch (error) {
      if (!(error instanceof DscError)) throw error;
      context.tracer.info(`${folder} is made again. ${error.message}`);
    }
  }
  await withStage(parent, async (stage) => {
    const prepared = stage.newFolder();
    fs.chmodSync(prepared, 0o700);
    await keeping.fill(prepared);
    // Another command may have been quicker, and be running from it now.
    if (statFile(folder)?.ino === found?.ino) stage.place(prepared, folder);
  }).catch((error: unknown) => {
    if (statFile(folder)?.ino === found?.ino) throw error;
  });
  await pruneKept(parent);
  return keeping.open(folder);
}
