import { toObject, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import type { ClassModel, PropertyModel, ResourceModel, TypeModel } from '../modules/model';
import { toSchemaPattern } from './pattern';
import { allowNull, CREDENTIAL, CREDENTIAL_KEY, describeType, type Schema } from './types';

export { toRegExp } from './pattern';

const SCHEMA_DIALECT = 'https://json-schema.org/draft/2020-12/schema';

const REFERENCE_KINDS: readonly TypeModel['kind'][] = [
  'string',
  'uri',
  'version',
  'securestring',
  'pscredential',
  'hashtable',
  'array',
  'class',
];

function holds(type: TypeModel, kind: TypeModel['kind']): boolean {
  const inner = type.kind === 'array' ? type.item : type.kind === 'hashtable' ? type.value : undefined;
  return inner ? holds(inner, kind) : type.kind === kind;
}

export const listAllProperties = (resource: ResourceModel): PropertyModel[] =>
  [resource, ...Object.values(resource.classes)].flatMap(({ properties }) => properties);

/** An unset property of a reference type is null in a state, and a state can be given back as input. */
function takesNull({ type, key, mandatory, constraints }: PropertyModel): boolean {
  return !key && !mandatory && REFERENCE_KINDS.includes(type.kind) && constraints === undefined;
}

function describeProperty(property: PropertyModel, resource: ResourceModel): Schema {
  const { type, constraints = {}, defaultJson } = property;
  const values = describeType(type, constraints, resource);
  return {
    description: property.description ?? (type.kind === 'enum' ? resource.enums[type.name]?.description : undefined),
    ...(takesNull(property) ? allowNull(values) : values),
    default: defaultJson === undefined ? undefined : parseJson(defaultJson),
    readOnly: property.readOnly || undefined,
    writeOnly: holds(type, 'securestring') || holds(type, 'pscredential') || undefined,
    'x-dsc-key': property.key || undefined,
  };
}

function describeClass(model: ClassModel, resource: ResourceModel): Schema {
  const required = model.properties.filter(({ key, mandatory }) => key || mandatory).map(({ name }) => name);
  return {
    title: model.name,
    description: model.description,
    type: 'object',
    properties: new Map(model.properties.map((property) => [property.name, describeProperty(property, resource)])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: model.open === true,
  };
}

/** The JSON Schema of an instance. It holds nothing of where the module lies, so it is the same on every machine. */
export function buildSchema(resource: ResourceModel): JsonObject {
  const definitions = new Map(
    Object.entries(resource.classes).map(([key, model]) => [key, describeClass(model, resource)]),
  );
  if (listAllProperties(resource).some(({ type }) => holds(type, 'pscredential')))
    definitions.set(CREDENTIAL_KEY, CREDENTIAL);
  return toObject({
    $schema: SCHEMA_DIALECT,
    ...describeClass(resource, resource),
    $defs: definitions.size > 0 ? definitions : undefined,
  });
}

/** The properties, embedded ones too, whose `ValidatePattern` the schema has to leave out. */
export function findUnportablePatterns(resource: ResourceModel): PropertyModel[] {
  return listAllProperties(resource).filter(
    ({ constraints }) => constraints?.pattern !== undefined && toSchemaPattern(constraints) === undefined,
  );
}
