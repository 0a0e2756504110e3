import type fs from 'node:fs';
import { findOtherWriter } from '../windows/access';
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
