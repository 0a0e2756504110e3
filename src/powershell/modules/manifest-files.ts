import fs from 'node:fs';
import type { Context } from '../../base/context';
import { listFolder } from '../../base/folders';
import { findPwsh } from '../session/locate';
import { childOf, statFile } from './disk';
import { buildModulePath } from './module-path';
import { guessPlaces } from './pwsh-places';

const MANIFEST = /\.dsc\.(resource|adaptedresource|extension|manifests)\.(json|ya?ml)$/i;

/** `links` are the targets of the links that lead here, so that a link back to one of them is not followed again. */
function collect(folder: string, links: readonly string[], found: string[]): void {
  for (const entry of listFolder(folder)) {
    if (entry.name.startsWith('.')) continue;
    const file = childOf(folder, entry.name);
    if (entry.isDirectory()) collect(file, links, found);
    else if (MANIFEST.test(entry.name)) found.push(file);
    else if (entry.isSymbolicLink() && statFile(file)?.isDirectory()) {
      const target = fs.realpathSync.native(file);
      const leadsUp = childOf(fs.realpathSync.native(folder), '').startsWith(childOf(target, ''));
      if (!leadsUp && !links.includes(target)) collect(file, [...links, target], found);
    }
  }
}

/** The DSC manifests at any depth under the module path. It starts no pwsh and needs no cache. */
export function findManifestFiles(context: Context): string[] {
  const found: string[] = [];
  for (const root of buildModulePath(context, guessPlaces(context, findPwsh(context)))) {
    // Those are modules of Windows PowerShell, which another adapter runs.
    if (!/WindowsPowerShell/i.test(root)) collect(root, [], found);
  }
  return [...new Set(found)];
}
