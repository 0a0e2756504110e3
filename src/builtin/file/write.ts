// Writes a file under another name and renames it, so that a reader sees the old one or the new, never a part.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { warnOfInstance, type Context } from '../../base/context';
import { warningAt } from '../../base/diagnostics';
import { readSddl } from '../../base/windows/access';
import { createSecured } from '../../base/windows/files';
import { addWindowsAttributes, isReadOnly, readAttributes, WRITE_MODES } from './attributes';
import { encodeContents, readChunks, withFile } from './contents';
import { follow, type Entry } from './entries';
import type { Request } from './request';
import type { WriteStep } from './steps';

type Handle = fs.promises.FileHandle;

/** Node has no calls for access lists and SELinux labels. GNU's cp has, and any other fails and does no harm. */
async function copyExtendedAttributes(old: Entry, file: Handle): Promise<void> {
  const args = ['--attributes-only', '--preserve=all', '/proc/self/fd/3', '/proc/self/fd/4'];
  await withFile(old, (from) =>
    Promise.resolve(spawnSync('/bin/cp', args, { env: {}, stdio: ['ignore', 'ignore', 'ignore', from.fd, file.fd] })),
  );
}

/** A copy is no more open than its source, nor a file than what the link led to that it replaces. */
function chooseNewMode({ umask = 0 }: Context, { isSecret }: Request, { source, old, attributes }: WriteStep): number {
  const mode = isSecret ? 0o600 : (source?.stats.mode ?? 0o666) & 0o777;
  const limit = (old && follow(old.path)?.stats.mode) ?? 0o777;
  return mode & limit & ~umask & ~(attributes.includes('ReadOnly') ? WRITE_MODES : 0);
}

/** From its first moment, the file is open to nobody whom the final one shuts out. */
function openTemporary(context: Context, request: Request, step: WriteStep, temporary: string): Promise<Handle> {
  const replacesFile = step.old?.kind === 'file';
  if (context.platform !== 'win32') {
    return fs.promises.open(temporary, 'wx', replacesFile ? 0o600 : chooseNewMode(context, request, step));
  }
  if (!replacesFile) return fs.promises.open(temporary, 'wx');
  if (!createSecured(temporary, readSddl(step.path))) {
    const detail = `Windows does not let this user give ${step.path} its former owner. Its access list is kept.`;
    warnOfInstance(context, warningAt('The owner has changed', detail));
  }
  return fs.promises.open(temporary, 'r+');
}

async function fill(context: Context, request: Request, step: WriteStep, file: Handle): Promise<void> {
  const { source, attributes } = step;
  const old = step.old?.kind === 'file' && context.platform !== 'win32' ? step.old : undefined;
  // It comes first, so that writing clears the old program's capabilities.
  if (old && context.platform === 'linux') await copyExtendedAttributes(old, file);
  if (source) await withFile(source, (from) => fs.promises.writeFile(file, readChunks(context, from)));
  else await file.writeFile(encodeContents(context, request.contents ?? ''));
  if (old) {
    await file.chown(old.stats.uid, old.stats.gid);
    await file.chmod(old.stats.mode & 0o7777 & ~(attributes.includes('ReadOnly') ? WRITE_MODES : 0));
  }
  const now = Date.now();
  await file.utimes(now / 1000, (source?.stats.mtimeMs ?? now) / 1000);
  // A crash must not leave an empty file where a good one was.
  if (step.old) await file.sync();
}

function moveOnWindows(context: Context, { source, old, attributes }: WriteStep, from: string, to: string): void {
  const model = old?.kind === 'file' ? old : source;
  addWindowsAttributes(from, [...(model ? readAttributes(context, model) : []), ...attributes]);
  const isLocked = old !== undefined && isReadOnly(old);
  if (isLocked) fs.chmodSync(to, 0o666);
  try {
    fs.renameSync(from, to);
  } catch (error) {
    if (isLocked) fs.chmodSync(to, 0o444);
    throw error;
  }
}

/** `target` is the way to the step's path. */
export async function writeFile(context: Context, request: Request, step: WriteStep, target: string): Promise<void> {
  const temporary = path.join(path.dirname(target), `.dsc-${randomBytes(8).toString('hex')}.tmp`);
  try {
    const file = await openTemporary(context, request, step, temporary);
    await fill(context, request, step, file).finally(() => file.close());
    if (context.platform === 'win32') moveOnWindows(context, step, temporary, target);
    else fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}
