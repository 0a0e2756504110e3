import { describeKind, isObject, type JsonObject } from '../../base/json';
import { ANYTHING, CONDITION, LIST, OBJECT, TEXT, type Fields, type Shape } from './fields';
import { ENGINE_METADATA, SECURITY_CONTEXTS, type Copy, type Instance, type SecurityRequirement } from './model';

function readRequirement(fields: Fields | undefined): SecurityRequirement | undefined {
  const context = fields?.choice('securityContext', SECURITY_CONTEXTS, 'optional');
  return fields && context && { context, place: fields.place.at('securityContext') };
}

/** The security context that a document or an instance asks for, by a directive or in its metadata. */
export function parseSecurity(owner: Fields, holder: 'document' | 'instance'): SecurityRequirement | undefined {
  const directed = readRequirement(owner.child('directives'));
  const metadata = owner.child('metadata')?.child(ENGINE_METADATA);
  // An export records the context that it ran in, which is no demand on whoever applies it.
  const noted = metadata?.object.get('operation') === 'export' ? undefined : readRequirement(metadata);
  if (noted && holder === 'document') {
    const detail = "a security context in 'Microsoft.DSC' metadata is deprecated. Use directives.securityContext.";
    owner.faults.warn(noted.place, 'Deprecated metadata', detail);
  }
  if (noted && directed && noted.context !== directed.context) {
    const detail = `the metadata asks for '${noted.context}' and the directive for '${directed.context}'.`;
    owner.faults.error(directed.place, 'Conflicting security contexts', detail);
  }
  return directed ?? noted;
}

const INSTANCE_KEYS = [
  ...['type', 'name', 'properties', 'dependsOn', 'condition', 'copy', 'requireVersion', 'apiVersion'],
  ...['directives', 'metadata', 'executionInformation', 'resources'],
];

const PROPERTIES: Shape<JsonObject | string> = {
  name: 'an object',
  holds: (value): value is JsonObject | string => isObject(value) || (typeof value === 'string' && value[0] === '['),
};

function parseCopy(instance: Fields): Copy | undefined {
  const fields = instance.child('copy')?.allow(['name', 'count', 'mode', 'batchSize']);
  if (!fields) return undefined;
  for (const key of ['mode', 'batchSize'].filter((each) => fields.has(each))) {
    const detail = `a copy loop's '${key}' is not supported, since instances run one at a time. Remove it.`;
    fields.faults.error(fields.place.at(key), 'Unsupported key', detail, { key: true });
  }
  const [name, count] = [fields.required('name', TEXT), fields.required('count', ANYTHING)];
  if (name === undefined || count === undefined) return undefined;
  fields.faults.warnOnce(fields.place, 'Deprecated key', `DSC has deprecated 'copy', which the loop '${name}' uses.`, {
    key: true,
  });
  return { name, count };
}

function parseDependencies(fields: Fields): string[] {
  return (fields.optional('dependsOn', LIST) ?? []).filter((item, index): item is string => {
    if (typeof item === 'string') return true;
    const detail = `an item of 'dependsOn' must be a string, but this is ${describeKind(item)}.`;
    fields.faults.error(fields.place.at('dependsOn', index), 'Wrong kind of value', detail);
    return false;
  });
}

function parseMetadata(fields: Fields): JsonObject | undefined {
  const metadata = fields.optional('metadata', OBJECT);
  return metadata && new Map([...metadata].filter(([key]) => key !== ENGINE_METADATA));
}

function parseInstance(fields: Fields): Instance | undefined {
  const type = fields.required('type', TEXT);
  const directives = fields.child('directives')?.allow(['requireAdapter', 'securityContext'], 'warn');
  const instance = {
    place: fields.place,
    written: fields.object,
    type: type ?? '',
    name: fields.optional('name', TEXT) ?? '',
    properties: fields.optional('properties', PROPERTIES),
    dependsOn: parseDependencies(fields),
    condition: fields.optional('condition', CONDITION),
    copy: parseCopy(fields),
    requireVersion: fields.optional('requireVersion', TEXT) ?? fields.optional('apiVersion', TEXT),
    requireAdapter: directives?.optional('requireAdapter', TEXT),
    security: parseSecurity(fields, 'instance'),
    metadata: parseMetadata(fields),
  };
  return type === undefined ? undefined : instance;
}

/** The items of `resources`. Microsoft's adapter passes over unknown keys, so under an adapter they only warn. */
export function parseInstances(owner: Fields, unknownKeys: 'error' | 'warn'): Instance[] {
  owner.required('resources', LIST);
  return owner
    .items('resources', 'an instance')
    .flatMap((fields) => parseInstance(fields.allow(INSTANCE_KEYS, unknownKeys)) ?? []);
}
