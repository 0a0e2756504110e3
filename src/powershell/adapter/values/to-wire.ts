import { isInteger, isNumber, isObject, type Json, type JsonLike, type JsonObject } from '../../../base/json';
import { unwrapSecure } from '../../../base/secrets';
import { findProperty, type ClassModel, type ResourceModel, type TypeModel } from '../../modules/model';
import { takesNull } from './read-input';

const mapValues = (object: JsonObject, change: (value: Json) => JsonLike): Map<string, JsonLike> =>
  new Map([...object].map(([key, value]) => [key, change(value)]));

/** A value of no declared type, as values/in.ps1 reads it. Its objects become hashtables. */
export function dataToWire(value: Json): JsonLike {
  if (Array.isArray(value)) return value.map(dataToWire);
  return isObject(value) ? { map: mapValues(value, dataToWire) } : value;
}

/** The same in the types that `ConvertFrom-Json` gives: custom objects, and integers of 64 bits. */
export function jsonToWire(value: Json): JsonLike {
  if (Array.isArray(value)) return value.map(jsonToWire);
  if (isInteger(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value)) return { long: value };
  return isObject(value) ? { record: mapValues(value, jsonToWire) } : value;
}

function valueToWire(resource: ResourceModel, type: TypeModel | undefined, value: Json): JsonLike {
  if (type?.kind === 'nullable') return valueToWire(resource, type.inner, value);
  if (type?.kind === 'array' && Array.isArray(value))
    return value.map((item) => valueToWire(resource, type.item, item));
  // PowerShell would convert it by way of a double.
  if (type?.kind === 'decimal' && isNumber(value)) return { decimal: String(value) };
  if (!isObject(value)) return dataToWire(value);
  switch (type?.kind) {
    case 'securestring':
      return { secret: unwrapSecure(value) };
    case 'pscredential':
      return { credential: { userName: value.get('UserName'), password: unwrapSecure(value.get('Password') ?? null) } };
    case 'class':
      return {
        instance: {
          class: resource.classes[type.name]?.name ?? type.name,
          properties: propertiesToWire(resource, value, resource.classes[type.name]),
        },
      };
    case 'hashtable':
      return { map: mapValues(value, (item) => valueToWire(resource, type.value, item)) };
    default:
      return dataToWire(value);
  }
}

/** Properties that `readProperties` gave, as values/in.ps1 reads them. This is the one place that opens secrets. */
export function propertiesToWire(
  resource: ResourceModel,
  properties: JsonObject,
  model: ClassModel = resource,
): Map<string, JsonLike> {
  const wire = new Map<string, JsonLike>();
  for (const [name, value] of properties) {
    const property = findProperty(model, name);
    const refusesNull = property && (!takesNull(property.type) || property.constraints);
    if (value !== null || !refusesNull) wire.set(name, valueToWire(resource, property?.type, value));
  }
  return wire;
}
