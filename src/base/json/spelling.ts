// YAML has ways to write a number that its value does not keep, such as +15550100 and 0o644. Where a string is wanted,
// the text counts. It is kept beside the object or the array, so that to all else the number stays a plain one.
import type { Json, JsonObject } from '.';

type Holder = JsonObject | Json[];

const spellings = new WeakMap<Holder, Map<string | number, string>>();

export const spellingOf = (holder: Holder, key: string | number): string | undefined => spellings.get(holder)?.get(key);

export function noteSpelling(holder: Holder, key: string | number, text: string | undefined): void {
  if (text === undefined) spellings.get(holder)?.delete(key);
  else spellings.set(holder, (spellings.get(holder) ?? new Map<string | number, string>()).set(key, text));
}

/** Gives a copy the spellings of its original. */
export function keepSpellings<Copy extends Holder>(original: Json | undefined, copy: Copy): Copy {
  const kept = original instanceof Map || Array.isArray(original) ? spellings.get(original) : undefined;
  if (kept) spellings.set(copy, kept);
  return copy;
}
