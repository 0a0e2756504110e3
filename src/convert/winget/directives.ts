import { ANYTHING, type Fields, type Shape } from '../../engine/document/fields';
import { SECURITY_CONTEXTS } from '../../engine/document/model';
import { noteIgnored, readText } from './keys';
import type { Directives, Versions } from './model';
import { isVersion } from './versions';

const NAMES = [
  ...['module', 'description', 'version', 'minVersion', 'maxVersion', 'moduleGuid', 'allowPrerelease', 'repository'],
  'securityContext',
];

const BOOLEAN: Shape<boolean> = { name: 'true or false', holds: (value) => typeof value === 'boolean' };

/** The key that each directive is written with. WinGet ignores the letter case of all but `securityContext`. */
function findKeys({ object, place, faults }: Fields, notes: string[]): Map<string, string> {
  const keys = new Map<string, string>();
  for (const key of object.keys()) {
    const name = NAMES.find((each) => each.toLowerCase() === key.toLowerCase());
    if (name === undefined || (name === 'securityContext' && key !== name)) {
      notes.push(noteIgnored('directive', key, NAMES));
    } else if (keys.has(name)) {
      const detail = `'${name}' is given twice, since letter case does not count. Remove one.`;
      faults.error(place.at(key), 'Repeated directive', detail, { key: true });
    } else {
      keys.set(name, key);
    }
  }
  return keys;
}

function readVersions(fields: Fields, keyOf: (name: string) => string): Versions {
  const read = (name: keyof Versions): string | undefined => {
    const text = readText(fields, keyOf(name))?.trim();
    if (text === undefined || isVersion(text, name)) return text;
    const detail = `'${name}' must be a module's version, such as 1.2.3 or 1.2.3-alpha.`;
    fields.faults.error(fields.place.at(keyOf(name)), 'Invalid version', detail);
    return undefined;
  };
  const versions = { version: read('version'), minVersion: read('minVersion'), maxVersion: read('maxVersion') };
  if (versions.version !== undefined && (versions.minVersion ?? versions.maxVersion) !== undefined) {
    const detail = "'version' cannot go with 'minVersion' or 'maxVersion'. Keep the version or the range.";
    fields.faults.error(fields.place.at(keyOf('version')), 'Conflicting versions', detail, { key: true });
  }
  return versions;
}

/** Adds to `notes` what it leaves out. */
export function readDirectives(fields: Fields | undefined, format: string, notes: string[]): Directives {
  if (!fields) return { versions: {}, allowsPrerelease: false };
  const keys = findKeys(fields, notes);
  const keyOf = (name: string): string => keys.get(name) ?? name;
  if (fields.optional(keyOf('moduleGuid'), ANYTHING) !== undefined) {
    notes.push("The directive 'moduleGuid' was left out, since DSC knows a module by its name and version alone.");
  }
  const hasContexts = format !== '0.1';
  if (!hasContexts && keys.has('securityContext')) {
    notes.push("The directive 'securityContext' was left out, since WinGet ignores it in the 0.1 format.");
  }
  return {
    module: readText(fields, keyOf('module')),
    description: readText(fields, keyOf('description')),
    versions: readVersions(fields, keyOf),
    allowsPrerelease: fields.optional(keyOf('allowPrerelease'), BOOLEAN) ?? false,
    repository: readText(fields, keyOf('repository')),
    securityContext: hasContexts ? fields.choice('securityContext', SECURITY_CONTEXTS, 'optional') : undefined,
  };
}
