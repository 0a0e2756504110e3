import { isObject, type Json, type JsonObject } from '../../base/json';
import { escapeLiteral } from '../../expressions/syntax';

/** Whether a string in a value, at any depth, is an expression or an escaped literal. */
export function holdsBracket(value: Json): boolean {
  if (typeof value === 'string') return value.startsWith('[');
  if (!Array.isArray(value) && !isObject(value)) return false;
  for (const item of value.values()) if (holdsBracket(item)) return true;
  return false;
}

/** The value as a document must write it, so that none of its strings is taken for an expression. */
export function escapeStrings(value: JsonObject): JsonObject;
export function escapeStrings(value: Json): Json;
export function escapeStrings(value: Json): Json {
  if (typeof value === 'string') return escapeLiteral(value);
  if (!holdsBracket(value)) return value;
  if (Array.isArray(value)) return value.map((item) => escapeStrings(item));
  return isObject(value) ? new Map([...value].map(([key, item]) => [key, escapeStrings(item)])) : value;
}
