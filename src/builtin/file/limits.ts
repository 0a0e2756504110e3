// What the system would not allow, asked ahead, so that a what-if tells of it and a set fails before its first change.
import fs from 'node:fs';
import path from 'node:path';
import type { Machine } from '../../base/context/machine';
import { codeOf } from '../../base/diagnostics';
import { look, type Entry } from './entries';

const SET_GROUP = 0o2000;

function readMountPoints({ platform }: Machine): ReadonlySet<string> | undefined {
  if (platform !== 'linux' || !fs.existsSync('/proc/self/mountinfo')) return undefined;
  const unescape = (text = ''): string =>
    text.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
  const lines = fs.readFileSync('/proc/self/mountinfo', 'utf8').split('\n');
  return new Set(lines.map((line) => unescape(line.split(' ')[4])));
}

/** Each method gives a sentence where something stands in the way. */
export class Limits {
  #mounts?: { readonly points: ReadonlySet<string> | undefined };

  constructor(private readonly machine: Machine) {}

  checkReading(file: string): string | undefined {
    return this.#checkAccess(file, fs.constants.R_OK, 'read');
  }

  /** Whether names can be added to a folder, and taken from it. */
  checkWriting(folder: string): string | undefined {
    return this.#checkAccess(folder, fs.constants.W_OK | fs.constants.X_OK, 'written to');
  }

  checkMount({ path: file, kind, stats }: Entry): string | undefined {
    const parent = path.dirname(file);
    if (parent === file) return `${file} is the root of a file system, which is never removed.`;
    // Only the list shows a folder that is bound from the same device.
    const { points } = (this.#mounts ??= { points: readMountPoints(this.machine) });
    const isMounted = points ? points.has(file) : kind === 'folder' && stats.dev !== look(parent)?.stats.dev;
    return isMounted ? `${file} is a mount point, which is never removed or replaced.` : undefined;
  }

  checkOwner({ path: file, stats }: Entry): string | undefined {
    const user = process.geteuid?.() ?? 0;
    if (user === 0) return undefined;
    // A new file gets the group of its folder on macOS, and elsewhere if the folder says so.
    const folder = look(path.dirname(file))?.stats;
    const inherits =
      folder?.gid === stats.gid && (this.machine.platform === 'darwin' || (folder.mode & SET_GROUP) !== 0);
    const isOwn = stats.uid === user && (inherits || process.getgroups?.().includes(stats.gid));
    return isOwn ? undefined : `${file} has another owner or group, which only root can keep.`;
  }

  #checkAccess(file: string, mode: number, what: string): string | undefined {
    try {
      fs.accessSync(file, mode);
      return undefined;
    } catch (error) {
      return `${file} cannot be ${what} (${codeOf(error) ?? 'refused'}).`;
    }
  }
}
