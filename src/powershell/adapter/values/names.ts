import type { ClassModel, PropertyModel } from '../../modules/model';

const indexes = new WeakMap<ClassModel, Map<string, PropertyModel>>();

/** The property of this name, in any letter case. */
export function findProperty(model: ClassModel, name: string): PropertyModel | undefined {
  let index = indexes.get(model);
  if (!index) {
    index = new Map(model.properties.map((property) => [property.name.toLowerCase(), property]));
    indexes.set(model, index);
  }
  return index.get(name.toLowerCase());
}

/** The member of an object with this name, in any letter case. */
export function readMember<T>(object: ReadonlyMap<string, T> | undefined, name: string): T | undefined {
  for (const [key, value] of object ?? []) if (key.length === name.length && key.toLowerCase() === name) return value;
  return undefined;
}
