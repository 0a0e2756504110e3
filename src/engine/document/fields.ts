import { describeKind, isInteger, isObject, type Json, type JsonObject } from '../../base/json';
import { didYouMean } from '../../base/text/match';
import type { Faults, Place } from '../faults';

/** What a field may hold. */
export interface Shape<T extends Json> {
  readonly name: string;
  holds(value: Json): value is T;
}

const isText = (value: Json): value is string => typeof value === 'string';

export const TEXT: Shape<string> = { name: 'a string', holds: isText };
export const INTEGER: Shape<number | bigint> = { name: 'an integer', holds: isInteger };
export const OBJECT: Shape<JsonObject> = { name: 'an object', holds: isObject };
export const LIST: Shape<Json[]> = { name: 'an array', holds: (value) => Array.isArray(value) };
export const ANYTHING: Shape<Json> = { name: 'a value', holds: (value): value is Json => value !== null };
export const CONDITION: Shape<string | boolean> = {
  name: 'an expression or a boolean',
  holds: (value) => isText(value) || typeof value === 'boolean',
};

/** Reads the fields of one object into types. A faulty field is reported and reads as absent, as does null. */
export class Fields {
  private constructor(
    readonly object: JsonObject,
    readonly place: Place,
    readonly faults: Faults,
    private readonly what: string,
  ) {}

  /** `what` names the object in messages: "an instance". */
  static of(value: Json, place: Place, faults: Faults, what: string): Fields | undefined {
    if (isObject(value)) return new Fields(value, place, faults, what);
    faults.error(place, 'Wrong kind of value', `${what} must be an object, but this is ${describeKind(value)}.`);
    return undefined;
  }

  /** Reports each key that is not one of `known`. */
  allow(known: readonly string[], severity: 'error' | 'warn' = 'error'): this {
    for (const key of this.object.keys()) {
      if (known.includes(key)) continue;
      const hint = didYouMean(key, known) || ` The keys are ${known.join(', ')}.`;
      this.faults[severity](this.place.at(key), 'Unknown key', `${this.what} has no '${key}'.${hint}`, { key: true });
    }
    return this;
  }

  has(key: string): boolean {
    return (this.object.get(key) ?? null) !== null;
  }

  optional<T extends Json>(key: string, shape: Shape<T>): T | undefined {
    const value = this.object.get(key) ?? null;
    if (value === null) return undefined;
    if (shape.holds(value)) return value;
    const detail = `'${key}' must be ${shape.name}, but it is ${describeKind(value)}.`;
    this.faults.error(this.place.at(key), 'Wrong kind of value', detail);
    return undefined;
  }

  required<T extends Json>(key: string, shape: Shape<T>): T | undefined {
    if (!this.has(key)) this.faults.error(this.place, 'Missing key', `${this.what} needs '${key}'.`);
    return this.optional(key, shape);
  }

  /** One of `choices`, in any letter case: the older schemas spell some of them differently. */
  choice<T extends string>(key: string, choices: readonly T[], need: 'optional' | 'required'): T | undefined {
    const text = this[need](key, TEXT);
    if (text === undefined) return undefined;
    const chosen = choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    if (chosen === undefined) {
      const detail = `'${key}' must be one of ${choices.join(', ')}.${didYouMean(text, choices)}`;
      this.faults.error(this.place.at(key), 'Unknown choice', detail);
    }
    return chosen;
  }

  child(key: string, need: 'optional' | 'required' = 'optional'): Fields | undefined {
    const object = this[need](key, OBJECT);
    return object && new Fields(object, this.place.at(key), this.faults, `'${key}'`);
  }

  /** The objects in the array at `key`. */
  items(key: string, what: string): Fields[] {
    const items = this.optional(key, LIST) ?? [];
    return items.flatMap((item, index) => Fields.of(item, this.place.at(key, index), this.faults, what) ?? []);
  }

  /** The objects in the object at `key`, each with its name. */
  members(key: string, what: string): [string, Fields][] {
    return [...(this.optional(key, OBJECT) ?? [])].flatMap(([name, item]) => {
      const fields = Fields.of(item, this.place.at(key, name), this.faults, what);
      return fields ? [[name, fields]] : [];
    });
  }
}
