// The type that an instance takes in a document. Only those of Windows' own resources may change.
import type { JsonObject } from '../../base/json';
import type { ConvertOptions, Obstacle } from '../model';
import { findWindowsResource, isWindowsModule, WINDOWS_MODULE, type WindowsResource } from './resources';

export interface Adopted {
  readonly type: string;
  readonly properties: JsonObject;
  /** The version of Windows' module says nothing of what now runs its resources. */
  readonly takesPin: boolean;
  readonly notes: readonly string[];
  readonly obstacle?: Obstacle;
}

const OLD_ADAPTER = "on Windows with Microsoft's adapter for Windows PowerShell";

function adviseOnKept({ name, heir }: WindowsResource, unmatched: readonly string[]): string {
  if (unmatched.length > 0) {
    return `Remove ${unmatched.join(' and ')} and use PSDscResources/${name}, which has all else, or run it ${OLD_ADAPTER}.`;
  }
  if (heir) return `Convert without --keep-types, to get PSDscResources/${name}, or run it ${OLD_ADAPTER}.`;
  return name === 'Package'
    ? `Use PSDscResources/MsiPackage or xPSDesiredStateConfiguration/xPackage, or run it ${OLD_ADAPTER}.`
    : "It asks other nodes' Local Configuration Managers. Remove it, and have whatever calls dsc order the nodes.";
}

const NEW_WORDS = new Map([
  ['enable', 'Present'],
  ['disable', 'Absent'],
]);

function move({ name }: WindowsResource, given: JsonObject): Adopted {
  const type = `PSDscResources/${name}`;
  const notes = [`${WINDOWS_MODULE}/${name} became ${type}.`];
  const properties = new Map(given);
  for (const [key, value] of given) {
    const word = key.toLowerCase() === 'ensure' && typeof value === 'string' && NEW_WORDS.get(value.toLowerCase());
    if (!word) continue;
    properties.set(key, word);
    notes.push(`Ensure: ${value} became ${word}.`);
  }
  return { type, properties, takesPin: false, notes };
}

export function adoptType(module: string, resource: string, properties: JsonObject, options: ConvertOptions): Adopted {
  if (!isWindowsModule(module)) return { type: `${module}/${resource}`, properties, takesPin: true, notes: [] };
  const known = findWindowsResource(resource);
  const kept = { type: `${WINDOWS_MODULE}/${known?.name ?? resource}`, properties, takesPin: false, notes: [] };
  if (!known || known.set || known.heir === 'shipped') return kept;
  const given = new Set([...properties.keys()].map((key) => key.toLowerCase()));
  const unmatched = known.unmatched?.filter((name) => given.has(name.toLowerCase())) ?? [];
  if (known.heir && unmatched.length === 0 && !options.keepTypes) return move(known, properties);
  const lack = unmatched.length > 0 ? `, and PSDscResources/${known.name} has no ${unmatched.join(' or ')}` : '';
  const reason = `Only Windows PowerShell 5.1 has this resource${lack}.`;
  return { ...kept, obstacle: { reason, advice: adviseOnKept(known, unmatched) } };
}
