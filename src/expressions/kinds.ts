import { isInteger, isNumber, isObject, type Json, type JsonNumber, type JsonObject } from '../base/json';
import { isSecureText } from './access';

export type TypeName = 'array' | 'boolean' | 'lambda' | 'null' | 'number' | 'object' | 'string';
export type Integer = number | bigint;

/** What an argument may be. */
export interface Kind<T = Json | undefined> {
  readonly types: readonly TypeName[];
  /** For a message: "a string". */
  readonly words: readonly string[];
  readonly optional?: boolean;
  holds(value: Json | undefined): value is T & (Json | undefined);
}

function createKind<T extends Json>(type: TypeName, word: string, holds: (value?: Json) => value is T): Kind<T> {
  return { types: [type], words: [word], holds };
}

export const STRING = createKind('string', 'a string', (value) => typeof value === 'string');
/** A string, or a secure one that stays unopened. */
export const TEXT = createKind(
  'string',
  'a string',
  (value): value is Json => typeof value === 'string' || isSecureText(value),
);
export const BOOLEAN = createKind('boolean', 'a boolean', (value) => typeof value === 'boolean');
export const NULL = createKind('null', 'null', (value) => value === null);
export const INTEGER = createKind<Integer>('number', 'an integer', isInteger);
export const NUMBER = createKind<JsonNumber>('number', 'a number', isNumber);
export const ARRAY = createKind<Json[]>('array', 'an array', Array.isArray);
export const OBJECT = createKind<JsonObject>('object', 'an object', isObject);
/** A lambda travels as the string that names it. */
export const LAMBDA = createKind('lambda', 'a lambda', (value) => typeof value === 'string');

export type Kinds<T extends readonly unknown[]> = { readonly [Index in keyof T]: Kind<T[Index]> };

export function either<T extends Json[]>(...kinds: Kinds<T>): Kind<T[number]> {
  return {
    types: kinds.flatMap(({ types }) => types),
    words: kinds.flatMap(({ words }) => words),
    holds: (value): value is T[number] => kinds.some((kind) => kind.holds(value)),
  };
}

export const optional = <T>(kind: Kind<T>): Kind<T | undefined> => ({ ...kind, optional: true });

export const ANY: Kind<Json> = either(ARRAY, BOOLEAN, NULL, NUMBER, OBJECT, STRING);

/** "a, b or c". */
export const listChoices = (words: readonly string[]): string => words.join(', ').replace(/, (?=[^,]*$)/, ' or ');
