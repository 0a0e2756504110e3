import type { Context } from '../../base/context';
import { findFiles, pathWithin } from '../../base/system/files';
import { MANIFEST_GLOB } from '../../resources/manifests/read';
import { guessModulePath } from '../locate/places';

/** The DSC manifests at any depth under the module path. It starts no pwsh and needs no cache. */
export async function findManifestFiles(context: Context): Promise<string[]> {
  const { lock } = context;
  // Modules of Windows PowerShell are another adapter's to run.
  const roots = guessModulePath(context).filter((root) => !/WindowsPowerShell/i.test(root) && root !== lock?.root);
  const findIn = async (root: string): Promise<string[]> =>
    (await findFiles(root, `**/${MANIFEST_GLOB}`)).filter(
      (file) => !lock?.modules.has(pathWithin(root, file)?.split('/')[0]?.toLowerCase() ?? ''),
    );
  return [...new Set([...(lock?.manifests ?? []), ...(await Promise.all(roots.map(findIn))).flat()])];
}
