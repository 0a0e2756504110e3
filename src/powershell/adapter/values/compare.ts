import { isObject, type Json, type JsonObject } from '../../../base/json';
import { diff, isBlank, isSame } from '../../../resources/operations/diff';
import { findProperty, type ClassModel, type ResourceModel, type TypeModel } from '../../modules/model';

function toComparable(resource: ResourceModel, type: TypeModel | undefined, value: Json): Json {
  if (type?.kind === 'nullable') return toComparable(resource, type.inner, value);
  if (type?.kind === 'array' && Array.isArray(value))
    return value.map((item) => toComparable(resource, type.item, item));
  if (type?.kind === 'class' && isObject(value)) return toComparableState(resource, value, resource.classes[type.name]);
  if (typeof value !== 'string') return value;
  if (type?.kind === 'datetime' || type?.kind === 'datetimeoffset') {
    // JavaScript reads a bare date as UTC, and .NET as local time.
    const instant = Date.parse(/^\d{4}-\d\d-\d\d$/.test(value) ? `${value}T00:00` : value);
    return Number.isNaN(instant) ? value : instant;
  }
  return value;
}

function toComparableState(resource: ResourceModel, state: JsonObject, model: ClassModel = resource): JsonObject {
  const comparable: JsonObject = new Map();
  for (const [name, value] of state) {
    const property = findProperty(model, name);
    if (!property?.readOnly) comparable.set(name, toComparable(resource, property?.type, value));
  }
  return comparable;
}

/** The properties that were asked for and that the state does not meet. Dates count by their instant. */
export function listDiffering(resource: ResourceModel, desired: JsonObject, state: JsonObject): string[] {
  const differing = diff(toComparableState(resource, desired), toComparableState(resource, state));
  return differing.filter((name) => name === '_exist' || !isBlank(desired.get(name)) || !isBlank(state.get(name)));
}

/** The properties that are not after as they were before. */
export function listChanged(before: JsonObject, after: JsonObject): string[] {
  return [...after].filter(([name, value]) => !isSame(value, before.get(name))).map(([name]) => name);
}
