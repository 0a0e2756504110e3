import type { Json } from '../base/json';
import type { Kind, Kinds, TypeName } from './kinds';
import type { Scope } from './scope';

export const FUNCTION_CATEGORIES = [
  'array',
  'cidr',
  'comparison',
  'date',
  'deployment',
  'lambda',
  'logical',
  'numeric',
  'object',
  'resource',
  'string',
  'system',
] as const;
export type FunctionCategory = (typeof FUNCTION_CATEGORIES)[number];

/** What a function has of the call that runs it. */
export interface Invocation {
  readonly scope: Scope;
  /** The variables of the lambdas that are running. */
  readonly bindings: ReadonlyMap<string, Json>;
  /** Keeps the lambda that this call spells out, and gives the value that names it. */
  keepLambda(): string;
  /** Runs the lambda with this name on an item and its index. */
  applyLambda(name: string, item: Json, index: number): Promise<Json>;
}

export type Thunk<T = Json> = () => Promise<T>;

interface Facts {
  readonly name: string;
  readonly category: readonly FunctionCategory[];
  /** The arguments as the manual names them: `text, start, [length]`. */
  readonly usage: string;
  readonly description: string;
  readonly constraints?: string;
  /** The arguments of a call for the manual. */
  readonly example: string;
  readonly returns: Pick<Kind, 'types'>;
  /** It only passes on values that exist, secure ones unopened. Any other gets what they hold, and gives a secret. */
  readonly passesOn?: boolean | ((args: readonly Json[]) => boolean);
  /** It gives a length or an index, which is no secret even where it is that of one. */
  readonly isMeasure?: boolean;
  /** Its value may depend on what the run does, or costs a program, so it is not worked out beforehand. */
  readonly isLate?: (scope: Scope) => boolean;
  /** Fails where the call can never work in this scope. `name` is the first argument, if that is a literal string. */
  readonly check?: (scope: Scope, name: string | undefined) => void;
}

export interface FunctionDefinition extends Facts {
  readonly takes: readonly Kind[];
  /** The kind of any further arguments. */
  readonly rest?: Kind;
  readonly body:
    | { readonly lazy: false; readonly run: (args: Json[], call: Invocation) => Json | Promise<Json> }
    | { readonly lazy: true; readonly run: (args: Thunk[], call: Invocation) => Json | Promise<Json> };
}

interface Signature<T extends unknown[], Rest> extends Facts {
  readonly takes: readonly [...Kinds<T>];
  readonly rest?: Kind<Rest>;
}

type Run<Args> = (args: Args, call: Invocation) => Json | Promise<Json>;
type Thunks<T extends unknown[]> = { [Index in keyof T]: Thunk<T[Index]> };

// The evaluator checks each argument against its kind, which is what makes the two casts below sound.

export function define<T extends unknown[], Rest = never>({
  run,
  ...signature
}: Signature<T, Rest> & { readonly run: Run<[...T, ...Rest[]]> }): FunctionDefinition {
  return { ...signature, body: { lazy: false, run: run as Run<unknown> } } as FunctionDefinition;
}

/** A function that evaluates only the arguments that it needs. */
export function defineLazy<T extends unknown[], Rest = never>({
  run,
  ...signature
}: Signature<T, Rest> & { readonly run: Run<[...Thunks<T>, ...Thunk<Rest>[]]> }): FunctionDefinition {
  return { ...signature, passesOn: true, body: { lazy: true, run: run as Run<unknown> } } as FunctionDefinition;
}

export function arityOf({ takes, rest }: FunctionDefinition): { least: number; most: number } {
  return { least: takes.filter((kind) => !kind.optional).length, most: rest ? Infinity : takes.length };
}

export const typesOf = (kind: Pick<Kind, 'types'>): TypeName[] => [...new Set(kind.types)];
