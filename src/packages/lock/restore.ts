// `dsc module restore`: makes the lock agree with the documents of a folder, and `dsc_modules` with the lock.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { checkInterrupt, failure, messageOf } from '../../base/diagnostics';
import { statFile, writeAtomically } from '../../base/system/files';
import { withScratchFolder } from '../../base/system/paths';
import { signatureOf } from '../../policy/signatures/ssh-keygen';
import { isModuleVersion } from '../../powershell/modules/module-version';
import type { Session } from '../../powershell/session/session';
import type { Catalog } from '../../resources/catalog';
import { hashContent, readContent } from '../files/content';
import { KnownHashes } from '../files/known-hashes';
import { withStage, type Stage } from '../files/write';
import type { ModuleChange } from '../install';
import { Market } from '../install/market';
import type { Package } from '../install/package';
import { hasLock, LOCK_NAME, lockPathOf, modulesRootOf } from '../names';
import { EMPTY_LOCK, folderOf, formatLock, parseLock, type Lock, type LockEntry } from './file';
import { planLock, type PlannedLock, type PlanOptions } from './plan';
import { inspectModule, listStrays, readLockFile } from './verify';

/** Only what a restore could have put there is removed. Anything else may be someone's only copy. */
function listRemovable(root: string, lock: Pick<Lock, 'modules'>): string[] {
  if (fs.lstatSync(root, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw failure(`Cannot restore to ${root}`, 'it is a link, and what it leads to is not ours to change.');
  }
  const strays = listStrays(root, lock);
  const isOurs = (stray: string): boolean =>
    path.dirname(stray) !== root && isModuleVersion(path.basename(stray)) && fs.lstatSync(stray).isDirectory();
  const foreign = strays.find((stray) => !isOurs(stray));
  if (foreign === undefined) return strays;
  throw failure(`Cannot restore to ${root}`, `no restore put ${foreign} there. Move it elsewhere.`);
}

interface Delivery {
  readonly entry: LockEntry;
  readonly found: Package;
  readonly from: string;
}

/** Unpacks a package, and gives its entry with the hash. One that has a hash already must have that. */
async function prepare(stage: Stage, { entry, found, from }: Delivery): Promise<[LockEntry, string]> {
  const folder = stage.newFolder();
  await found.unpack(folder);
  const hash = hashContent(readContent(folder));
  if (entry.hash === '' || entry.hash === hash) return [{ ...entry, hash }, folder];
  throw failure(
    `${entry.name} ${entry.version} differs from its lock`,
    `what ${from} gives now has the hash sha256:${hash}, and the lock has sha256:${entry.hash}. Nothing was installed. ` +
      `Find out why it has changed. To accept it, delete its entry from ${LOCK_NAME} and restore again.`,
  );
}

async function listDeliveries(
  context: Context,
  market: Market,
  root: string,
  planned: PlannedLock,
): Promise<Delivery[]> {
  const hashes = new KnownHashes(context, root);
  const deliveries: Delivery[] = [];
  for (const entry of planned.lock.modules) {
    const fresh = planned.packages.get(entry);
    const content = fresh ? undefined : inspectModule(root, entry, hashes);
    if (fresh) deliveries.push({ entry, found: fresh, from: entry.repository });
    if (typeof content !== 'string') continue;
    if (statFile(folderOf(root, entry)))
      context.tracer.warn(`${entry.name} ${entry.version} ${content}, and is to be replaced.`);
    const [found, repository] = await market.takeExact(entry.name, entry.version, entry);
    deliveries.push({ entry, found, from: repository.name });
  }
  if (deliveries.length === 0) await hashes.save();
  return deliveries;
}

function writeLock(context: Context, file: string, old: Lock | undefined, lock: Lock): void {
  if (old && formatLock(old) === formatLock(lock)) return;
  try {
    if (old) writeAtomically(fs.realpathSync(file), formatLock(lock), fs.statSync(file).mode & 0o777);
    else writeAtomically(file, formatLock(lock), 0o644);
  } catch (error) {
    throw failure(`Cannot write ${file}`, `${messageOf(error)}.`);
  }
  if (statFile(signatureOf(file))) context.tracer.warn(`${file} has changed, so it has to be signed again.`);
}

export async function restoreModules(
  context: Context,
  { catalog, session }: { readonly catalog: Catalog; readonly session: Session },
  document: ReadFile,
  options: PlanOptions,
): Promise<ModuleChange[]> {
  const file = lockPathOf(document.path);
  const root = modulesRootOf(file);
  const old = hasLock(document.path) ? await parseLock(readLockFile(context, document.path)) : undefined;
  if (!old && options.frozen) throw failure(`There is no ${file}`, '--frozen writes none. Restore once without it.');
  listRemovable(root, old ?? EMPTY_LOCK);

  return withScratchFolder(context, async (scratch) => {
    const market = new Market(context, session, scratch, options);
    const planned = await planLock(context, catalog, market, document, old ?? EMPTY_LOCK, options);
    const deliveries = await listDeliveries(context, market, root, planned);
    const strays = listRemovable(root, planned.lock);
    const save = (modules: readonly LockEntry[]): void => {
      if (!options.frozen) writeLock(context, file, old, { ...planned.lock, modules });
    };
    if (deliveries.length + strays.length === 0) save(planned.lock.modules);
    else {
      await withStage(root, async (stage) => {
        const prepared = new Map<LockEntry, [LockEntry, string]>();
        for (const delivery of deliveries) prepared.set(delivery.entry, await prepare(stage, delivery));
        checkInterrupt(context);
        stage.removeVersions(strays);
        for (const [entry, folder] of prepared.values()) stage.place(folder, folderOf(root, entry));
        save(planned.lock.modules.map((entry) => prepared.get(entry)?.[0] ?? entry));
      });
    }
    const describe = (entry: LockEntry, change: ModuleChange['change']): ModuleChange => ({
      ...{ name: entry.name, version: entry.version, change },
      ...{ repository: entry.repository, path: folderOf(root, entry) },
    });
    const { modules } = planned.lock;
    return [
      ...modules.map((entry) =>
        describe(entry, deliveries.some((each) => each.entry === entry) ? 'installed' : 'unchanged'),
      ),
      ...(old?.modules ?? []).filter((entry) => !modules.includes(entry)).map((entry) => describe(entry, 'removed')),
    ];
  });
}
