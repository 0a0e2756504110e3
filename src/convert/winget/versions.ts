// WinGet's version directives as a `requireVersion`.
import { writePin } from '../expressions';
import type { Directives, Versions } from './model';

const NUMBER = String.raw`\d{1,9}`;
const LABEL = String.raw`[A-Za-z][\dA-Za-z-]*(?:\.[A-Za-z][\dA-Za-z-]*|\.(?:0|[1-9]\d*))*`;
const VERSION = new RegExp(String.raw`^(${NUMBER}(?:\.${NUMBER}){1,3})(-${LABEL})?$`);
const WILDCARD = new RegExp(String.raw`^(${NUMBER}(?:\.${NUMBER}){0,2})(?:\.\*){1,3}$`);

export const isVersion = (text: string, key: keyof Versions): boolean =>
  VERSION.test(text) || (key === 'maxVersion' && WILDCARD.test(text));

function writeComparator(operator: string, text: string | undefined): string[] {
  if (text === undefined) return [];
  const [, stem] = WILDCARD.exec(text) ?? [];
  // A comparator looks only at the parts that it states.
  if (stem !== undefined) return [operator + stem.split('.').map(Number).join('.')];
  const [, numbers = '', label = ''] = VERSION.exec(text) ?? [];
  const version = writePin(numbers)?.slice(1) ?? '0.0.0';
  return [operator + version.replace(/(?=\+)|$/, label)];
}

function writeRequirement({ version, minVersion, maxVersion }: Versions): string | undefined {
  const comparators = [
    ...writeComparator('=', version),
    ...writeComparator('>=', minVersion),
    ...writeComparator('<=', maxVersion),
  ];
  return comparators.length > 0 ? comparators.join(', ') : undefined;
}

/** `waiver` is the reason, if there is one, for which the instance gets no requirement. */
export function convertVersions(
  { versions, allowsPrerelease }: Directives,
  waiver: string | undefined,
): { requireVersion?: string; notes: string[] } {
  const requireVersion = writeRequirement(versions);
  if (requireVersion === undefined) return { notes: [] };
  if (waiver !== undefined) return { notes: [`The module's version, ${requireVersion}, was left out ${waiver}.`] };
  const notes: string[] = [];
  if (allowsPrerelease && !versions.version?.includes('-')) {
    notes.push(
      `WinGet takes any prerelease for ${requireVersion}, but requireVersion takes one only of a version that it ` +
        "names with a label, such as '=1.2.3-alpha'.",
    );
  }
  if (requireVersion.includes('+')) {
    notes.push(`Microsoft's engine refuses the fourth number in ${requireVersion}. Remove it to run there.`);
  }
  return { requireVersion, notes };
}
