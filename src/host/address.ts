// Every command runs this to learn whether there is a host, so it loads next to nothing.
import fs from 'node:fs';
import path from 'node:path';
import type { Machine } from '../base/context/machine';
import { dscDirectory, PACKAGE_ROOT } from '../base/system/paths';
import { ownIdentity } from '../base/windows/identity';

/** The working directory of a host. */
export const ROOT = path.parse(process.execPath).root;

function hash(text: string): string {
  let sum = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) sum = Math.imul(sum ^ text.charCodeAt(i), 0x01000193);
  return (sum >>> 0).toString(36);
}

/** Each installed copy of the package has a host of its own, and on Windows one for each elevation. */
export function hostSocketOf(machine: Machine): string {
  if (machine.platform === 'win32') {
    const { user, integrity } = ownIdentity();
    return `\\\\.\\pipe\\dsc-bridge-${hash((PACKAGE_ROOT + dscDirectory(machine)).toLowerCase())}-${user}-${integrity}`;
  }
  const runtime = machine.env.XDG_RUNTIME_DIR;
  const folder = runtime?.startsWith('/') ? path.join(runtime, 'dsc-bridge') : path.join(dscDirectory(machine), 'host');
  return path.join(folder, `${hash(PACKAGE_ROOT)}.sock`);
}

/** Why another user might be behind a socket in this folder, if so. */
export function findIntruder(socket: string, uid: number | undefined = process.geteuid?.()): string | undefined {
  const folder = path.dirname(socket);
  const own = fs.lstatSync(folder);
  if (own.uid !== uid) return `${folder} belongs to another user`;
  if (!own.isDirectory() || (own.mode & 0o077) !== 0) return `${folder} is not a folder that only you can enter`;
  if ((fs.lstatSync(socket, { throwIfNoEntry: false })?.uid ?? uid) !== uid) return `${socket} belongs to another user`;
  const above = fs.statSync(path.dirname(folder));
  const othersMayReplace = (above.mode & 0o002) !== 0 && (above.mode & 0o1000) === 0;
  const isTrusted = (above.uid === uid || above.uid === 0) && !othersMayReplace;
  return isTrusted ? undefined : `another user could replace ${folder}`;
}

function readLink(file: string): string {
  try {
    return fs.readlinkSync(file);
  } catch {
    return '';
  }
}

/** Changes when the package is built or installed anew. */
export const readBuild = (): string =>
  `${process.version} ${fs.statSync(path.join(PACKAGE_ROOT, 'dist', 'lib', 'dsc.js')).ctimeMs}`;

/** What a host cannot take on for one caller. It serves only those who have the same as itself. */
export function readTraits({ platform, env }: Machine): string {
  if (platform === 'win32') return ownIdentity().logon;
  const groups = process.getgroups?.().sort();
  const namespaces = ['root', 'ns/mnt', 'ns/net', 'ns/pid', 'ns/user'].map((name) => readLink(`/proc/self/${name}`));
  return JSON.stringify([process.getegid?.(), groups, env.TZ, namespaces]);
}
