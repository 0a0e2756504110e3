// Chooses one version of each module. It takes the best offer that fits, and on a dead end goes back to the latest
// choice that had a part in it.
import { DscError, failure } from '../../base/diagnostics';
import { isPrerelease, type Wish } from './wishes';

export interface Offer {
  readonly name: string;
  readonly version: string;
  /** It was chosen before, so being a prerelease does not count against it. */
  readonly isLocked?: boolean;
  listWishes(): Promise<readonly Wish[]>;
}

export interface Supply<T extends Offer> {
  /** The best first. Later ones are looked for only when they are asked for. */
  listOffers(name: string, wishes: readonly Wish[]): AsyncIterable<T>;
  /** A wish that is none of the solver's business. */
  ignores(wish: Wish): boolean;
  /** What there is of a module, or where it was looked for, as sentences. */
  describe(name: string): Promise<string>;
  readonly takesPrerelease: boolean;
}

/** No choice meets all wishes. */
export class Conflict extends DscError {}

interface DeadEnd {
  /** The modules whose versions led here, in lower case. */
  readonly blamed: ReadonlySet<string>;
  readonly name: string;
  readonly wishes: readonly Wish[];
  /** No version at all meets these wishes, which explains more than that one did not. */
  readonly isFinal: boolean;
}

const MOST_TRIES = 100_000;

const keyOf = ({ name }: { readonly name: string }): string => name.toLowerCase();

function describeWish({ by, name, range }: Wish): string {
  return `\n  ${by} needs ${name}${range ? ` ${range.text}` : ''}`;
}

class Search<T extends Offer> {
  #tries = 0;

  constructor(private readonly supply: Supply<T>) {}

  #fits({ version, isLocked }: T, wishes: readonly Wish[]): boolean {
    const isWelcome = isLocked === true || this.supply.takesPrerelease || !isPrerelease(version);
    const isAskedFor = wishes.some(({ range }) => range && isPrerelease(range.text));
    return (isWelcome || isAskedFor) && wishes.every(({ range }) => range?.allows(version) ?? true);
  }

  async run(wishes: readonly Wish[], chosen: ReadonlyMap<string, T>): Promise<T[] | DeadEnd> {
    const about = (wish: Wish): Wish[] => wishes.filter((each) => keyOf(each) === keyOf(wish));
    const askersOf = (own: readonly Wish[]): string[] => own.flatMap(({ module }) => module?.toLowerCase() ?? []);
    for (const wish of wishes) {
      const taken = chosen.get(keyOf(wish));
      if (!taken || (wish.range?.allows(taken.version) ?? true)) continue;
      const blamed = new Set([keyOf(wish), ...askersOf([wish])]);
      return { blamed, name: wish.name, wishes: about(wish), isFinal: false };
    }
    const next = wishes.find((wish) => !chosen.has(keyOf(wish)));
    if (!next) return [...chosen.values()];

    const own = about(next);
    const blamed = new Set(askersOf(own));
    let cause: DeadEnd | undefined;
    for await (const offer of this.supply.listOffers(next.name, own)) {
      if (!this.#fits(offer, own)) continue;
      if (++this.#tries > MOST_TRIES) throw failure('Cannot choose versions', 'there are too many to try. Pin some.');
      const more = (await offer.listWishes()).filter((wish) => !this.supply.ignores(wish));
      const result = await this.run([...wishes, ...more], new Map(chosen).set(keyOf(next), offer));
      if (Array.isArray(result) || !result.blamed.has(keyOf(next))) return result;
      for (const name of result.blamed) if (name !== keyOf(next)) blamed.add(name);
      if (!cause || (result.isFinal && !cause.isFinal)) cause = result;
    }
    return { ...(cause ?? { name: next.name, wishes: own, isFinal: true }), blamed };
  }
}

/** Where not all can have their highest version, what is wished for first has it. It fails with a `Conflict`. */
export async function solve<T extends Offer>(supply: Supply<T>, wishes: readonly Wish[]): Promise<T[]> {
  const result = await new Search(supply).run(wishes, new Map());
  if (Array.isArray(result)) return result;
  const { name, wishes: unmet } = result;
  const isBounded = unmet.some(({ range }) => range);
  const summary = !isBounded ? `Cannot get the module ${name}` : `No version of ${name} meets all that is asked of it`;
  const detail = `${await supply.describe(name)}${[...new Set(unmet.map(describeWish))].join('')}`;
  throw new Conflict(failure(summary, detail).diagnostics);
}
