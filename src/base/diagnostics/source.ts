import { isObject, type Json, type JsonPath } from '../json';
import type { SourceRange } from './index';
import { classifyLines, maskLine, Secrecy } from './source-mask';

/** Finds the places of a parsed file's values. Nothing is worked out until a diagnostic asks. */
export interface Source {
  readonly file: string;
  /** Where the value at `path` starts, or its key; for a path that is absent, its nearest ancestor. */
  locate(path: JsonPath, options?: LocateOptions): SourceRange;
}

export interface LocateOptions {
  readonly key?: boolean;
  /** A place within a string value, as in an expression. */
  readonly offset?: number;
  /** Mask every value on the line, because the one at `path` may be a secret. */
  readonly sensitive?: boolean;
}

export interface SourceText {
  readonly file: string;
  readonly text: string;
  /** Any value in it may be a secret. */
  readonly sensitive: boolean;
}

/** The offsets of a value and of its key. */
export interface Found {
  readonly key: number;
  readonly value: number;
  readonly isAncestor?: boolean;
}

export type Finder = (path: JsonPath) => Found;

/** A longer line is not shown: nobody wrote it by hand, and each diagnostic would pay for masking it. */
const LONGEST_SHOWN = 2 ** 14;

class Lines {
  readonly #starts = [0];
  readonly #secrecies: Uint8Array;

  constructor(private readonly source: SourceText) {
    const { text, sensitive } = source;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) this.#starts.push(end + 1);
    this.#secrecies = classifyLines(
      this.#starts.length,
      (index) => this.#read(index).slice(0, LONGEST_SHOWN),
      sensitive,
    );
  }

  #read(index: number): string {
    const next = this.#starts[index + 1];
    return this.source.text.slice(this.#starts[index], next && next - 1);
  }

  #indexOf(offset: number): number {
    let [low, high] = [0, this.#starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  rangeAt(offset: number, { sensitive = false, isSound = true }): SourceRange {
    const index = this.#indexOf(offset);
    const line = this.#read(index);
    const secrecy = Math.max(this.#secrecies[index] ?? 0, sensitive ? Secrecy.values : Secrecy.byKey);
    const text = line.length > LONGEST_SHOWN ? undefined : maskLine(line, secrecy, isSound);
    return {
      file: this.source.file,
      line: index + 1,
      column: offset - (this.#starts[index] ?? 0) + 1,
      // A row of stars would tell nothing but the length of a secret.
      text: text !== line && /^[\s*-]*$/.test(text ?? '') ? undefined : text,
    };
  }
}

/** The place of a fault in text that could not be parsed. One at the very end is shown after the last word. */
export function locateSyntaxError(source: SourceText, offset: number): SourceRange {
  return new Lines(source).rangeAt(Math.min(offset, source.text.trimEnd().length), { isSound: false });
}

const isBlank = (character: string | undefined): boolean => character !== undefined && ' \t\r\n'.includes(character);

/**
 * The offset in the file of character `offset` of the string that is written at `start`. Folding and indentation
 * change only white space, so the two are aligned by counting all else.
 */
function alignInString(text: string, start: number, value: string, offset: number): number {
  const style = text.charAt(start);
  if (style === '*') return start;
  let at = '|>'.includes(style) ? text.indexOf('\n', start) : start + Number(`"'`.includes(style));
  let remaining = value.slice(0, offset).replace(/[ \t\r\n]/g, '').length;
  for (;;) {
    const isEscape = style === '"' && text[at] === '\\';
    const blank = isEscape ? /[ntr\s]/.test(text.charAt(at + 1)) : isBlank(text[at]);
    if (at >= text.length || (remaining === 0 && (!blank || offset >= value.trimEnd().length))) return at;
    if (!blank) remaining--;
    if (isEscape) at += { x: 4, u: 6, U: 10 }[text.charAt(at + 1)] ?? 2;
    else at += style === "'" && text[at] === "'" ? 2 : 1;
  }
}

function follow(value: Json | undefined, step: string | number): Json | undefined {
  if (typeof step === 'number') return Array.isArray(value) ? value[step] : undefined;
  return isObject(value) ? value.get(step) : undefined;
}

export function createSource(source: SourceText, root: Json, find: Finder): Source {
  let lines: Lines | undefined;
  return {
    file: source.file,
    locate(path, { key, offset, sensitive } = {}) {
      const found = find(path);
      const value = found.isAncestor ? undefined : path.reduce(follow, root);
      const isInString = offset !== undefined && typeof value === 'string';
      const at = isInString ? alignInString(source.text, found.value, value, offset) : found.value;
      return (lines ??= new Lines(source)).rangeAt(key ? found.key : at, { sensitive });
    },
  };
}
