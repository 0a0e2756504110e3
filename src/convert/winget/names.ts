import type { Unit } from './model';
import { foldId } from './order';

const LONGEST_FROM_DESCRIPTION = 80;

/** Hands out names that differ in more than letter case. */
export class Names {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  constructor(
    private readonly separator: string,
    reserved: readonly string[] = [],
  ) {
    this.#taken = new Set(reserved.map(foldId));
  }

  claim(wanted: string): string {
    let [name, count] = [wanted, this.#counts.get(foldId(wanted)) ?? 1];
    while (this.#taken.has(foldId(name))) name = `${wanted}${this.separator}${++count}`;
    this.#counts.set(foldId(wanted), count);
    this.#taken.add(foldId(name));
    return name;
  }
}

/** Names are unique across types too, since Microsoft's engine looks for a dependency by its name first. */
export function nameUnit({ id, description, resource }: Unit, names: Names): string {
  if (id !== undefined) return id;
  const text = description?.trim() ?? '';
  const suits = text.length <= LONGEST_FROM_DESCRIPTION && /^[^[\p{Cc}]\P{Cc}*$/u.test(text);
  return names.claim(suits ? text : resource);
}
