import { zipSync, type Zippable } from 'fflate';
import path from 'node:path';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { DscError, errorAt, failure, messageOf } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { LIMITS } from '../../base/json/limits';
import { pathWithin, realPathOf, statFile } from '../../base/system/files';
import { withScratchFolder } from '../../base/system/paths';
import { sha256 } from '../../base/system/sha256';
import { compareText } from '../../base/text/match';
import type { Catalog } from '../../resources/catalog';
import { hashContent, listFiles, type Content } from '../files/content';
import { createFile } from '../files/write';
import type { Wish } from '../install/wishes';
import { EMPTY_LOCK, folderOf, parseLock, type Lock } from '../lock/file';
import { findNeeds, listUnmet, surveyFile, warnOfUnknown } from '../lock/needs';
import { checkModules, readLockFile } from '../lock/verify';
import { hasLock, LOCK_NAME, MODULES_FOLDER, modulesRootOf } from '../names';
import { formatIndex, INDEX_NAME, SBOM_NAME } from './index-file';
import { formatSbom } from './sbom';

export interface PackOptions {
  /** The full paths of more files and folders. */
  readonly add?: readonly string[];
  /** It is packed, and gives the document's parameters wherever the bundle runs. */
  readonly parameters?: ReadFile;
}

type Files = Map<string, Buffer>;

const hashFiles = (files: Files): Content => new Map([...files].map(([name, bytes]) => [name, sha256(bytes)]));

function nameWithin(folder: string, file: string): string {
  const name = pathWithin(folder, file);
  if (name !== undefined && pathWithin(realPathOf(folder), realPathOf(file)) !== undefined) return name.normalize();
  throw failure(`Cannot pack ${file}`, `it lies outside the document's folder, ${folder}.`);
}

function readAdded(given: string): ReadFile[] {
  try {
    const files = statFile(given)?.isDirectory() ? listFiles(given).map(([, file]) => file) : [given];
    return files.map((file) => ({ path: file, bytes: readBytes(file, LIMITS.archiveBytes) }));
  } catch (error) {
    throw error instanceof DscError ? error : failure(`Cannot pack ${given}`, `${messageOf(error)}.`);
  }
}

interface Parts {
  /** The document's name. */
  readonly name: string;
  /** The document, what it loads, and the lock. */
  readonly files: Files;
  readonly lock: Lock;
}

/** It fails where the lock does not cover the document, or its modules do not agree with it. */
async function gather(context: Context, catalog: Catalog, file: ReadFile, options: PackOptions): Promise<Parts> {
  const folder = path.dirname(file.path);
  const survey = await surveyFile(context, catalog, file, options.parameters);
  warnOfUnknown(context, survey, 'Give --parameters-file, or name its file with --add');
  const lockFile = hasLock(file.path) ? readLockFile(context, file.path) : undefined;
  const lock = lockFile ? await parseLock(lockFile) : EMPTY_LOCK;
  const unmet = listUnmet(lock, (await findNeeds(context, catalog, lock, [survey])).wishes);
  if (unmet.length > 0) {
    const describe = ({ name, by }: Wish): string => `${by} needs ${name}, in a version that no lock beside it has.`;
    const advice = errorAt('Nothing was made', `run 'dsc module restore --file ${file.path}' first.`);
    throw new DscError([...unmet.map((wish) => errorAt('Module is not locked', describe(wish))), advice]);
  }
  if (lockFile) await checkModules({ ...context, documentPath: file.path }, lockFile, lock, modulesRootOf(file.path));
  const loaded = [...survey.files.map((each) => each.file), ...(options.add ?? []).flatMap(readAdded)];
  const files: Files = new Map(loaded.map((each) => [nameWithin(folder, each.path), each.bytes]));
  const name = path.basename(file.path).normalize();
  files.set(name, file.bytes);
  if (lockFile) files.set(LOCK_NAME, lockFile.bytes);
  return { name, files, lock };
}

