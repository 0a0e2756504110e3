import { isObject, type Json } from '../base/json';
import { LIMITS } from '../base/json/limits';
import { fail } from './errors';

const SIZE_OF_VALUE = 8;

interface Extent {
  readonly size: number;
  readonly depth: number;
}

// Values share their parts, so forty small ones can stand for terabytes. Each part is walked once.
const extents = new WeakMap<object, Extent>();

/** The size of a value when written out, and its depth. `onWalk` hears of the members that are new to us. */
export function measure(value: Json, onWalk?: (members: number) => void): Extent {
  if (typeof value === 'string') return { size: SIZE_OF_VALUE + value.length, depth: 0 };
  if (!Array.isArray(value) && !isObject(value)) return { size: SIZE_OF_VALUE, depth: 0 };
  const known = extents.get(value);
  if (known) return known;
  onWalk?.(isObject(value) ? value.size : value.length);
  const extent = { size: SIZE_OF_VALUE, depth: 1 };
  if (isObject(value)) for (const key of value.keys()) extent.size += key.length;
  for (const item of value.values()) {
    const { size, depth } = measure(item, onWalk);
    extent.size += size;
    extent.depth = Math.max(extent.depth, depth + 1);
  }
  extents.set(value, extent);
  return extent;
}

export function checkSize(size: number): void {
  if (size > LIMITS.valueSize) fail(`its value would be larger than the limit of ${LIMITS.valueSize / 2 ** 20} MiB.`);
}

/** Refuses to put these values together, before the memory is spent. */
export function checkTotalSize(values: readonly Json[]): void {
  checkSize(values.reduce<number>((total, value) => total + measure(value).size, 0));
}

export function joinText(parts: readonly string[], separator = ''): string {
  checkSize(parts.reduce((total, part) => total + part.length + separator.length, -separator.length));
  return parts.join(separator);
}

export function splitText(text: string, separator: string | RegExp): string[] {
  const parts = text.split(separator, LIMITS.valueSize / SIZE_OF_VALUE + 1);
  checkSize(parts.length * SIZE_OF_VALUE);
  return parts;
}
