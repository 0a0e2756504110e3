import type { Constraints } from '../modules/model';

/** One piece of a .NET regular expression: an escape, a character class, the opening of a group, or a character. */
const PIECE =
  /\\(?:[pP]\{[^}]*\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|k<\w+>|c[A-Za-z]|\d+|.)|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?#[^)]*\)|\(\?(?:[:=!]|<[=!]|<\w+>)?|\{\d+(?:,\d*)?\}|./gsu;
const CLASS_ITEM = /(\\(?:[pP]\{[^}]*\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|c[A-Za-z]|.)|.)(?:-(\\[^dDwWsSpP]|[^\\]))?/gsu;
const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;

class NotPortable extends Error {}

interface Mode {
  /** Spell out both cases of each letter, because JSON Schema has no flags. */
  readonly folds: boolean;
  /** Keep .NET's meaning even for digits of other scripts and a final line feed, at a cost in legibility. */
  readonly exact: boolean;
  readonly dotAll: boolean;
  readonly multiline: boolean;
}

function swapCase(letter: string): string {
  const other = letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
  return other !== letter && other.length === letter.length ? other : '';
}

/** An escape as it is written inside a class. Most are written the same way outside. */
function translateEscape(escape: string, mode: Mode): string {
  const letter = escape.slice(1);
  if (letter === 'w') return WORD;
  if (letter === 'd' && mode.exact) return String.raw`\p{Nd}`;
  if (letter === 'e' || letter === 'a') return letter === 'e' ? String.raw`\x1b` : String.raw`\x07`;
  if (mode.folds && /^(p\{L[ul]\})$/.test(letter)) return String.raw`\p{LC}`;
  // With the `u` flag, only the characters that mean something may be escaped.
  return /^[^\w^$\\.*+?()[\]{}|/-]|^_/.test(letter) ? letter : escape;
}

function foldRange(first: string, last: string): string {
  const codes = [first, last].map((end) => end.codePointAt(0) ?? 0);
  const [low = 0, high = 0] = codes;
  return ['az', 'AZ']
    .map((ends) => [Math.max(low, ends.charCodeAt(0)), Math.min(high, ends.charCodeAt(1))] as const)
    .filter(([from, to]) => from <= to)
    .map((range) => range.map((code) => swapCase(String.fromCharCode(code))).join('-'))
    .join('');
}

function translateClass(piece: string, mode: Mode): string {
  const opening = piece.startsWith('[^') ? '[^' : '[';
  const body = piece.slice(opening.length, -1);
  if (/(?<!\\)-\[|\\W/.test(body)) throw new NotPortable();
  const spell = (item: string): string =>
    item.startsWith('\\') ? translateEscape(item, mode) : item.replace(/[-\]]/, '\\$&');
  const [items, folded] = [new Set<string>(), new Set<string>()];
  for (const [, first = '', last] of body.matchAll(CLASS_ITEM)) {
    const isRange = last !== undefined && !/^\\[dDwsSpP]/.test(first);
    items.add(last === undefined ? spell(first) : `${spell(first)}${isRange ? '-' : '\\-'}${spell(last)}`);
    if (mode.folds && !first.startsWith('\\')) folded.add(isRange ? foldRange(first, last) : swapCase(first));
  }
  return `${opening}${[...new Set([...items, ...folded])].join('')}]`;
}

function translateOutsideClass(escape: string, mode: Mode): string {
  const word = `[${WORD}]`;
  const start = mode.multiline ? '(?<![^])' : '^';
  const special: Readonly<Record<string, string>> = {
    A: start,
    z: '$',
    Z: String.raw`(?=\n?$)`,
    w: word,
    W: `[^${WORD}]`,
    D: mode.exact ? String.raw`\P{Nd}` : escape,
    b: `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`,
    B: `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`,
    '-': '-',
  };
  // A back-reference that ignores case cannot be spelt without a flag.
  if (mode.folds && /^\\(k|[1-9])/.test(escape)) throw new NotPortable();
  return special[escape.slice(1)] ?? translateEscape(escape, mode);
}

function translatePiece(piece: string, mode: Mode): string {
  if (piece.startsWith('\\')) return translateOutsideClass(piece, mode);
  if (piece.startsWith('(?#')) return '';
  if (piece === '(?') throw new NotPortable();
  if (piece.startsWith('[') && piece.length > 1) return translateClass(piece, mode);
  if (piece === '.') return mode.dotAll ? String.raw`[\s\S]` : mode.exact ? String.raw`[^\n]` : '.';
  if (piece === '^') return mode.multiline ? String.raw`(?<=^|\n)` : '^';
  if (piece === '$') return mode.multiline ? String.raw`(?=\n|$)` : mode.exact ? String.raw`(?=\n?$)` : '$';
  if ('{}]'.includes(piece)) return `\\${piece}`;
  const other = mode.folds && !/^[({]/.test(piece) ? swapCase(piece) : '';
  return other ? `[${piece}${other}]` : piece;
}

function translate({ pattern, patternIsCaseSensitive }: Constraints, exact: boolean): RegExp | undefined {
  if (pattern === undefined) return undefined;
  const options = new Map([['i', !patternIsCaseSensitive]]);
  const rest = pattern.replace(/\(\?([ims]*)(?:-([ims]+))?\)/gy, (_match, on: string, off: string | undefined) => {
    for (const letter of on) options.set(letter, true);
    for (const letter of off ?? '') options.set(letter, false);
    return '';
  });
  const [ignoresCase = false, dotAll = false, multiline = false] = ['i', 's', 'm'].map((letter) => options.get(letter));
  const mode = { folds: ignoresCase && !exact, exact, dotAll, multiline };
  try {
    const source = rest.replace(PIECE, (piece) => translatePiece(piece, mode));
    return new RegExp(source, ignoresCase && exact ? 'iu' : 'u');
  } catch {
    return undefined;
  }
}

/** What `ValidatePattern` accepts. There is none where it has no pattern, or one that only .NET can express. */
export const toRegExp = (constraints: Constraints): RegExp | undefined => translate(constraints, true);

/** The same for the `pattern` keyword. */
export const toSchemaPattern = (constraints: Constraints): string | undefined =>
  translate(constraints, false)?.source.replace(/\\./g, (escape) => (escape === '\\/' ? '/' : escape));
