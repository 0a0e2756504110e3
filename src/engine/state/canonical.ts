import type { Tracer } from '../../base/context/tracer';
import { failure } from '../../base/diagnostics';
import { describeKind, isInteger, isObject, type Json, type JsonObject } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { ENGINE_METADATA } from '../document/model';

/** The `_metadata` of a state, without what is the engine's own. */
export function readMetadata(tracer: Tracer, type: string, state: Json): JsonObject | undefined {
  const returned = isObject(state) ? (state.get('_metadata') ?? null) : null;
  if (returned === null) return undefined;
  if (!isObject(returned)) {
    throw failure('Invalid state', `${type} returned ${describeKind(returned)} as '_metadata', not an object.`);
  }
  const metadata = new Map(returned);
  for (const key of returned.keys()) {
    if (!key.startsWith(ENGINE_METADATA)) continue;
    tracer.warn(`${type} returned the '_metadata' key '${key}', which is the engine's own and is ignored`);
    metadata.delete(key);
  }
  return metadata;
}

/** The state without these top-level properties. It is copied only if it has one. */
export function omit(state: Json, ...keys: string[]): Json {
  if (!isObject(state) || !keys.some((key) => state.has(key))) return state;
  return new Map([...state].filter(([key]) => !keys.includes(key)));
}

function isRestart(item: Json): boolean {
  if (!isObject(item) || item.size !== 1) return false;
  const process = item.get('process');
  if (isObject(process)) return typeof process.get('name') === 'string' && isInteger(process.get('id'));
  return typeof (item.get('system') ?? item.get('service')) === 'string';
}

/** What the `_restartRequired` of a state lists, if anything. */
export function readRestarts(tracer: Tracer, type: string, state: Json): Json[] | undefined {
  const restarts = isObject(state) ? (state.get('_restartRequired') ?? null) : null;
  if (restarts === null) return undefined;
  if (Array.isArray(restarts) && restarts.every(isRestart)) return restarts.length > 0 ? restarts : undefined;
  const expected = 'an array of {system}, {service} or {process: {name, id}}';
  tracer.warn(
    `${type} returned a '_restartRequired' that is not ${expected}, and is ignored: ${stringifyJson(restarts)}`,
  );
  return undefined;
}
