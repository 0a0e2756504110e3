import path from 'node:path';
import { PACKAGE_ROOT } from '../../base/paths';
import type { ShippedExtension } from '../../resources/resource';

/** `Microsoft.PowerShell/Discover`: finds the manifests that modules ship. */
export function createDiscoverExtension(): ShippedExtension {
  return {
    file: path.join(PACKAGE_ROOT, 'manifests', 'builtin', 'discover.dsc.extension.json'),
    async discover(context) {
      const { findManifestFiles } = await import('../../powershell/modules/manifest-files');
      return findManifestFiles(context);
    },
  };
}
