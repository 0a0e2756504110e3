// Each shape is both a JSON Schema and the reader of what it describes, so the two cannot disagree. Settings are read
// on every start, where a schema validator would cost more than the rest of the command.
import { isParallel, MOST_PARALLEL, PARALLEL_RANGE } from '../base/context/settings';
import { errorAt, warningAt, type Diagnostic } from '../base/diagnostics';
import { describeKind, formatPath, isNumber, isObject, toDouble, type Json, type JsonPath } from '../base/json';
import { didYouMean } from '../base/text/match';

export type Schema = {
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly string[];
  readonly pattern?: string;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: boolean;
};

export interface Shape<T> {
  readonly schema: Schema;
  /** The typed value, or nothing after adding an error to `faults`. */
  read(value: Json, path: JsonPath, faults: Diagnostic[]): T | undefined;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

export const UNKNOWN_SETTING = 'Unknown setting';

const nameOf = (path: JsonPath): string => (path.length > 0 ? formatPath(path) : 'the file');

function scalar<T>(schema: Schema, expected: string, take: (value: Json) => T | undefined): Shape<T> {
  return {
    schema,
    read(value, path, faults) {
      const taken = take(value);
      if (taken !== undefined) return taken;
      const advice = typeof value === 'string' ? didYouMean(value, schema.enum ?? []) : '';
      faults.push(errorAt('Invalid setting', `${nameOf(path)} must be ${expected}.${advice}`, { path }));
      return undefined;
    },
  };
}

export const flag = (): Shape<boolean> =>
  scalar({ type: 'boolean' }, 'true or false', (value) => (typeof value === 'boolean' ? value : undefined));

export const text = (expected = 'a string', pattern?: RegExp): Shape<string> =>
  scalar({ type: 'string', pattern: pattern?.source }, expected, (value) =>
    typeof value === 'string' && pattern?.test(value) !== false ? value : undefined,
  );

export const positive = (maximum: number): Shape<number> =>
  scalar({ type: 'number', exclusiveMinimum: 0, maximum }, `a number above 0, at most ${maximum}`, (value) =>
    isNumber(value) && toDouble(value) > 0 && toDouble(value) <= maximum ? toDouble(value) : undefined,
  );

export const parallelism = (): Shape<number> =>
  scalar({ type: 'integer', exclusiveMinimum: 0, maximum: MOST_PARALLEL }, PARALLEL_RANGE, (value) =>
    isNumber(value) && isParallel(toDouble(value)) ? toDouble(value) : undefined,
  );

/** One of `values`, each written in a file as `spell` gives it. */
export function choice<T extends string>(values: readonly T[], spell: (value: T) => string = String): Shape<T> {
  const spelt = values.map(spell);
  return scalar({ type: 'string', enum: spelt }, `one of ${spelt.join(', ')}`, (value) =>
    values.find((each) => spell(each) === value),
  );
}

const wrongKind = (value: Json, path: JsonPath, expected: string): Diagnostic =>
  errorAt('Invalid setting', `${nameOf(path)} must be ${expected}, not ${describeKind(value)}.`, { path });

export function list<T>(item: Shape<T>): Shape<T[]> {
  return {
    schema: { type: 'array', items: item.schema },
    read(value, path, faults) {
      if (!Array.isArray(value)) return void faults.push(wrongKind(value, path, 'an array'));
      const items = value.map((each, index) => item.read(each, [...path, index], faults));
      return items.every((each) => each !== undefined) ? items : undefined;
    },
  };
}

type Fields = Readonly<Record<string, Shape<unknown>>>;
type RecordOf<F extends Fields, Needed extends keyof F> = { readonly [K in Needed]: ValueOf<F[K]> } & {
  readonly [K in keyof F]?: ValueOf<F[K]>;
};

/** An object. One with a faulty or missing `required` field is nothing; any other faulty field is left out. */
export function record<F extends Fields, Needed extends keyof F & string = never>(
  fields: F,
  required: readonly Needed[] = [],
): Shape<RecordOf<F, Needed>> {
  const properties = Object.fromEntries(Object.entries(fields).map(([name, { schema }]) => [name, schema]));
  return {
    schema: {
      type: 'object',
      properties,
      required: required.length > 0 ? required : undefined,
      additionalProperties: false,
    },
    read(value, path, faults) {
      if (!isObject(value)) return void faults.push(wrongKind(value, path, 'an object'));
      const result: Record<string, unknown> = {};
      for (const [name, item] of value) {
        const at = [...path, name];
        if (Object.hasOwn(fields, name)) result[name] = fields[name]?.read(item, at, faults);
        else {
          const detail = `there is no ${formatPath(at)}.${didYouMean(name, Object.keys(fields))}`;
          faults.push(warningAt(UNKNOWN_SETTING, detail, { path: at }));
        }
      }
      const missing = required.filter((name) => !value.has(name));
      if (missing.length > 0) {
        faults.push(errorAt('Incomplete setting', `${nameOf(path)} also needs ${missing.join(' and ')}.`, { path }));
      }
      return required.every((name) => result[name] !== undefined) ? (result as RecordOf<F, Needed>) : undefined;
    },
  };
}

/** An object or an array, which may also be written as one string that `expand` turns into it. */
export function abbreviated<T>(short: Shape<string>, full: Shape<T>, expand: (text: string) => T): Shape<T> {
  return {
    // With anyOf, the policy's line of `dsc resource list` would be deeper than scripts let ConvertFrom-Json read.
    schema: { ...short.schema, ...full.schema, type: ['string', full.schema.items ? 'array' : 'object'] },
    read(value, path, faults) {
      if (isObject(value) || (Array.isArray(value) && full.schema.items)) return full.read(value, path, faults);
      const taken = short.read(value, path, faults);
      return taken === undefined ? undefined : expand(taken);
    },
  };
}

/** A shape with a rule over its whole value. `findFault` ends a sentence that starts with the setting's name. */
export function refined<T>(shape: Shape<T>, findFault: (value: T) => string | undefined): Shape<T> {
  return {
    schema: shape.schema,
    read(value, path, faults) {
      const taken = shape.read(value, path, faults);
      const fault = taken === undefined ? undefined : findFault(taken);
      if (fault === undefined) return taken;
      faults.push(errorAt('Invalid setting', `${nameOf(path)} ${fault}.`, { path }));
      return undefined;
    },
  };
}

export const described = <T>(description: string, shape: Shape<T>): Shape<T> => ({
  ...shape,
  schema: { description, ...shape.schema },
});
