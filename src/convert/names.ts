/** WinGet compares ids in this form. */
export const foldName = (name: string): string => name.normalize('NFKC').toLowerCase();

/** Hands out names that differ in more than letter case. */
export class Names {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  /** `suffix` ends a name that is taken. Its count starts at 2. */
  constructor(
    private readonly suffix: (count: number) => string,
    reserved: readonly string[] = [],
  ) {
    this.#taken = new Set(reserved.map(foldName));
  }

  claim(wanted: string): string {
    const key = foldName(wanted);
    let [name, count] = [wanted, this.#counts.get(key) ?? 1];
    while (this.#taken.has(foldName(name))) name = wanted + this.suffix(++count);
    if (count > 1) this.#counts.set(key, count);
    this.#taken.add(foldName(name));
    return name;
  }
}
