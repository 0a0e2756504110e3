import { pathsOf, type Machine } from '../base/context/machine';
import type { AllowedPath } from '../base/context/settings';
import { realPathOf } from '../base/system/files';

export type PathVerdict = 'allowed' | 'unlisted' | 'altered';

const WILDCARDS: Readonly<Record<string, string>> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };

/** Whether a full path fits a pattern, in which `*` and `?` stay within a name and `**` spans folders. */
export function matchesGlob({ platform }: Pick<Machine, 'platform'>, pattern: string, file: string): boolean {
  const windows = platform === 'win32';
  const withSlashes = (text: string): string => (windows ? text.replaceAll('\\', '/') : text);
  const source = withSlashes(pattern).replace(/\*\*\/?|[*?\\^$.+()[\]{}|]/g, (part) => WILDCARDS[part] ?? `\\${part}`);
  return new RegExp(`^${source}$`, windows ? 'is' : 's').test(withSlashes(file));
}

/**
 * The pattern with links followed in its fixed folders, as for /etc on macOS. A link in its last name is not followed,
 * so that one laid in an allowed folder allows nothing outside it.
 */
function resolvePattern(machine: Machine, pattern: string): string {
  const paths = pathsOf(machine);
  const whole = paths.normalize(pattern);
  const folder = paths.dirname(`${whole.replace(/[*?].*/s, '')}_`);
  return paths.join(realPathOf(folder), whole.slice(folder.length));
}

/** The rules that a file fits, by where it really lies. */
export function listMatching(machine: Machine, rules: readonly AllowedPath[], file: string): AllowedPath[] {
  const real = realPathOf(pathsOf(machine).resolve(machine.cwd, file));
  return rules.filter(({ path }) => path === undefined || matchesGlob(machine, resolvePattern(machine, path), real));
}

/** `read` gives the file's content, and is called only where a rule has a hash. */
export async function judgePath(
  machine: Machine,
  rules: readonly AllowedPath[],
  file: string,
  read: () => Buffer,
): Promise<PathVerdict> {
  const matching = listMatching(machine, rules, file);
  if (matching.length === 0) return 'unlisted';
  // A wider rule without a hash must not undo a narrower one that has it.
  const hashes = matching.flatMap(({ sha256 }) => sha256?.toLowerCase() ?? []);
  if (hashes.length === 0) return 'allowed';
  const { sha256 } = await import('../base/system/sha256');
  return hashes.includes(sha256(read())) ? 'allowed' : 'altered';
}

export const describeVerdict = (verdict: PathVerdict): string =>
  verdict === 'altered' ? 'does not have the SHA-256 that is allowed' : 'is not in an allowed place';
