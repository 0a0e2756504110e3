import { failure } from '../base/diagnostics';
import { formatPath, fromBigInt, type Json, type JsonPath } from '../base/json';
import { LIMITS } from '../base/json/limits';

/** Another realm, such as a test runner's, has its own `Object.prototype`. */
function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A caller's value as JSON. What JSON cannot hold is refused, where `JSON.stringify` would make it `{}` or null. */
export function readValue(value: unknown, path: JsonPath): Json {
  const refuse = (place: JsonPath, reason: string): never => {
    throw failure('Invalid value', `${formatPath(place)} ${reason}.`, { kind: 'input' });
  };
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return fromBigInt(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : refuse(path, 'is not a finite number');
  if (path.length > LIMITS.nesting) {
    refuse(path.slice(0, 4), `holds itself, or is nested deeper than the limit of ${LIMITS.nesting} levels`);
  }
  if (Array.isArray(value)) return Array.from(value, (item, index) => readValue(item, [...path, index]));
  if (!isPlainObject(value))
    return refuse(path, 'must be null, a boolean, a number, a string, an array or a plain object');
  const members = Object.entries(value).filter(([, item]) => item !== undefined);
  return new Map(members.map(([key, item]) => [key, readValue(item, [...path, key])]));
}
