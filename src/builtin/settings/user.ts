// Microsoft.DSC/Settings.
import { pathsOf } from '../../base/context/machine';
import { DscError, isError, type Diagnostic } from '../../base/diagnostics';
import { dscDirectory } from '../../base/system/paths';
import type { Resource, ResourceEntry } from '../../resources/resource';
import { SETTING_FIELDS, SETTINGS_FILE } from '../../settings/file-model';
import { findSettingsFiles, SETTINGS_NAME } from '../../settings/places';
import { createFileResource } from './resource';

export const createSettingsResource = (entry: ResourceEntry): Resource =>
  createFileResource(entry, {
    keys: Object.keys(SETTING_FIELDS),
    locate(context) {
      const folder = dscDirectory(context);
      const [path] = findSettingsFiles(context, folder);
      return { path: path ?? pathsOf(context).resolve(context.cwd, folder, `${SETTINGS_NAME}.json`), exists: !!path };
    },
    // A faulty field that the file has and the instance does not name would make the whole key void.
    check(_, { path, changes }) {
      const faults: Diagnostic[] = [];
      SETTINGS_FILE.read(new Map([...changes].filter(([, value]) => value !== null)), [], faults);
      const errors = faults.filter(isError);
      if (errors.length === 0) return;
      throw new DscError(
        errors.map(({ summary, severity, detail }) => ({ severity, summary: `${summary} in ${path}`, detail })),
      );
    },
  });
