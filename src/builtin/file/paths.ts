// Which texts are paths that File takes. It only computes, so that each system's rules can be tested on any.
import { expandVariables, pathsOf, readVariable, type Machine } from '../../base/context/machine';

export interface GivenPath {
  /** With variables expanded, and no `.`, `..` or separator at its end. */
  readonly full: string;
  /** It ended in a separator, `.` or `..`, and so can only be a folder. */
  readonly endsOpen: boolean;
  readonly isPattern: boolean;
}

const WILDCARD = /[*?]/;
/** Shorter names are passed over, since `%C3%A9` is how a URL spells a letter. */
const VARIABLE = /%([A-Za-z_][\w()]{2,})%/g;
const WINDOWS_ROOT = /^([A-Za-z]:[\\/]|[\\/]{2}[^\\/.?][^\\/]*[\\/][^\\/]+)/;
const WINDOWS_MISNAME = /[<>:"|\p{Cc}]|[^.][. ]+$|^(con|prn|aux|nul|com\d|lpt\d)$/iu;

function findWindowsFault(text: string): string | undefined {
  const root = WINDOWS_ROOT.exec(text)?.[0];
  if (root === undefined) return 'must be a full path, such as C:\\folder\\name or \\\\server\\share\\name';
  const names = text.slice(root.length).split(/[\\/]/);
  return names.some((name) => WINDOWS_MISNAME.test(name)) ? 'has a name that Windows does not allow' : undefined;
}

function findUnixFault(text: string): string | undefined {
  if (/^([A-Za-z]:|\\)/.test(text)) return 'is a path of Windows, which this system is not';
  if (!text.startsWith('/')) return 'must be a full path, which starts with /';
  // The units of systemd have such escapes in their names.
  return /\\(?!x[\da-f]{2})/.test(text) ? 'has a backslash, which separates no names on this system' : undefined;
}

/** Gives the path, or the end of a sentence that says what is wrong with it. */
export function readPath(machine: Machine, given: string, allowsPattern: boolean): GivenPath | string {
  if (given.includes('\0')) return 'holds a NUL character';
  // An empty one would turn `%ROOT%/etc` into `/etc`.
  const unset = [...given.matchAll(VARIABLE)].find(([, name = '']) => !readVariable(machine, name));
  if (unset) return `names the variable ${unset[0]}, which is empty or not set`;
  const [paths, isWindows] = [pathsOf(machine), machine.platform === 'win32'];
  const expanded = expandVariables(machine, given);
  const text = isWindows ? expanded.replace(/^\\\\\?\\UNC\\/i, '\\\\').replace(/^\\\\\?\\/, '') : expanded;
  const fault = isWindows ? findWindowsFault(text) : findUnixFault(text);
  if (fault) return fault;
  const full = paths.resolve(text);
  const isPattern = WILDCARD.test(full);
  if (isPattern && !allowsPattern) return 'cannot have the wildcards * and ?';
  if (WILDCARD.test(paths.dirname(full))) return 'can have the wildcards * and ? only in its last name';
  return { full, isPattern, endsOpen: (isWindows ? /[\\/]\.{0,2}$/ : /\/\.{0,2}$/).test(text) };
}

/** As on Windows, `*.*` also takes the names that have no dot. */
export function compilePattern({ platform }: Machine, pattern: string): RegExp {
  const source = (pattern === '*.*' ? '*' : pattern)
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  return new RegExp(`^${source}$`, platform === 'win32' ? 'isu' : 'su');
}
