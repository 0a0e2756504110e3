/** Work is given up before it has changed anything, since the run that it belongs to is ending. */
export class HeldBack extends Error {}

/** One piece of work among others that run at the same time. What it is given, such as a process, it keeps to its end. */
export class Turn {
  readonly #releases: (() => void)[] = [];
  #isCommitted = false;

  constructor(private readonly isWanted: () => boolean = () => true) {}

  /** To be called after a wait. It throws `HeldBack` if the work is no longer wanted. */
  confirm(): void {
    if (!this.#isCommitted && !this.isWanted()) throw new HeldBack();
  }

  /** The same, as a change begins. From then on the work goes to its end. */
  commit(): void {
    this.confirm();
    this.#isCommitted = true;
  }

  onEnd(release: () => void): void {
    this.#releases.push(release);
  }

  end(): void {
    for (const release of this.#releases.splice(0).reverse()) release();
  }
}
