import { type Context, warnOfInstance } from '../../base/context';
import { failure, warningAt } from '../../base/diagnostics';
import { describeKind, isObject, jsonEquals, type Json, type JsonObject } from '../../base/json';
import { matchesWildcard } from '../../base/text/match';

/** An array of objects in a filter picks elements, and does not rule an instance out. */
const picksElements = (value: Json | undefined): value is JsonObject[] =>
  Array.isArray(value) && value.length > 0 && value.every(isObject);

function matches(actual: Json | undefined, wanted: Json): boolean {
  if (typeof wanted === 'string') return typeof actual === 'string' && matchesWildcard(actual, wanted);
  if (isObject(wanted)) return isObject(actual) && [...wanted].every(([key, item]) => matches(actual.get(key), item));
  if (!Array.isArray(wanted)) return jsonEquals(actual, wanted);
  if (!Array.isArray(actual)) return false;
  const isPresent = (item: Json): boolean => actual.some((each) => matches(each, item));
  return wanted.every(isPresent) || picksElements(wanted);
}

function prune(state: JsonObject, filters: readonly JsonObject[]): JsonObject {
  const pruned = new Map(state);
  for (const [key, value] of state) {
    const pickers = filters
      .map((filter) => filter.get(key))
      .filter(picksElements)
      .flat();
    if (pickers.length === 0 || !Array.isArray(value)) continue;
    pruned.set(
      key,
      value.filter((element) => pickers.some((picker) => matches(element, picker))),
    );
  }
  return pruned;
}

/** The alternatives of a filter. Fails unless it is an object or an array of objects. */
export function readFilters(filter: Json): JsonObject[] {
  return (Array.isArray(filter) ? filter : [filter]).map((each) => {
    if (!isObject(each)) {
      throw failure('Invalid export filter', `it must be an object or an array of objects, not ${describeKind(each)}.`);
    }
    return new Map([...each].filter(([key]) => key !== '_metadata'));
  });
}

/** The states that match a filter, for a resource that cannot filter by itself. No filter keeps them all. */
export function filterExport(states: readonly Json[], filter: Json | undefined): Json[] {
  const filters = filter === undefined ? [] : readFilters(filter);
  if (filters.length === 0) return [...states];
  return states.filter(isObject).flatMap((state) => {
    const matching = filters.filter((each) => matches(state, each));
    return matching.length > 0 ? [prune(state, matching)] : [];
  });
}

/** An empty export may be taken for a machine that has nothing. `among` counts the instances, where we filtered them. */
export function warnOfEmptyExport(context: Context, type: string, among?: number): void {
  const count = among === undefined ? '' : ` Without it there ${among === 1 ? 'is' : 'are'} ${among}.`;
  warnOfInstance(context, warningAt('Empty export', `the filter matches no instance of ${type}.${count}`));
}
