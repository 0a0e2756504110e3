// What each unit depends on, and the order in which WinGet runs them.
import { didYouMean } from '../../base/text/match';
import type { Faults } from '../../engine/faults';
import { orderByNeeds } from '../../engine/plan/order';
import { foldName } from '../names';
import { PHASES, type Unit } from './model';

export type Needs = ReadonlyMap<Unit, readonly Unit[]>;

/** Each hint reads all ids. */
const MOST_HINTS = 50;

function indexIds(units: readonly Unit[], faults: Faults): Map<string, Unit> {
  const byId = new Map<string, Unit>();
  for (const unit of units) {
    if (unit.id === undefined) continue;
    if (!byId.has(foldName(unit.id))) {
      byId.set(foldName(unit.id), unit);
      continue;
    }
    const detail = `another unit has the id '${unit.id}', and letter case does not count. Give each an id of its own.`;
    faults.error(unit.place.at('id'), 'Repeated id', detail);
  }
  return byId;
}

export function findNeeds(units: readonly Unit[], faults: Faults): Needs {
  const byId = indexIds(units, faults);
  const ids = units.flatMap(({ id }) => id ?? []);
  let hints = 0;
  const resolve = ({ dependsOn, phase }: Unit): Unit[] =>
    dependsOn.flatMap(({ id, place }) => {
      const need = byId.get(foldName(id));
      if (need && PHASES.indexOf(need.phase) <= PHASES.indexOf(phase)) return [need];
      if (need) {
        const detail = `'${id}' is among the ${need.phase}, which run after all ${phase}. Remove this dependency.`;
        faults.error(place, 'Dependency runs later', detail);
      } else {
        const advice = (hints++ < MOST_HINTS && didYouMean(id, ids)) || ' Give one that id, or remove this dependency.';
        faults.error(place, 'Unknown dependency', `no unit has the id '${id}'.${advice}`);
      }
      return [];
    });
  const needs = new Map(units.map((unit) => [unit, [...new Set(resolve(unit))]]));
  for (const [first, ...rest] of orderByNeeds(units, (unit) => needs.get(unit) ?? []).cycles) {
    if (!first) continue;
    const chain = [first, ...rest, first].map(({ id = '' }) => `'${id}'`).join(' depends on ');
    faults.error(first.place.at('dependsOn'), 'Dependency cycle', `${chain}. Remove one of these.`, { key: true });
  }
  return needs;
}

/**
 * WinGet always runs the first unit that is ready, so a unit waits for what it needs, where DSC pulls that up instead.
 * Written in this order they run alike in all three, although Microsoft's engine does not follow a chain of needs.
 */
export function orderAsWinGet(units: readonly Unit[], needs: Needs): Unit[] {
  const order: Unit[] = [];
  const waiting = units.map((unit, rank) => ({ unit, rank, unmet: needs.get(unit)?.length ?? 0 }));
  const dependents = new Map(units.map((unit): [Unit, typeof waiting] => [unit, []]));
  for (const each of waiting) for (const need of needs.get(each.unit) ?? []) dependents.get(need)?.push(each);
  // The next to run is the last.
  const ready = waiting.filter(({ unmet }) => unmet === 0).reverse();
  for (let next = ready.pop(); next; next = ready.pop()) {
    order.push(next.unit);
    for (const each of dependents.get(next.unit)?.toReversed() ?? []) {
      if (--each.unmet === 0) ready.splice(ready.findLastIndex(({ rank }) => rank > each.rank) + 1, 0, each);
    }
  }
  return order;
}
