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
