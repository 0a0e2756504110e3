// Which of the files on disk a name or a path stands for.
import path from 'node:path';
import { failure } from '../../base/diagnostics';
import { findFiles, statFile } from '../../base/system/files';
import { compareVersions } from '../../resources/versions';
import { childOf } from './disk';
import { isManifestFile, type Candidate, type InstalledModules } from './installed';
import type { ModuleModel } from './model';
import { compareNumbers } from './module-version';

export type Load = (file: string) => Promise<ModuleModel>;

/** It lies in the folder of another version, so pwsh passes over it. */
export const isMisplaced = ({ problems }: ModuleModel): boolean => problems.some(({ rule }) => rule === 'wrong-folder');

/**
 * The models of a module's versions from the highest down, and of equal ones that which pwsh meets first. Each is read
 * only when it could be the next. A misplaced one comes as soon as it is met.
 */
export async function* loadHighestFirst(candidates: readonly Candidate[], load: Load): AsyncGenerator<ModuleModel> {
  const boundOf = ({ folderVersion = '9999999999.0' }: Candidate): string => folderVersion;
  const placeOf = (module: ModuleModel): number => candidates.findIndex(({ file }) => file === module.path);
  const ready: ModuleModel[] = [];
  for (const next of candidates.toSorted((a, b) => compareNumbers(boundOf(b), boundOf(a)))) {
    // A fourth number counts for less than a prerelease label, which the name of a folder does not tell.
    while (ready[0] && compareNumbers(ready[0].version, boundOf(next), 3) > 0) yield* ready.splice(0, 1);
    const module = await load(next.file);
    if (isMisplaced(module)) yield module;
    else ready.push(module);
    ready.sort(
      (a, b) =>
        compareVersions(b.version, a.version) || compareNumbers(b.version, a.version) || placeOf(a) - placeOf(b),
    );
  }
  yield* ready;
}

/** The highest version, and the misplaced ones that were passed over for it. */
export async function findHighest(
  candidates: readonly Candidate[],
  load: Load,
): Promise<{ highest?: ModuleModel; passedOver: ModuleModel[] }> {
  const passedOver: ModuleModel[] = [];
  for await (const module of loadHighestFirst(candidates, load)) {
    if (!isMisplaced(module)) return { highest: module, passedOver };
    passedOver.push(module);
  }
  return { passedOver };
}

/** A folder holds other data files too, such as a build's settings, and only a manifest has a version. */
async function loadManifests({ disk }: InstalledModules, folder: string, load: Load): Promise<ModuleModel[]> {
  const all: ModuleModel[] = [];
  for (const name of disk.list(folder).filter(isManifestFile)) all.push(await load(childOf(folder, name)));
  const isSound = ({ path: file, problems }: ModuleModel): boolean =>
    !problems.some(({ rule, position }) => rule === 'parse-error' && position.file === file);
  return all.length > 1 ? all.filter(isSound) : all;
}

async function findInFolder(installed: InstalledModules, folder: string, load: Load): Promise<ModuleModel> {
  const { highest, passedOver } = await findHighest(installed.listIn(folder), load);
  const named = highest ?? passedOver[0];
  if (named && isManifestFile(named.path)) return named;
  const manifests = await loadManifests(installed, folder, load);
  const found = manifests.length === 1 ? manifests[0] : named;
  if (found) return found;
  const names = manifests.map((each) => path.basename(each.path)).join(', ');
  const detail = names
    ? `it holds several manifests (${names}). Name one of them.`
    : 'it holds no module manifest (.psd1).';
  const [source] = await findFiles(folder, '{source,src}/*.psd1');
  const hint =
    source && !names ? ` If it is a source tree, as ${path.relative(folder, source)} suggests, build it first.` : '';
  throw failure(`Cannot read a module from ${folder}`, detail + hint, { kind: 'input' });
}

/** The module that a user names by its folder, its psd1, or a psm1 with or without one. */
export async function locateModule(installed: InstalledModules, full: string, load: Load): Promise<ModuleModel> {
  const stats = statFile(full);
  if (stats?.isDirectory()) return findInFolder(installed, full, load);
  if (!stats || !/\.ps[dm]1$/i.test(full)) {
    const detail = stats ? 'it is not a folder, a .psd1 or a .psm1.' : 'there is no such file or folder.';
    throw failure(`Cannot read a module from ${full}`, detail, { kind: 'input' });
  }
  const { dir, name } = path.parse(full);
  const manifest = isManifestFile(full) ? full : installed.disk.find(dir, `${name}.psd1`);
  if (manifest !== undefined) return load(manifest);
  return (await loadManifests(installed, dir, load)).find(({ files }) => full in files) ?? load(full);
}
