import { isObject, type Json, type JsonObject } from '../../base/json';
import { escapeStrings, evaluateAt } from '../bind/evaluate';
import type { Place } from '../faults';
import type { EvalPoint } from '../state/steps';

const KEYS = ['resources', 'name', 'type', 'properties', 'dependsOn', 'condition', 'copy', 'requireVersion'];

/** PowerShell ignores the case of keys, so documents for Microsoft's adapter may spell them in any. */
export function respell(object: JsonObject): JsonObject {
  const spell = (key: string): string => KEYS.find((known) => known.toLowerCase() === key.toLowerCase()) ?? key;
  for (const key of object.keys()) {
    if (!KEYS.includes(key) && spell(key) !== key) return new Map([...object].map(([k, value]) => [spell(k), value]));
  }
  return object;
}

/** Replaces an expression that stands for a part of the document's structure by what it gives, as literal text. */
export async function unfold(point: EvalPoint, value: Json, place: Place): Promise<Json | undefined> {
  if (typeof value !== 'string' || !value.startsWith('[')) return value;
  const result = await evaluateAt(point, value, place);
  return result === undefined ? undefined : escapeStrings(result);
}

async function unfoldItem(point: EvalPoint, written: Json, place: Place): Promise<Json | undefined> {
  const value = await unfold(point, written, place);
  if (!isObject(value)) return value;
  const item = respell(value);
  const type = await unfold(point, item.get('type') ?? null, place.at('type'));
  if (type === undefined) return undefined;
  return type === (item.get('type') ?? null) ? item : new Map(item).set('type', type);
}

/**
 * The `resources` of an adapter instance, or nothing while they are unknown. To Microsoft's engine they are ordinary
 * properties, so an expression may stand for the list, for an item or for an item's type.
 */
export async function unfoldItems(point: EvalPoint, written: Json, place: Place): Promise<Json | undefined> {
  const list = await unfold(point, written, place);
  if (!Array.isArray(list)) return list;
  const items: (Json | undefined)[] = [];
  for (const [index, item] of list.entries()) items.push(await unfoldItem(point, item, place.at(index)));
  return items.every((item) => item !== undefined) ? items : undefined;
}
