import { isObject, toJson, toObject, type Json, type JsonObject } from '../../base/json';
import type { TestResult } from '../../resources/results';
import { allPass } from '../../resources/results/groups';
import { DOCUMENT_SCHEMA } from '../document/model';
import type { InstanceResult } from '../types';

interface Tested {
  readonly results: readonly InstanceResult<TestResult>[];
}

/** Whether every instance that was tested is in its desired state. */
export const isInDesiredState = ({ results }: Tested): boolean =>
  results.every(({ result }) => (Array.isArray(result) ? allPass(result) : result.inDesiredState));

function keepActualState(item: Json): Json {
  const result = isObject(item) ? item.get('result') : undefined;
  if (!isObject(item) || result === undefined) return item;
  if (Array.isArray(result)) return new Map(item).set('result', result.map(keepActualState));
  return new Map(item).set(
    'result',
    new Map([['actualState', (isObject(result) && result.get('actualState')) || null]]),
  );
}

/** The results of a test, as a get would have given them. */
export const asGetResults = ({ results }: Tested): Json[] => results.map((item) => keepActualState(toJson(item)));

/** The actual states that a test found, as a document. */
export function asConfiguration({ results }: Tested): JsonObject {
  const resources = results.map(({ type, name, result }) => {
    const state = Array.isArray(result) ? undefined : result.actualState;
    return { type, name, properties: isObject(state) ? state : undefined };
  });
  return toObject({ $schema: DOCUMENT_SCHEMA, contentVersion: '1.0.0', resources });
}
