/** The positions of a step's holders, outermost first, and then its own. */
export type Rank = readonly number[];

/** A holder comes after its members, as it ends after them. */
export function compareRanks(a: Rank, b: Rank): number {
  const depth = a.findIndex((position, index) => position !== b[index]);
  const [left, right] = [a[depth], b[depth]];
  return left === undefined || right === undefined ? b.length - a.length : left - right;
}

/** The limit on the steps that run at a time. Of those that wait, the first in serial order goes next. */
export class Slots {
  readonly #waiting: { readonly rank: Rank; readonly admit: () => void }[] = [];
  #taken = 0;

  constructor(readonly limit: number) {}

  async take(rank: Rank): Promise<void> {
    if (this.#taken < this.limit) {
      this.#taken++;
      return;
    }
    let [low, high] = [0, this.#waiting.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareRanks(this.#waiting[middle]?.rank ?? [], rank) < 0) low = middle + 1;
      else high = middle;
    }
    await new Promise<void>((admit) => this.#waiting.splice(low, 0, { rank, admit }));
  }

  release(): void {
    const next = this.#waiting.shift();
    if (next) next.admit();
    else this.#taken--;
  }
}
