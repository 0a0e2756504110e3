import { fromBigInt, fromNumberText, isList, toDouble, type JsonLike, type JsonNumber } from '../../base/json';
import {
  boundsOf,
  isIntegerKind,
  type Constraints,
  type EnumModel,
  type ResourceModel,
  type TypeModel,
} from '../modules/model';
import { toSchemaPattern } from './pattern';

export type Schema = { readonly [keyword: string]: JsonLike | undefined };

const wrap = (key: string, value: Schema): Schema => ({
  type: 'object',
  properties: { [key]: value },
  required: [key],
  additionalProperties: false,
});

/** Text, or the wrapper that a secure parameter makes of it. */
const SECRET: Schema = { ...wrap('secureString', { type: 'string' }), type: ['string', 'object'] };

/** A hyphen keeps this key of `$defs` apart from any class's name. */
export const CREDENTIAL_KEY = 'user-credential';

export const CREDENTIAL: Schema = {
  type: 'object',
  properties: { username: SECRET, password: { ...SECRET, writeOnly: true } },
  patternProperties: { '^(UserName|Username|userName|Password)$': SECRET },
  minProperties: 2,
  maxProperties: 2,
  additionalProperties: false,
};

const referTo = (key: string): Schema => ({ $ref: `#/$defs/${encodeURIComponent(key)}` });

const FIXED: Partial<Record<TypeModel['kind'], Schema>> = {
  bool: { type: 'boolean' },
  char: { type: 'string', minLength: 1, maxLength: 1 },
  datetime: { type: 'string', format: 'date-time' },
  datetimeoffset: { type: 'string', format: 'date-time' },
  timespan: { type: 'string', pattern: String.raw`^-?(\d+|(\d+[.:])?\d{1,2}:\d{1,2}(:\d{1,2}(\.\d{1,7})?)?)$` },
  guid: { type: 'string', format: 'uuid' },
  uri: { type: 'string', format: 'uri-reference' },
  version: { type: 'string', pattern: String.raw`^\d+(\.\d+){1,3}$` },
  securestring: SECRET,
  pscredential: { anyOf: [referTo(CREDENTIAL_KEY), wrap('secureObject', referTo(CREDENTIAL_KEY))] },
};

function describeNumber(kind: TypeModel['kind'], { range = {}, set }: Constraints): Schema {
  const [least, greatest] = boundsOf(kind)?.map(fromBigInt) ?? [];
  const read = (text: string | undefined): JsonNumber | undefined => (text ? fromNumberText(text) : undefined);
  const [min, max] = [read(range.min), read(range.max)];
  const hasMin = min !== undefined && (least === undefined || toDouble(min) >= least);
  const hasMax = max !== undefined && (greatest === undefined || toDouble(max) <= greatest);
  return {
    type: isIntegerKind(kind) ? 'integer' : 'number',
    enum: set?.filter((text) => /^-?\d+(\.\d+)?$/.test(text)).map(fromNumberText),
    [hasMin && range.minExclusive ? 'exclusiveMinimum' : 'minimum']: hasMin ? min : least,
    [hasMax && range.maxExclusive ? 'exclusiveMaximum' : 'maximum']: hasMax ? max : greatest,
  };
}

function describeString(constraints: Constraints): Schema {
  const { set, length, notEmpty } = constraints;
  return {
    type: 'string',
    enum: set,
    minLength: Math.max(length?.min ?? 0, notEmpty ? 1 : 0) || undefined,
    maxLength: length?.max,
    pattern: toSchemaPattern(constraints),
  };
}

function describeEnum({ members, flags }: EnumModel, { set }: Constraints): Schema {
  const allowed = set?.map((name) => name.toLowerCase());
  const names = members.map(({ name }) => name).filter((name) => allowed?.includes(name.toLowerCase()) ?? true);
  const one = { type: 'string', enum: names };
  if (!flags) return one;
  const name = toSchemaPattern({ pattern: `(${names.join('|')})` }) ?? '';
  return { anyOf: [one, { type: 'string', pattern: `^${name}(\\s*,\\s*${name})+$` }, { type: 'array', items: one }] };
}

const toItems = (value: JsonLike): readonly JsonLike[] => (isList(value) ? value : [value]);

export function allowNull(schema: Schema): Schema {
  const { type, enum: values, anyOf } = schema;
  if (Object.keys(schema).length === 0) return schema;
  if (type === undefined) return { anyOf: [...toItems(anyOf ?? schema), { type: 'null' }] };
  return { ...schema, type: [...toItems(type), 'null'], enum: values && [...toItems(values), null] };
}

/** The values of a type, in their canonical spelling. */
export function describeType(type: TypeModel, constraints: Constraints, resource: ResourceModel): Schema {
  const { count, ...ofItems } = constraints;
  const least = Math.max(count?.min ?? 0, constraints.notEmpty ? 1 : 0) || undefined;
  switch (type.kind) {
    case 'array':
      return {
        type: 'array',
        items: describeType(type.item, ofItems, resource),
        minItems: least,
        maxItems: count?.max,
      };
    case 'hashtable': {
      const additionalProperties = type.value && describeType(type.value, {}, resource);
      return { type: 'object', additionalProperties, minProperties: least, maxProperties: count?.max };
    }
    case 'nullable': {
      const inner = describeType(type.inner, constraints, resource);
      return constraints.notNull || constraints.notEmpty ? inner : allowNull(inner);
    }
    case 'enum': {
      const model = resource.enums[type.name];
      return model ? describeEnum(model, constraints) : {};
    }
    case 'class':
      return referTo(type.name);
    case 'string':
      return describeString(constraints);
    case 'any':
    case 'unknown':
      return {};
    default:
      return FIXED[type.kind] ?? describeNumber(type.kind, constraints);
  }
}