export async function makeSbom(
  context: Context,
  catalog: Catalog,
  file: ReadFile,
  options: PackOptions,
): Promise<string> {
  const { name, files, lock } = await gather(context, catalog, file, options);
  return formatSbom(name, hashFiles(files), lock.modules);
}

/** A full path still names the original once the bundle has moved, which shows when a copy is looked at elsewhere. */
function checkMovable(
  context: Context,
  catalog: Catalog,
  { name, files }: Parts,
  parameters?: ReadFile,
): Promise<void> {
  return withScratchFolder(context, async (folder) => {
    for (const [each, bytes] of files) createFile(path.join(folder, each), bytes);
    const copy = { path: path.join(folder, name), bytes: files.get(name) ?? Buffer.alloc(0) };
    for (const { file } of (await surveyFile(context, catalog, copy, parameters)).files) {
      if (pathWithin(folder, file.path) !== undefined) continue;
      throw failure(`Cannot pack ${file.path}`, "it is named by its full path. Name it from the document's folder.");
    }
  });
}

function addModules(files: Files, { modules }: Lock, root: string): void {
  for (const entry of modules) {
    const own: Files = new Map(
      listFiles(folderOf(root, entry)).map(([name, file]) => [name, readBytes(file, LIMITS.archiveBytes)]),
    );
    if (hashContent(hashFiles(own)) !== entry.hash) throw failure(`${entry.name} changed while it was being packed`);
    for (const [name, bytes] of own) files.set(`${MODULES_FOLDER}/${entry.name}/${entry.folder}/${name}`, bytes);
  }
}

function zip(files: Files): Buffer {
  const refuse = (limit: string): DscError => failure('Cannot make the bundle', `it would pass the limit of ${limit}.`);
  const size = [...files.values()].reduce((sum, { length }) => sum + length, 0);
  if (files.size > LIMITS.archiveEntries) throw refuse(`${LIMITS.archiveEntries} files`);
  if (size > LIMITS.unpackedBytes) throw refuse(`${LIMITS.unpackedBytes / 2 ** 20} MiB unpacked`);
  const entries: Zippable = Object.fromEntries([...files].sort(([a], [b]) => compareText(a, b)));
  // A zip file has local times, so this one is written alike in every zone.
  const { buffer, byteOffset, length } = zipSync(entries, { mtime: new Date(2000, 0, 1, 12), level: 6 });
  if (length > LIMITS.archiveBytes) throw refuse(`${LIMITS.archiveBytes / 2 ** 20} MiB`);
  return Buffer.from(buffer, byteOffset, length);
}

export interface Packed {
  readonly bytes: Buffer;
  /** The names of its files, but for those of modules. */
  readonly names: readonly string[];
  readonly lock: Lock;
}

export async function packBundle(
  context: Context,
  catalog: Catalog,
  file: ReadFile,
  options: PackOptions,
): Promise<Packed> {
  const parts = await gather(context, catalog, file, options);
  await checkMovable(context, catalog, parts, options.parameters);
  const { name: document, files, lock } = parts;
  const parameters = options.parameters && `dsc.parameters${path.extname(options.parameters.path)}`;
  const taken = [...files.keys()].find(
    (name) => [INDEX_NAME, SBOM_NAME, parameters].includes(name) || name.startsWith(`${MODULES_FOLDER}/`),
  );
  if (taken !== undefined) throw failure(`Cannot pack ${taken}`, 'a bundle has a use of its own for that name.');
  if (options.parameters && parameters !== undefined) files.set(parameters, options.parameters.bytes);
  const names = [...files.keys()].sort(compareText);
  files.set(SBOM_NAME, Buffer.from(formatSbom(document, hashFiles(files), lock.modules)));
  addModules(files, lock, modulesRootOf(file.path));
  files.set(INDEX_NAME, Buffer.from(formatIndex({ document, parameters, hash: hashContent(hashFiles(files)) })));
  return { bytes: zip(files), names, lock };
}
