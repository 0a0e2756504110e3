import type { Json } from '../../base/json';
import type { UserFunction } from '../../expressions';
import { NotYetKnown } from '../../expressions/errors';

/** Values by name. One that is not known yet ends the evaluation that reads it. */
export class Values<T> extends Map<string, T | null> {
  readonly #unknown = new Set<string>();

  /** Starts with the values of `outer`, which are not changed. */
  constructor(outer?: Values<T>) {
    super();
    if (!outer) return;
    for (const [name, value] of outer) this.set(name, value);
    this.#unknown = new Set(outer.#unknown);
  }

  get isComplete(): boolean {
    return this.#unknown.size === 0;
  }

  override get(name: string): T | null | undefined {
    if (this.#unknown.has(name)) throw new NotYetKnown();
    return super.get(name);
  }

  override set(name: string, value: T | null): this {
    this.#unknown.delete(name);
    return super.set(name, value);
  }

  setUnknown(name: string): void {
    this.set(name, null);
    this.#unknown.add(name);
  }
}

/** The names that a level's expressions can use. */
export interface Bindings {
  readonly parameters: Values<Json | undefined>;
  readonly variables: Values<Json>;
  readonly functions: ReadonlyMap<string, UserFunction>;
}

export const NO_BINDINGS: Bindings = { parameters: new Values(), variables: new Values(), functions: new Map() };
