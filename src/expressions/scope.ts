import type { Context } from '../base/context';
import type { ReadFile } from '../base/context/origin';
import { isInteger, isObject, type Json } from '../base/json';
import { unwrapSecure } from '../base/secrets';

export const DATA_TYPES = ['string', 'secureString', 'int', 'bool', 'object', 'secureObject', 'array'] as const;
export type DataType = (typeof DATA_TYPES)[number];

/** Whether a value is of a type that a document declares. A secure type takes its value plain or wrapped. */
export function hasType(value: Json, type: DataType): boolean {
  switch (type) {
    case 'string':
      return typeof value === 'string';
    case 'secureString':
      return typeof unwrapSecure(value) === 'string';
    case 'int':
      return isInteger(value);
    case 'bool':
      return typeof value === 'boolean';
    case 'object':
      return isObject(value);
    case 'secureObject':
      return isObject(unwrapSecure(value));
    case 'array':
      return Array.isArray(value);
  }
}

/** A member of a document's `functions`. */
export interface UserFunction {
  readonly parameters: readonly { readonly name: string; readonly type: DataType }[];
  readonly output: { readonly type: DataType; readonly value: string };
}

/** What the instances that have run so far have left. A method may throw a `DscError`, which is given its place. */
export interface RunState {
  /** The state of a finished instance, by resource id or bare name. */
  reference(id: string): Json | undefined;
  /** Whether a finished set changed the instance, or a test found it drifted. */
  stateChanged(id: string): boolean | undefined;
  /** The items of every `_restartRequired` so far. */
  restarts(): readonly Json[];
}

/** All that an expression can see. Only `context` is needed: a function that lacks its part fails, saying so. */
export interface Scope {
  readonly context: Context;
  /** Secure values are wrapped. A parameter that is declared but has no value maps to `undefined`. */
  readonly parameters?: ReadonlyMap<string, Json | undefined>;
  readonly variables?: ReadonlyMap<string, Json>;
  /** By `namespace.name`. */
  readonly functions?: ReadonlyMap<string, UserFunction>;
  /** Where the expression stands, if that bars or allows functions. */
  readonly within?: 'parameterDefault' | 'userFunction';
  /** The `copy` loops around the expression, outermost first. */
  readonly loops?: readonly { readonly name: string; readonly index: number }[];
  readonly run?: RunState;
  readonly readSecret?: (name: string, vault: string | undefined) => Promise<string>;
  /** Reads a file by its path from the document's folder. */
  readonly loadFile?: (path: string) => Promise<ReadFile>;
  /** The value of `--system-root`. */
  readonly systemRoot?: string;
  /** What an import extension printed. */
  readonly stdout?: string;
}

/** The scope of a user function's body, which sees its arguments and nothing else of the document. */
export function enterFunction(scope: Scope, parameters: ReadonlyMap<string, Json | undefined>): Scope {
  return { ...scope, parameters, variables: undefined, functions: undefined, within: 'userFunction' };
}
