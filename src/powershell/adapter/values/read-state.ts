import { isObject, type Json, type JsonObject } from '../../../base/json';
import { isSecure } from '../../../base/secrets';
import { findProperty, type ClassModel, type ResourceModel, type TypeModel } from '../../modules/model';

/** A function-based resource gives a hashtable as key-value pairs. */
function readPairs(pairs: Json[]): Json {
  const entries = pairs.flatMap((pair): [string, Json][] => {
    const key = isObject(pair) ? pair.get('Key') : undefined;
    return isObject(pair) && typeof key === 'string' ? [[key, pair.get('Value') ?? null]] : [];
  });
  return entries.length === pairs.length ? new Map(entries) : pairs;
}

function readValue(resource: ResourceModel, type: TypeModel, value: Json): Json {
  if (value === null) return null;
  switch (type.kind) {
    case 'nullable':
      return readValue(resource, type.inner, value);
    case 'array':
      return (Array.isArray(value) ? value : [value]).map((item) => readValue(resource, type.item, item));
    case 'class': {
      const model = resource.classes[type.name];
      return model && isObject(value) ? readState(resource, value, model) : value;
    }
    case 'hashtable':
      return Array.isArray(value) ? readPairs(value) : value;
    case 'enum':
      // An enum that starts at 1 holds 0 until it is set.
      return value === '0' ? null : value;
    case 'securestring':
      return typeof value === 'string' ? new Map([['secureString', value]]) : value;
    case 'pscredential':
      return isObject(value) && !isSecure(value) ? readState(resource, value, CREDENTIAL) : value;
    default:
      return value;
  }
}

const part = { key: false, mandatory: false, readOnly: false };
const CREDENTIAL: ClassModel = {
  name: 'PSCredential',
  properties: [
    { name: 'UserName', type: { kind: 'string' }, ...part },
    { name: 'Password', type: { kind: 'securestring' }, ...part },
  ],
};

/** What a resource returned, as its declared properties in their spelling and order. */
export function readState(resource: ResourceModel, returned: JsonObject, model: ClassModel = resource): JsonObject {
  const state: JsonObject = new Map();
  for (const { name } of model.properties) state.set(name, null);
  for (const [key, value] of returned) {
    const property = findProperty(model, key);
    if (property) state.set(property.name, readValue(resource, property.type, value));
    else if (model.open) state.set(key, value);
  }
  return state;
}
