import fs from 'node:fs';
import type { Machine } from '../context/machine';
import { findOtherWriter, findOwnerFault, readOwner, readSddl } from '../windows/access';
import { ownIdentity } from '../windows/identity';
import { statFile } from './files';

/** Why others than this user and the administrators could change a file or a folder, if they could. */
export function findDoubt(file: string, stats: fs.Stats | undefined = statFile(file)): string | undefined {
  const user = process.getuid?.();
  if (!stats) return undefined;
  if (user === undefined) return findOtherWriter(file);
  // In a folder with the sticky bit, others can add files but cannot replace ours.
  const othersMayWrite = stats.isDirectory() ? (stats.mode & 0o1002) === 0o2 : (stats.mode & 0o22) !== 0;
  const isPrivate = (stats.uid === user || stats.uid === 0) && !othersMayWrite;
  return isPrivate ? undefined : `${file} is not private`;
}

function findWindowsStranger(file: string, peer: string): string | undefined {
  try {
    const sddl = readSddl(file);
    const owner = readOwner(sddl);
    return owner !== readOwner(readSddl(peer)) && findOwnerFault(sddl, ownIdentity().user) ? owner : undefined;
  } catch {
    // Some file systems have no owners.
    return undefined;
  }
}

/** The owner of a file or of a link, unless that is this user, an administrator or the owner of `peer`. */
export function findStranger({ platform }: Machine, file: string, peer: string): string | undefined {
  if (platform === 'win32') return findWindowsStranger(file, peer);
  const { uid } = fs.lstatSync(file);
  return [0, process.geteuid?.(), statFile(peer)?.uid].includes(uid) ? undefined : `the user ${uid}`;
}
