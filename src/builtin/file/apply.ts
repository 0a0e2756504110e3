// Takes the steps of a plan, and no others.
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { getSystemErrorMap } from 'node:util';
import type { Context } from '../../base/context';
import { checkInterrupt, codeOf, DscError, failure, messageOf } from '../../base/diagnostics';
import { realPathOf } from '../../base/system/files';
import { addWindowsAttributes, WRITE_MODES, type Attribute } from './attributes';
import { follow, type Entry } from './entries';
import type { Request } from './request';
import { describeStep, type Step } from './steps';
import { writeFile } from './write';

/** Linux opens a folder so without the right to list it. */
const O_PATH = 0o10000000;

const foldName = (text: string): string => text.normalize().toLowerCase();

/**
 * Another user may have put a link in a folder's place since the plan was made. On Linux the folder is held open and
 * `use` gets a way through that handle, which no later swap can turn aside. Elsewhere it is only checked.
 */
async function reach(context: Context, file: string, use: (way: string) => void | Promise<void>): Promise<void> {
  await pause();
  checkInterrupt(context);
  const folder = path.dirname(file);
  const canHold = context.platform === 'linux' && fs.existsSync('/proc/self/fd');
  const handle = canHold ? fs.openSync(folder, O_PATH | fs.constants.O_DIRECTORY) : undefined;
  try {
    const way = handle === undefined ? folder : `/proc/self/fd/${handle}`;
    if (foldName(realPathOf(way)) !== foldName(folder)) {
      throw failure(`Cannot change ${file}`, 'its folder was moved or replaced by a link meanwhile.');
    }
    await use(path.join(way, path.basename(file)));
  } finally {
    if (handle !== undefined) fs.closeSync(handle);
  }
}

function removeEntry({ platform }: Context, { kind }: Entry, way: string): void {
  try {
    // Windows does not remove a read-only folder.
    if (kind === 'folder' && platform === 'win32') fs.chmodSync(way, 0o777);
    (kind === 'folder' ? fs.rmdirSync : fs.unlinkSync)(way);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

function mark({ platform }: Context, way: string, attributes: readonly Attribute[]): void {
  if (platform === 'win32') addWindowsAttributes(way, attributes);
  if (platform === 'win32' || attributes.length === 0) return;
  const file = fs.openSync(way, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
  try {
    fs.fchmodSync(file, fs.fstatSync(file).mode & 0o7777 & ~WRITE_MODES);
  } finally {
    fs.closeSync(file);
  }
}

function copyLink(source: Entry, way: string): void {
  const target = fs.readlinkSync(source.path);
  // Only Windows has kinds of link, and there a junction needs no privilege.
  const kind = follow(source.path)?.kind !== 'folder' ? 'file' : path.isAbsolute(target) ? 'junction' : 'dir';
  fs.symlinkSync(target, way, kind);
}

async function takeStep(context: Context, request: Request, step: Step): Promise<void> {
  if (step.action === 'remove') {
    for (const entry of step.entries) await reach(context, entry.path, (way) => removeEntry(context, entry, way));
    return;
  }
  await reach(context, step.path, async (way) => {
    if (step.action === 'write') await writeFile(context, request, step, way);
    else if (step.action === 'link') copyLink(step.source, way);
    else {
      if (step.action === 'makeFolder') {
        fs.mkdirSync(way, (((step.source?.stats.mode ?? 0o777) & 0o777) | 0o700) & ~(context.umask ?? 0));
      }
      mark(context, way, step.attributes);
    }
  });
}

/** Node's own message would name the temporary file, or the way through a handle. */
function explain(error: unknown): string {
  const known = [...getSystemErrorMap().values()].find(([code]) => code === codeOf(error));
  return known ? `${known[1]} (${known[0]}).` : messageOf(error);
}

export async function takeSteps(context: Context, request: Request, steps: readonly Step[]): Promise<void> {
  for (const step of steps) {
    context.tracer.debug(`About to ${describeStep(step)}`);
    await takeStep(context, request, step).catch((error: unknown) => {
      throw error instanceof DscError ? error : failure(`Cannot ${describeStep(step)}`, explain(error));
    });
  }
}
