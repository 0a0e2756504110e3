const PREFIX = 4;

export type Span = readonly [start: number, end: number];

/** Texts to look for. A search takes no longer for there being many, and adding one rebuilds nothing. */
export class TextSet {
  readonly #texts = new Set<string>();
  readonly #firstCodes = new Set<number>();
  /** The lengths of the texts that start with each prefix. A text shorter than a prefix is its own. */
  readonly #lengths = new Map<string, Set<number>>();

  get size(): number {
    return this.#texts.size;
  }

  has(text: string): boolean {
    return this.#texts.has(text);
  }

  add(text: string): void {
    const prefix = text.slice(0, PREFIX);
    this.#texts.add(text);
    this.#firstCodes.add(text.charCodeAt(0));
    this.#lengths.set(prefix, (this.#lengths.get(prefix) ?? new Set<number>()).add(text.length));
  }

  /** Where our texts occur, overlapping ones too. */
  findIn(text: string): Span[] {
    const spans: Span[] = [];
    for (let at = 0; at < text.length; at++) {
      const length = this.#firstCodes.has(text.charCodeAt(at)) ? this.#longestAt(text, at) : 0;
      if (length > 0) spans.push([at, at + length]);
    }
    return spans;
  }

  #longestAt(text: string, at: number): number {
    let longest = 0;
    for (let size = 1; size <= PREFIX; size++) {
      for (const length of this.#lengths.get(text.slice(at, at + size)) ?? []) {
        if (length > longest && at + length <= text.length && this.#texts.has(text.slice(at, at + length)))
          longest = length;
      }
    }
    return longest;
  }
}

const ESCAPE = /\\(?:u([\da-f]{4})|([^a-z\d]|[bfnrt]))|%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f]){1,3}/gi;
const CONTROLS: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function decode([escape, hex, character]: RegExpExecArray): string {
  if (hex !== undefined) return String.fromCharCode(parseInt(hex, 16));
  if (character !== undefined) return CONTROLS[character] ?? character;
  return Buffer.from(escape.replaceAll('%', ''), 'hex').toString('utf8');
}

export interface Unescaped {
  readonly text: string;
  /** Where a place in `text` lies in the original. */
  locate(offset: number): number;
}

/** The text with one level of JSON and URI escapes undone, if it has any. */
export function unescapeOnce(original: string): Unescaped | undefined {
  if (!original.includes('\\') && !original.includes('%')) return undefined;
  // From each of these places on, the original is longer by so much.
  const shifts: [from: number, by: number][] = [];
  let [text, end] = ['', 0];
  for (const match of original.matchAll(ESCAPE)) {
    text += original.slice(end, match.index) + decode(match);
    end = match.index + match[0].length;
    shifts.push([text.length, end - text.length]);
  }
  if (shifts.length === 0) return undefined;
  return {
    text: text + original.slice(end),
    locate(offset) {
      let [low, high] = [0, shifts.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((shifts[middle]?.[0] ?? 0) <= offset) low = middle + 1;
        else high = middle;
      }
      return offset + (shifts[low - 1]?.[1] ?? 0);
    },
  };
}
