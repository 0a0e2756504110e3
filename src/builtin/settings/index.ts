import path from 'node:path';
import { PACKAGE_ROOT } from '../../base/paths';
import type { Shipped } from '../../resources/resource';

/** Microsoft.DSC/Settings, which manages the user's settings file. */
export const SETTINGS_BUILTIN: Shipped = {
  file: path.join(PACKAGE_ROOT, 'manifests', 'builtin', 'settings.dsc.resource.json'),
  load: async (entry) => (await import('./resource')).createSettingsResource(entry),
};
