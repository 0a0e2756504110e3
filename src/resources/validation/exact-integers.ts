import { isObject, toPlain, type Json, type Plain } from '../../base/json';

/**
 * The validator compares doubles, in which neighbouring 64-bit integers are equal. So each integer beyond 2^53 gets a
 * double of its own, in the same order, and bounds, `const`, `enum` and `uniqueItems` come out exact.
 */
export type StandIns = ReadonlyMap<bigint, number>;

export function collectLargeIntegers(value: Json, found: Set<bigint> = new Set()): Set<bigint> {
  if (typeof value === 'bigint') found.add(value);
  else if (Array.isArray(value) || isObject(value))
    for (const item of value.values()) collectLargeIntegers(item, found);
  return found;
}

export function assignStandIns(integers: Iterable<bigint>): StandIns {
  const standIns = new Map<bigint, number>();
  const outward = [...new Set(integers)].sort((a, b) => Number(a * a - b * b));
  // Stepping away from zero keeps the stand-ins clear of the integers that are exact already.
  const last = new Map<number, number>();
  for (const integer of outward) {
    const sign = integer < 0n ? -1 : 1;
    const size = Math.max(Math.abs(Number(integer)), (last.get(sign) ?? 0) * (1 + Number.EPSILON));
    last.set(sign, size);
    standIns.set(integer, sign * size);
  }
  return standIns;
}

function substitute(value: Json, standIns: StandIns): Json {
  if (typeof value === 'bigint') return standIns.get(value) ?? value;
  if (Array.isArray(value)) return value.map((item) => substitute(item, standIns));
  return isObject(value) ? new Map([...value].map(([key, item]) => [key, substitute(item, standIns)])) : value;
}

export const toComparable = (value: Json, standIns: StandIns): Plain =>
  toPlain(standIns.size > 0 ? substitute(value, standIns) : value);

/** A value of the schema as its author wrote it. */
export function showOriginal(value: unknown, standIns: StandIns): string {
  for (const [integer, standIn] of standIns) if (standIn === value) return String(integer);
  return JSON.stringify(value);
}
