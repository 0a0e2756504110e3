import path from 'node:path';
import { failure } from '../../base/diagnostics';
import { childOf, statFile } from './disk';
import type { Shelf } from './installed';
import { isManifestFile, peekManifest } from './reading/manifest';

/** A folder holds other data files too, such as a build's settings, and only a manifest has a version. */
function listManifests({ disk, machine }: Shelf, folder: string): string[] {
  const files = disk
    .list(folder)
    .filter(isManifestFile)
    .map((name) => childOf(folder, name));
  return files.length > 1 ? files.filter((file) => peekManifest(file, machine)) : files;
}

function findInFolder(shelf: Shelf, folder: string): string {
  const named = shelf.listVersionsIn(folder)[0]?.file;
  if (named !== undefined && isManifestFile(named)) return named;
  const manifests = listManifests(shelf, folder);
  const found = manifests.length === 1 ? manifests[0] : named;
  if (found !== undefined) return found;
  const names = manifests.map((file) => path.basename(file)).join(', ');
  const detail = names
    ? `it holds several manifests (${names}). Name one of them.`
    : 'it holds no module manifest (.psd1).';
  throw failure(`Cannot read a module from ${folder}`, detail, { kind: 'input' });
}

/** The file to import for what a user names as a module: its folder, its psd1, or a psm1 with or without one. */
export function locateModule(shelf: Shelf, full: string): string {
  const stats = statFile(full);
  if (stats?.isDirectory()) return findInFolder(shelf, full);
  if (!stats || !/\.ps[dm]1$/i.test(full)) {
    const detail = stats ? 'it is not a folder, a .psd1 or a .psm1.' : 'there is no such file or folder.';
    throw failure(`Cannot read a module from ${full}`, detail, { kind: 'input' });
  }
  if (isManifestFile(full)) return full;
  const { dir, name, base } = path.parse(full);
  const loadsIt = (file: string): boolean =>
    peekManifest(file, shelf.machine)?.parts.some((part) => part.name.replace(/^\.[\\/]/, '') === base) === true;
  return shelf.disk.find(dir, `${name}.psd1`) ?? listManifests(shelf, dir).find(loadsIt) ?? full;
}
