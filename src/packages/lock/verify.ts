// Holds the modules beside a document to their lock.
import path from 'node:path';
import type { Context } from '../../base/context';
import { pathsOf, withVariables } from '../../base/context/machine';
import { findLockedModule, type LockedModules, type ReadFile } from '../../base/context/origin';
import { DscError, errorAt, failure, isRecoverable, type Diagnostic } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { LIMITS } from '../../base/json/limits';
import { listFolder, statFile } from '../../base/system/files';
import { findStranger } from '../../base/system/privacy';
import { sha256 } from '../../base/system/sha256';
import { sameName } from '../../base/text/match';
import { guessModulePath } from '../../powershell/locate/places';
import { formOfFile } from '../../resources/manifests/read';
import { hashContent, listFiles, readContent, type Content } from '../files/content';
import { openKept } from '../files/kept';
import { KnownHashes } from '../files/known-hashes';
import { createFile } from '../files/write';
import { lockPathOf, MODULES_FOLDER, modulesRootOf } from '../names';
import { folderOf, parseLock, type Lock, type LockEntry } from './file';

/** The lock beside a document. In a folder that all may write to, another user could have laid one there. */
export function readLockFile(context: Context, document: string): ReadFile {
  const file = lockPathOf(document);
  const stranger = findStranger(context, file, document);
  if (stranger === undefined) return { path: file, bytes: readBytes(file) };
  throw failure(`Cannot trust ${file}`, `its owner, ${stranger}, is not the document's, nor you or an administrator.`);
}

/** The folders that pwsh would take for modules, and that are not of the lock. */
export function listStrays(root: string, { modules }: Pick<Lock, 'modules'>): string[] {
  const isSeen = (name: string): boolean => !/^\.|^(thumbs\.db|desktop\.ini)$/i.test(name);
  return listFolder(root)
    .filter((entry) => !entry.isFile() && isSeen(entry.name))
    .flatMap((entry) => {
      const folder = path.join(root, entry.name);
      if (!entry.isDirectory()) return [folder];
      const locked = modules.find(({ name }) => name === entry.name);
      const others = listFolder(folder).filter(({ name }) => isSeen(name) && name !== locked?.folder);
      return others.map(({ name }) => path.join(folder, name));
    });
}

/** The content of a locked module, or the end of a sentence that says what is wrong with it. */
export function inspectModule(root: string, entry: LockEntry, hashes: KnownHashes): Content | string {
  const folder = folderOf(root, entry);
  if (!statFile(folder)) return `is missing from ${root}`;
  try {
    const content = readContent(folder, hashes.hash);
    if (hashContent(content) === entry.hash) return content;
  } catch (error) {
    if (!isRecoverable(error)) throw error;
    return `cannot be checked: ${error.diagnostics[0]?.detail?.replace(/\.$/, '') ?? ''}`;
  }
  const changes = hashes.listChanges(folder);
  const named = changes.slice(0, 3).join(', ') + (changes.length > 3 ? ` and ${changes.length - 3} more` : '');
  return `in ${folder} differs from its lock${named && `, in ${named}`}`;
}

const describeFault = ({ name, version }: LockEntry, fault: string): Diagnostic =>
  errorAt('Locked module cannot be used', `${name} ${version} ${fault}.`);

/** Fails with all that is missing, altered or stray. */
export async function checkModules(
  context: Context,
  file: ReadFile,
  lock: Lock,
  root: string,
  hashes = new KnownHashes(context, root),
): Promise<LockedModules> {
  const manifests: string[] = [];
  const faults = listStrays(root, lock).map((stray) => errorAt('Module is not locked', `${stray} is not in the lock.`));
  for (const entry of lock.modules) {
    const content = inspectModule(root, entry, hashes);
    if (typeof content === 'string') faults.push(describeFault(entry, content));
    else
      for (const name of content.keys()) if (formOfFile(name)) manifests.push(path.join(folderOf(root, entry), name));
  }
  if (faults.length > 0) {
    const command = `dsc module restore --file ${context.documentPath ?? '<document>'}`;
    throw new DscError([...faults, errorAt(`The modules do not agree with ${file.path}`, `run '${command}'.`)]);
  }
  await hashes.save();

  const locked: LockedModules = {
    ...{ file, root, place: root, manifests: manifests.sort() },
    modules: new Map(
      lock.modules.map((entry) => [entry.name.toLowerCase(), { ...entry, folder: folderOf(root, entry) }]),
    ),
    confirm(used) {
      const names = new Set([findLockedModule(locked, used)?.name ?? '']);
      for (const name of names) {
        const entry = lock.modules.find((each) => sameName(each.name, name));
        const content = entry && inspectModule(root, entry, hashes);
        if (entry && typeof content === 'string') throw new DscError([describeFault(entry, content)]);
        for (const required of entry?.requires.keys() ?? []) names.add(required);
      }
    },
  };
  return locked;
}

/** Whoever may write beside the document could change a module between its check and its use, but not this copy. */
function copyModules(context: Context, { file, root: place }: LockedModules, lock: Lock): Promise<LockedModules> {
  return openKept(context, 'modules', {
    key: sha256(file.bytes),
    fill(root) {
      for (const entry of lock.modules) {
        for (const [name, source] of listFiles(folderOf(place, entry))) {
          createFile(path.join(folderOf(root, entry), name), readBytes(source, LIMITS.archiveBytes));
        }
      }
      return Promise.resolve();
    },
    open: async (root) => ({ ...(await checkModules(context, file, lock, root)), place }),
  });
}

/** The context in which the modules of a lock come first. `hashes` are those of the bundle that holds it. */
export async function enterLock(context: Context, file: ReadFile, hashes?: KnownHashes): Promise<Context> {
  const { bundle, settings } = context;
  const parsed = await parseLock(file);
  const root = modulesRootOf(file.path);
  let lock = await checkModules(context, file, parsed, root, hashes);
  if (bundle) lock = { ...lock, place: path.join(bundle.file.path, MODULES_FOLDER) };
  else if (settings.policy?.asksForSignatures) lock = await copyModules(context, lock, parsed);
  const entered = { ...context, lock };
  // A pwsh that a resource starts would put its own folders first, unless the variable has them already.
  const folders = guessModulePath(entered);
  return withVariables(entered, { PSModulePath: folders.join(pathsOf(context).delimiter) });
}
