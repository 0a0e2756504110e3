export interface Ordering<T> {
  /** Every item once. Where there is no cycle, each comes after all that it needs. */
  readonly order: T[];
  /** Each item of a cycle needs the next, and the last needs the first. No two cycles share an item. */
  readonly cycles: T[][];
}

interface Visit<T> {
  readonly item: T;
  readonly needs: Iterator<T, undefined>;
  /** The depth of the nearest item, at or above this one on the path, that is in a cycle already found. */
  cycleDepth: number;
}

/**
 * Orders items so that each follows what it needs. They keep their order, except that what an item needs moves up to
 * just before it. The walk keeps its own stack, since a chain may be far longer than the call stack allows.
 */
export function orderByNeeds<T>(items: readonly T[], needsOf: (item: T) => readonly T[]): Ordering<T> {
  const ranks = new Map(items.map((item, rank) => [item, rank]));
  const byRank = (a: T, b: T): number => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0);
  const placed = new Set<T>();
  const cycles: T[][] = [];
  const path: Visit<T>[] = [];
  const depths = new Map<T, number>();

  const enter = (item: T): void => {
    const needs = needsOf(item).filter((need) => ranks.has(need));
    depths.set(item, path.length);
    path.push({ item, needs: needs.sort(byRank).values(), cycleDepth: path.at(-1)?.cycleDepth ?? -1 });
  };
  const noteCycle = (depth: number): void => {
    const cycle = path.slice(depth);
    cycle.forEach((visit, offset) => (visit.cycleDepth = depth + offset));
    cycles.push(cycle.map(({ item }) => item));
  };

  for (const item of items) {
    if (!placed.has(item)) enter(item);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const next = visit.needs.next();
      if (next.done) {
        path.pop();
        placed.add(visit.item);
      } else if (!placed.has(next.value)) {
        const depth = depths.get(next.value);
        if (depth === undefined) enter(next.value);
        else if (depth > visit.cycleDepth) noteCycle(depth);
      }
    }
  }
  return { order: [...placed], cycles };
}
