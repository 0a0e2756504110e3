import { isObject, jsonEquals, toObject, type JsonObject } from '../../base/json';
import { readOsInfo } from '../../base/system/os-info';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';

/** Compares segment by segment: as numbers where both are, else as text. A missing segment is 0. */
function compareSegments(left: string, right: string): number {
  const [lefts, rights] = [left.split('.'), right.split('.')];
  for (let index = 0; index < Math.max(lefts.length, rights.length); index++) {
    const [a = '0', b = '0'] = [lefts[index], rights[index]];
    const order = /^\d+$/.test(a) && /^\d+$/.test(b) ? Number(a) - Number(b) : Number(a > b) - Number(a < b);
    if (order !== 0) return order;
  }
  return 0;
}

export function meetsVersion(actual: string, wanted: string): boolean {
  const [, operator, version = ''] = /^([<>]=?|=)\s*(\w.*)$/.exec(wanted.trim()) ?? [];
  if (operator === undefined) return actual === wanted;
  if (operator === '=') return actual === version;
  // A system that tells no version is neither newer nor older than any.
  if (!/^\d/.test(actual)) return false;
  const order = compareSegments(actual, version);
  return order === 0 ? operator.endsWith('=') : order > 0 === operator.startsWith('>');
}

/** Only what both sides know is compared. */
function isInDesiredState(actual: JsonObject, desired: Input): boolean {
  return [...actual].every(([key, value]) => {
    const wanted = isObject(desired) ? desired.get(key) : undefined;
    if (key === 'version' && typeof value === 'string' && typeof wanted === 'string')
      return meetsVersion(value, wanted);
    return wanted === undefined || jsonEquals(value, wanted);
  });
}

export const OS_INFO: InProcessMethods = {
  get: (context) => toObject(readOsInfo(context)),
  test(context, input) {
    const state = toObject(readOsInfo(context));
    return { state: state.set('_inDesiredState', isInDesiredState(state, input)) };
  },
  export(context) {
    const info = readOsInfo(context);
    return [toObject({ ...info, _name: `${info.family} ${info.version} ${info.architecture}` })];
  },
  takesMetadata: false,
};
