import fc from 'fast-check';
import { orderByNeeds } from '../../../src/engine/plan/order';

const SEEDED = { seed: 20_261, numRuns: 500 };

/** `graph[n]` lists what item `n` needs. */
const order = (graph: number[][]) => orderByNeeds([...graph.keys()], (item) => graph[item]);

const anyGraph = fc
  .integer({ min: 1, max: 12 })
  .chain((size) => fc.array(fc.array(fc.nat(size - 1), { maxLength: 3 }), { minLength: size, maxLength: size }));

// Needs point only at items of a lower hidden rank, which has nothing to do with their order.
const acyclicGraph = anyGraph.chain((graph) =>
  fc
    .shuffledSubarray([...graph.keys()], { minLength: graph.length })
    .map((ranks) => graph.map((needs, item) => needs.filter((need) => ranks[need] < ranks[item]))),
);

function reach(graph: number[][], from: number): Set<number> {
  const reached = new Set(graph[from]);
  for (const item of reached) for (const need of graph[item]) reached.add(need);
  return reached;
}

test('every item comes once, after all that it needs', () => {
  fc.assert(
    fc.property(acyclicGraph, (graph) => {
      const { order: sorted, cycles } = order(graph);
      expect([cycles, sorted.toSorted((a, b) => a - b)]).toEqual([[], [...graph.keys()]]);
      graph.forEach((needs, item) =>
        needs.forEach((need) => expect(sorted.indexOf(need)).toBeLessThan(sorted.indexOf(item))),
      );
    }),
    SEEDED,
  );
});

test('an item overtakes an earlier one only if that, or one before that, needs it', () => {
  fc.assert(
    fc.property(acyclicGraph, (graph) => {
      const sorted = order(graph).order;
      sorted.forEach((item, position) => {
        const overtaken = Math.min(...sorted.slice(position));
        expect(overtaken === item || reach(graph, overtaken).has(item)).toBe(true);
      });
    }),
    SEEDED,
  );
});

test('an order that is right already stays, and the order within dependsOn does not matter', () => {
  fc.assert(
    fc.property(acyclicGraph, (graph) => {
      const sorted = order(graph).order;
      expect(orderByNeeds(sorted, (item) => graph[item]).order).toEqual(sorted);
      expect(order(graph.map((needs) => needs.toReversed())).order).toEqual(sorted);
    }),
    SEEDED,
  );
});

test('a cycle is named exactly when there is one, and each that is named is real', () => {
  fc.assert(
    fc.property(anyGraph, (graph) => {
      const { order: sorted, cycles } = order(graph);
      expect(cycles.length > 0).toBe(graph.some((_, item) => reach(graph, item).has(item)));
      expect(new Set(cycles.flat()).size).toBe(cycles.flat().length);
      expect(sorted).toHaveLength(graph.length);
      for (const cycle of cycles) {
        cycle.forEach((item, index) => expect(graph[item]).toContain(cycle[(index + 1) % cycle.length]));
      }
    }),
    SEEDED,
  );
});

test('a chain far longer than the call stack is ordered with one look at each item', () => {
  const items = Array.from({ length: 100_000 }, (_, index) => index);
  const needsOf = jest.fn((item: number) => [item + 1]);
  expect(orderByNeeds(items, needsOf).order).toEqual(items.toReversed());
  expect(needsOf).toHaveBeenCalledTimes(items.length);
});
