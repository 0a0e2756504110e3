// What is asked of a module's version. Versions are SemVer here, with .NET's fourth number after a plus.
import { failure } from '../../base/diagnostics';
import { sameName } from '../../base/text/match';
import { compareNumbers, toSemVer } from '../../powershell/modules/module-version';
import type { ModuleRequest } from '../../powershell/session/protocol';
import { checkRequirement, compareVersions, isSemVer, satisfies, withoutLabel } from '../../resources/versions';

export interface Range {
  /** As it was written. */
  readonly text: string;
  allows(version: string): boolean;
}

export interface Wish {
  readonly name: string;
  /** Without one, any version will do. */
  readonly range?: Range;
  /** Who asks, to start a sentence with. */
  readonly by: string;
  /** The module that asks, where one does. */
  readonly module?: string;
  /** The resource that it is wanted for. */
  readonly type?: string;
}

export const isMet = ({ name, range }: Wish, modules: readonly { name: string; version: string }[]): boolean =>
  modules.some((each) => sameName(each.name, name) && (range?.allows(each.version) ?? true));

export const isPrerelease = (version: string): boolean => /\d-/.test(version);

/** A version as NuGet or a manifest writes it. To both, `1.2.0.0` is `1.2.0`. */
export function readVersion(text: string): string | undefined {
  const [, numbers, label] = /^(\d+(?:\.\d+){0,3})(?:-([^+]+))?(?:\+.*)?$/.exec(text.trim()) ?? [];
  const version = numbers && toSemVer(numbers.includes('.') ? numbers : `${numbers}.0`, label).replace(/\+0$/, '');
  return version && isSemVer(version) ? version : undefined;
}

export const toNuGetVersion = (version: string): string => version.replace(/(-[^+]*)?\+(\d+)$/, '.$2$1');

/** NuGet ignores the case of a label. */
export const compareReleases = (a: string, b: string): number =>
  compareNumbers(a, b) || compareVersions(a.toLowerCase(), b.toLowerCase());

/** As `requireVersion` means it. */
export function fromRequirement(text: string, takesPrerelease = false): Range {
  checkRequirement(text);
  const meets = (version: string): boolean =>
    satisfies(version, text) || (!version.includes('+') && satisfies(`${version}+0`, text));
  return { text, allows: (version) => meets(version) || (takesPrerelease && meets(withoutLabel(version))) };
}

/** `[1.0, 2.0)` and the like, or a bare version for the least. A bound with no label takes its own prereleases too. */
export function fromNuGetRange(text: string): Range | undefined {
  const [, opening = '[', first = text, comma, second = '', closing = ')'] =
    /^\s*([[(])([^,]*)(,)?([^,]*)([\])])\s*$/.exec(text) ?? [];
  const written = [first, comma === undefined && closing === ']' ? first : second].map((each) => each.trim());
  const [least, greatest] = written.map(readVersion);
  if ((written[0] && !least) || (written[1] && !greatest)) return undefined;
  const compare = (version: string, bound: string): number =>
    (isPrerelease(bound) ? compareReleases : compareNumbers)(version, bound);
  return {
    text,
    allows: (version) =>
      (!least || Math.sign(compare(version, least)) >= (opening === '[' ? 0 : 1)) &&
      (!greatest || Math.sign(compare(version, greatest)) <= (closing === ']' ? 0 : -1)),
  };
}

/** The bounds of an entry of `RequiredModules`, as a range of NuGet. */
export function toNuGetRange({ least = '', greatest = '' }: ModuleRequest): string {
  if (least === greatest) return least ? `[${least}]` : '*';
  return `${least ? '[' : '('}${least}, ${greatest}${greatest ? ']' : ')'}`;
}

/** What a module asks of others. `requires` has a range of NuGet for each name. */
export const listWishes = (name: string, version: string, requires: ReadonlyMap<string, string>): Wish[] =>
  [...requires].map(([required, text]) => ({
    name: required,
    range: /\d/.test(text) ? fromNuGetRange(text) : undefined,
    by: `${name} ${version}`,
    module: name,
  }));

/** The value of `--version`: one version, a requirement, or a range of NuGet. */
export function readVersionFlag(text: string, takesPrerelease = false): Range {
  const exact = readVersion(text.replace(/^(\d+\.\d+\.\d+)(-[^+]*)?\+(\d+)$/, '$1.$3$2'));
  if (exact) return { text, allows: (version) => compareReleases(version, exact) === 0 };
  if (!/^\s*[[(]/.test(text)) return fromRequirement(text, takesPrerelease);
  const range = fromNuGetRange(text);
  if (range) return range;
  throw failure(`Invalid version range '${text}'`, "write it as in '[1.0, 2.0)'.");
}
