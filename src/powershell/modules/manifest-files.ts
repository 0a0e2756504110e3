import type { Context } from '../../base/context';
import { findFiles } from '../../base/system/files';
import { MANIFEST_GLOB } from '../../resources/manifests/read';
import { buildModulePath } from '../locate/module-path';
import { guessPlaces } from '../locate/places';
import { findPwsh } from '../locate/pwsh';

/** The DSC manifests at any depth under the module path. It starts no pwsh and needs no cache. */
export async function findManifestFiles(context: Context): Promise<string[]> {
  // The others are modules of Windows PowerShell, which another adapter runs.
  const roots = buildModulePath(context, guessPlaces(context, findPwsh(context))).filter(
    (root) => !/WindowsPowerShell/i.test(root),
  );
  const found = await Promise.all(roots.map((root) => findFiles(root, `**/${MANIFEST_GLOB}`)));
  return [...new Set(found.flat())];
}
