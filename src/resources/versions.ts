// Versions are SemVer or calendar dates, and requirements follow Cargo's rules. npm's `semver` knows neither dates
// nor the fourth part of a PowerShell version, which travels here as numeric build metadata.
import { failure } from '../base/diagnostics';
import { compareText } from '../base/text/match';

interface Version {
  readonly isDate: boolean;
  /** Major, minor and patch, or year, month and day. A comparator may leave out the last ones. */
  readonly parts: readonly string[];
  readonly prerelease?: string;
  readonly build?: string;
}

interface Comparator extends Version {
  readonly operator: string;
}

export interface RequirementOptions {
  /** Take a version with no operator as `^version`. */
  readonly allowBare?: boolean;
}

const NUMBER = '0|[1-9]\\d*';
const LABEL = `(?:${NUMBER}|\\d*[A-Za-z-][\\dA-Za-z-]*)`;
const PRERELEASE = `(?:-(${LABEL}(?:\\.${LABEL})*))?`;
const SEMVER = new RegExp(
  `^(${NUMBER})\\.(${NUMBER})\\.(${NUMBER})${PRERELEASE}(?:\\+([\\dA-Za-z-]+(?:\\.[\\dA-Za-z-]+)*))?$`,
);
const COMPARATOR = new RegExp(
  `^([<>]=?|[=^~])?\\s*(${NUMBER})(?:\\.\\*(?:\\.\\*)?|\\.(${NUMBER})(?:\\.\\*|\\.(${NUMBER})${PRERELEASE}(?:\\+(\\d+))?)?)?$`,
);
const DATE = /^([1-9]\d{3})-(\d\d)-(\d\d)(?:-([A-Za-z]+))?$/;

function parseDate(text: string): Version | undefined {
  const [, year, month, day, prerelease] = DATE.exec(text) ?? [];
  if (!year || !month || !day) return undefined;
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  return date.getUTCMonth() === Number(month) - 1 ? { isDate: true, parts: [year, month, day], prerelease } : undefined;
}

function parseVersion(text: string): Version | undefined {
  const match = SEMVER.exec(text);
  return match ? { isDate: false, parts: match.slice(1, 4), prerelease: match[4], build: match[5] } : parseDate(text);
}

export const isSemVer = (text: string): boolean => SEMVER.test(text);
export const isDateVersion = (text: string): boolean => parseDate(text) !== undefined;

export const withoutLabel = (version: string): string => version.replace(/-[^+]*/, '');

function compareLabel(a: string, b: string): number {
  const [aIsNumber, bIsNumber] = [/^\d+$/.test(a), /^\d+$/.test(b)];
  if (aIsNumber && bIsNumber) return Math.sign(Number(BigInt(a) - BigInt(b)));
  return Number(bIsNumber) - Number(aIsNumber) || compareText(a, b);
}

function compareLabels(a: readonly string[], b: readonly string[]): number {
  for (const [index, label] of a.entries()) {
    const other = b[index];
    const order = other === undefined ? 1 : compareLabel(label, other);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}

function comparePrereleases({ prerelease: a }: Version, { prerelease: b }: Version): number {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  return compareLabels(a.split('.'), b.split('.'));
}

const compareBuilds = (a: Version, b: Version): number =>
  compareLabels(a.build?.split('.') ?? [], b.build?.split('.') ?? []);

/** Negative where `left` is the lower. SemVer outranks a date, and a date any other text. Build metadata breaks ties. */
export function compareVersions(left: string, right: string): number {
  const [a, b] = [parseVersion(left), parseVersion(right)];
  if (!a || !b) return Number(!!a) - Number(!!b) || compareText(left, right);
  return (
    Number(b.isDate) - Number(a.isDate) ||
    compareLabels(a.parts, b.parts) ||
    comparePrereleases(a, b) ||
    compareBuilds(a, b)
  );
}

function parseComparator(text: string, requirement: string, { allowBare }: RequirementOptions): Comparator {
  const [, operator, major, minor, patch, prerelease, build] = COMPARATOR.exec(text) ?? [];
  const refuse = (detail: string): Error => failure(`Invalid version requirement '${requirement}'`, detail);
  if (major === undefined) {
    throw refuse("write a date, or comparators such as '=1.2.3', '^1.2' or '>=1.0, <2.0'.");
  }
  if (operator === undefined && !allowBare) {
    throw refuse(
      `'${text}' needs an operator: write '=${text}' for just that version, or '^${text}' for compatible ones.`,
    );
  }
  const parts = [major, minor, patch].filter((part) => part !== undefined);
  return { isDate: false, operator: operator ?? (text.endsWith('*') ? '=' : '^'), parts, prerelease, build };
}

function parseRequirement(requirement: string, options: RequirementOptions): Comparator[] {
  const date = parseDate(requirement.trim());
  if (date) return [{ ...date, operator: '=' }];
  return requirement.split(',').map((text) => parseComparator(text.trim(), requirement, options));
}

/** Fails with a `DscError` that says how to write a requirement, unless this is one. */
export function checkRequirement(requirement: string, options: RequirementOptions = {}): void {
  parseRequirement(requirement, options);
}

const agreeOn = (count: number, a: Version, b: Version): boolean =>
  compareLabels(a.parts.slice(0, count), b.parts.slice(0, count)) === 0;

function meets(version: Version, comparator: Comparator): boolean {
  const { operator, parts, build } = comparator;
  // Only what the comparator states is compared, which makes `=1.1` any 1.1.x and starts `>1` at 2.0.0.
  const order =
    compareLabels(version.parts.slice(0, parts.length), parts) ||
    (parts.length === 3 ? comparePrereleases(version, comparator) : 0) ||
    (build === undefined ? 0 : compareBuilds(version, comparator));
  if (operator === '~') return order >= 0 && agreeOn(Math.min(parts.length, 2), version, comparator);
  if (operator === '^') {
    return order >= 0 && agreeOn(parts.findIndex((part) => part !== '0') + 1 || parts.length, version, comparator);
  }
  return operator.includes(order === 0 ? '=' : order < 0 ? '<' : '>');
}

/** Whether a version meets a requirement. A requirement that is not valid fails with a `DscError`. */
export function satisfies(version: string, requirement: string, options: RequirementOptions = {}): boolean {
  const comparators = parseRequirement(requirement, options);
  const parsed = parseVersion(version);
  if (!parsed || !comparators.every((each) => each.isDate === parsed.isDate && meets(parsed, each))) return false;
  return (
    parsed.prerelease === undefined ||
    comparators.some((each) => each.prerelease !== undefined && agreeOn(3, parsed, each))
  );
}

/** The item with the highest version that meets the requirement, if there is one; of equals, the first. */
export function pickHighest<T extends { readonly version: string }>(
  items: Iterable<T>,
  requirement?: string,
): T | undefined {
  let best: T | undefined;
  for (const item of items) {
    if (requirement !== undefined && !satisfies(item.version, requirement)) continue;
    if (!best || compareVersions(item.version, best.version) > 0) best = item;
  }
  return best;
}

/** Says so where a requirement would be met by one of these versions, if that were not a prerelease. */
export function explainPrerelease(versions: readonly string[], requirement: string | undefined): string | undefined {
  const missed = versions.find(
    (version) =>
      requirement !== undefined &&
      isSemVer(version) &&
      !satisfies(version, requirement) &&
      satisfies(withoutLabel(version), requirement),
  );
  return missed && `${missed} is a prerelease, which only a requirement with its label takes, such as '=${missed}'.`;
}
