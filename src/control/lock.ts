// One set of a document at a time.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../base/context';
import { readVariable, withVariables } from '../base/context/machine';
import { codeOf, failure, messageOf, warningAt } from '../base/diagnostics';
import { descendsFrom } from '../base/process/tree';
import { resolveGiven } from '../base/system/output-file';
import { dscDirectory, windowsProgram } from '../base/system/paths';
import { sha256 } from '../base/system/sha256';
import { tryLock } from '../base/system/file-lock';

/** The locks of the sets that a program runs inside. */
const HELD = 'DSC_HELD_LOCKS';
const POLL_MS = 200;

/** What the holder of a lock writes beside it. */
interface Holder {
  readonly pid: number;
  readonly token: string;
  readonly since: string;
  /** Its process does nothing else, so whatever that has started is inside the set. */
  readonly isCommand: boolean;
}

export interface LockRequest {
  /** Two sets take turns if this is the same. */
  readonly key: string;
  /** The document, for messages. */
  readonly name: string;
  readonly timeoutSeconds?: number;
}

/** All administrators share the first, whatever their homes. No other user may enter it, and so none can hold them up. */
function listFolders(context: Context): string[] {
  const chosen = readVariable(context, 'DSC_LOCK_DIR');
  if (chosen) return [resolveGiven(context, chosen)];
  const shared =
    context.platform === 'win32'
      ? windowsProgram(context, 'config\\systemprofile\\AppData\\Local\\dsc\\locks')
      : '/var/run/dsc-bridge';
  return [shared, path.join(dscDirectory(context), 'locks')];
}

interface Attempt {
  readonly folder: string;
  readonly note: string;
  readonly free?: () => void;
}

async function attemptIn(context: Context, folder: string, key: string): Promise<Attempt> {
  fs.mkdirSync(path.dirname(folder), { recursive: true, mode: 0o755 });
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stem = path.join(folder, sha256(Buffer.from(key)).slice(0, 32));
  const attempt = (): Attempt => ({ folder, note: `${stem}.json`, free: tryLock(context, `${stem}.lock`) });
  try {
    return attempt();
  } catch (error) {
    // Windows says so too of a file that it is just removing.
    if (codeOf(error) !== 'EPERM') throw error;
    return sleep(POLL_MS).then(attempt);
  }
}

/** It gives nothing where this machine has no place for a lock, which must not keep it from being configured. */
async function attemptFirst(context: Context, key: string): Promise<Attempt | undefined> {
  let reason = '';
  for (const folder of listFolders(context)) {
    try {
      return await attemptIn(context, folder, key);
    } catch (error) {
      reason = messageOf(error);
      context.tracer.debug(`Cannot take a lock in ${folder}: ${reason}`);
    }
  }
  const detail = `${reason}. Another set of this document may run at the same time. DSC_LOCK_DIR names another folder for locks, and --no-lock does without.`;
  context.tracer.report(warningAt('This set has no lock', detail));
  return undefined;
}

function readHolder(note: string): Holder | undefined {
  try {
    return JSON.parse(fs.readFileSync(note, 'utf8')) as Holder;
  } catch {
    return undefined; // It is only just taking the lock, or leaving it.
  }
}

/** The variable tells on every system, but a program such as sudo drops it. */
function isInside(context: Context, { token, pid, isCommand }: Holder): boolean {
  if (readVariable(context, HELD)?.includes(token)) return true;
  return isCommand && descendsFrom(context, context.pid ?? process.pid, pid);
}

const describeHolder = (holder: Holder | undefined, name: string): string =>
  holder
    ? `process ${holder.pid} has been setting ${name} since ${holder.since}`
    : `another process is setting ${name}`;

async function waitForLock(context: Context, request: LockRequest): Promise<[Attempt | undefined, hasWaited: boolean]> {
  const { key, name, timeoutSeconds = Infinity } = request;
  const deadline = performance.now() + timeoutSeconds * 1000;
  let told: string | undefined;
  let tried = await attemptFirst(context, key);
  for (let hasWaited = false; ; hasWaited = true) {
    if (!tried || tried.free) return [tried, hasWaited];
    const holder = readHolder(tried.note);
    const isNews = holder !== undefined && holder.token !== told;
    if (isNews && isInside(context, holder)) {
      const detail = `${describeHolder(holder, name)}, and has started this one, so each would wait for the other.`;
      throw failure('A set inside a set of the same document', detail);
    }
    const left = deadline - performance.now();
    if (!(left > 0)) {
      const detail = `${describeHolder(holder, name)}, and did not finish within ${timeoutSeconds} s. Nothing was changed.`;
      throw failure('The document is locked', detail);
    }
    if (isNews) context.tracer.warn(`Waiting for the lock: ${describeHolder(holder, name)}`);
    told = holder?.token ?? told;
    await sleep(Math.min(POLL_MS, left));
    if (context.signal.aborted)
      throw failure('Interrupted', 'it was waiting for the lock, and changed nothing.', { kind: 'interrupted' });
    tried = await attemptIn(context, tried.folder, key);
  }
}

/** Runs work under the lock of a document. Its context tells the programs that it starts which lock they are inside. */
export async function withLock<Result>(
  context: Context,
  request: LockRequest,
  work: (context: Context, hasWaited: boolean) => Promise<Result>,
): Promise<Result> {
  const [held, hasWaited] = await waitForLock(context, request);
  if (!held) return work(context, hasWaited);
  const token = randomUUID();
  const since = new Date().toISOString().replace(/\.\d+Z$/, 'Z');
  const holder: Holder = { pid: context.pid ?? process.pid, token, since, isCommand: context.pid !== undefined };
  // On a full disk a set may be just what is needed, and the lock holds without its note.
  const tryTo = (change: () => void): void => {
    try {
      change();
    } catch (error) {
      context.tracer.debug(`Cannot update ${held.note}: ${messageOf(error)}`);
    }
  };
  tryTo(() => fs.writeFileSync(held.note, JSON.stringify(holder)));
  try {
    const outer = readVariable(context, HELD);
    return await work(withVariables(context, { [HELD]: outer ? `${outer},${token}` : token }), hasWaited);
  } finally {
    tryTo(() => fs.rmSync(held.note, { force: true }));
    tryTo(() => held.free?.());
  }
}
