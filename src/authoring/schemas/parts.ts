import type { JsonLike } from '../../base/json';

export type Schema = Readonly<Record<string, JsonLike | undefined>>;

/** Schemas by title. One refers to another with `ref`. */
export type Definitions = Readonly<Record<string, Schema>>;

export const ANY: Schema = {};
export const STRING: Schema = { type: 'string' };
export const BOOLEAN: Schema = { type: 'boolean' };
export const INTEGER: Schema = { type: 'integer' };
export const OBJECT: Schema = { type: 'object' };

export const ref = (title: string): Schema => ({ $ref: `#/$defs/${title}` });
export const choice = (values: readonly string[]): Schema => ({ type: 'string', enum: values });
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const mapOf = (values: Schema): Schema => ({ type: 'object', additionalProperties: values });
export const either = (...anyOf: Schema[]): Schema => ({ anyOf });
export const orNull = (schema: Schema): Schema => either(schema, { type: 'null' });
export const about = (description: string, schema: Schema): Schema => ({ description, ...schema });

/** An object that may have other keys too. */
export function open(required: Definitions, optional: Definitions = {}): Schema {
  const names = Object.keys(required);
  return { type: 'object', properties: { ...required, ...optional }, required: names.length > 0 ? names : undefined };
}

/** An object with these keys and no others. */
export const closed = (required: Definitions, optional?: Definitions): Schema => ({
  ...open(required, optional),
  additionalProperties: false,
});

export const exactlyOneOf = (...names: string[]): Schema => ({ oneOf: names.map((name) => ({ required: [name] })) });

export const TYPE_NAME = about('A type, such as Microsoft.DSC/Group.', { ...STRING, pattern: '^\\w+(\\.\\w+)*/\\w+$' });
export const SECURITY_CONTEXT = choice(['current', 'elevated', 'restricted']);
