import { describeKind, isInteger, isObject, type Json } from '../base/json';
import { isSecure, unwrapSecure, wrapSecure, type Secrets } from '../base/secrets';
import { didYouMean } from '../base/text/match';
import { fail } from './errors';

/** Like `describeKind`, but a wrapper is not called an object. */
export function describeValue(value: Json): string {
  if (!isSecure(value)) return describeKind(value);
  return typeof unwrapSecure(value) === 'string' ? 'a secure string' : 'a secure object';
}

/** A name for a message. It may have been computed from a secret. */
export const quoteName = (secrets: Secrets, name: string): string => `'${secrets.redactText(name).slice(0, 200)}'`;

export const isSecureText = (value: Json | undefined): boolean =>
  value !== undefined && isSecure(value) && typeof unwrapSecure(value) === 'string';

/** Makes the strings and the objects of a value secure. */
export function rewrap(value: Json): Json {
  if (Array.isArray(value)) return value.map(rewrap);
  return typeof value === 'string' || (isObject(value) && !isSecure(value)) ? wrapSecure(value) : value;
}

function pick(container: Json, key: Json, secrets: Secrets): Json {
  if (typeof key === 'string') {
    const name = (): string => quoteName(secrets, key);
    if (!isObject(container)) fail(`${describeKind(container)} has no property ${name()}; only an object has any.`);
    const value = container.get(key);
    if (value === undefined) fail(`the object has no property ${name()}.${didYouMean(key, container.keys())}`);
    return value;
  }
  if (!isInteger(key)) fail(`an index must be an integer or a string, not ${describeValue(key)}.`);
  if (!Array.isArray(container)) fail(`${describeKind(container)} has no items; only an array has any.`);
  const item = container[Number(key)];
  if (item === undefined) fail(`the index is out of bounds: the array's length is ${container.length}.`);
  return item;
}

/** Applies one accessor. What comes out of a secure value is secure too. */
export function access(container: Json, key: Json, secrets: Secrets): Json {
  if (key === null) return container;
  if (!isSecure(container)) return pick(container, key, secrets);
  secrets.collect(container);
  return rewrap(pick(unwrapSecure(container), key, secrets));
}
