/** That of a module with no manifest. */
export const NO_VERSION = '0.0.0';

const NUMERIC = /^\d+(\.\d+){1,3}$/;

/** Whether a text is a .NET version, as a `ModuleVersion` and the name of a version folder must be. */
export const isModuleVersion = (text: string): boolean => NUMERIC.test(text);

/** `1.0` is `1.0.0`, and `2.2.0.84` is `2.2.0+84`. */
export function toSemVer(version: string, prerelease = ''): string {
  const [major, minor, patch = 0, revision] = version.split('.').map(Number);
  const label = prerelease
    .trim()
    .replace(/^-/, '')
    .replace(/[^\dA-Za-z.-]/g, '-');
  return `${major}.${minor}.${patch}${label ? `-${label}` : ''}${revision === undefined ? '' : `+${revision}`}`;
}

/** Compares the numbers of two versions, in .NET's form or as from `toSemVer`. A label plays no part. */
export function compareNumbers(left: string, right: string, parts = 4): number {
  const [a = [], b = []] = [left, right].map((text) => text.replace(/-[^+]*/, '').split(/[.+]/));
  for (let i = 0; i < parts; i++) {
    const difference = Number(a[i] ?? 0) - Number(b[i] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export const isWithin = (version: string, { least, greatest }: { least?: string; greatest?: string }): boolean =>
  (!least || compareNumbers(version, least) >= 0) && (!greatest || compareNumbers(version, greatest) <= 0);
