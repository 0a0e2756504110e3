// What a resource does with its input that the author of a document would not expect. Runs and checks both warn of it.
import type { Json } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import type { PropertyModel, ResourceModel } from './model';

/** Whether a property says if the instance is to exist. */
export const isExistence = (name: string): boolean => /^(ensure|_exist)$/i.test(name);

export const meansAbsent = (name: string, value: Json | undefined): boolean =>
  name === '_exist' ? value === false : isExistence(name) && typeof value === 'string' && /^absent$/i.test(value);

/** The value of a property that is left out, where parsing tells it. Of the zero values, those of choices are given. */
export function readInitialValue(resource: ResourceModel, property: PropertyModel): Json | undefined {
  const { defaultJson, hasDefault, type } = property;
  if (defaultJson !== undefined) return parseJson(defaultJson);
  // A function sees which parameters it was given.
  if (hasDefault || resource.implementation !== 'class') return undefined;
  if (type.kind === 'enum') return resource.enums[type.name]?.members.find(({ value }) => value === '0')?.name;
  return type.kind === 'bool' ? false : undefined;
}

/** The property that asks for a removal when it is left out, as an `Ensure` does whose first member is `Absent`. */
export function findRemovingDefault(resource: ResourceModel): PropertyModel | undefined {
  return resource.properties.find(
    (each) => isExistence(each.name) && !each.readOnly && meansAbsent(each.name, readInitialValue(resource, each)),
  );
}

/** The parameters of `Test-` or `Set-TargetResource`, where the resource's own script declares that. */
export function findParameters({ methods }: ResourceModel, verb: string): string[] | undefined {
  const name = `${verb}-TargetResource`.toLowerCase();
  const found = methods.findLast((each) => each.name.toLowerCase() === name);
  return found?.stub ? undefined : found?.parameters.map((parameter) => parameter.name);
}

/** The properties that can be given, but that a function with these parameters is never passed. */
export function listUndeclared({ properties }: ResourceModel, parameters?: readonly string[]): PropertyModel[] {
  if (!parameters) return [];
  const declared = new Set(parameters.map((name) => name.toLowerCase()));
  return properties.filter(({ name, readOnly }) => !readOnly && !declared.has(name.toLowerCase()));
}
