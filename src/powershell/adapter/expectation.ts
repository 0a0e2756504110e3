// `Test()` only says yes or no. This works out why it said no, and so what `Set()` will change.
import { isObject, type Json, type JsonObject, readMember } from '../../base/json';
import { isBlank } from '../../resources/operations/diff';
import { isExistence, meansAbsent, readInitialValue } from '../modules/hazards';
import { findProperty, type PropertyModel, type ResourceModel } from '../modules/model';
import { listDiffering } from './values/compare';
import { takesNull } from './values/read-input';

/** A state as Get gave it. It has null for what Get left out. */
export interface Reading {
  readonly state: JsonObject;
  readonly unreported: ReadonlySet<string>;
}

/** The values that the resource goes by. */
export interface Expectation {
  readonly given: JsonObject;
  /** Those that it has for the properties that were left out. */
  readonly omitted: JsonObject;
}

/** `construct` asks a class for a new object, which is done only where parsing does not tell all its values. */
export async function readExpectation(
  resource: ResourceModel,
  given: JsonObject,
  construct: () => Promise<JsonObject | undefined>,
): Promise<Expectation> {
  const isClass = resource.implementation === 'class';
  // Null is assigned only where a class's property can hold it.
  const isOmitted = ({ name, type, constraints }: PropertyModel): boolean =>
    !given.has(name) || (given.get(name) === null && !(isClass && takesNull(type) && !constraints));
  const left = resource.properties.filter((property) => !property.readOnly && isOmitted(property));
  const isComputed = (property: PropertyModel): boolean =>
    readInitialValue(resource, property) === undefined && (property.hasDefault ?? !takesNull(property.type));
  const made = isClass && left.some(isComputed) ? await construct() : undefined;
  const omitted = left.flatMap((property): [string, Json][] => {
    const value = made?.get(property.name) ?? readInitialValue(resource, property);
    return value === undefined || isBlank(value) ? [] : [[property.name, value]];
  });
  return { given, omitted: new Map(omitted) };
}

export const isAbsent = (state: JsonObject): boolean => [...state].some(([name, value]) => meansAbsent(name, value));

const isRemoval = ({ given, omitted }: Expectation): boolean => isAbsent(given) || isAbsent(omitted);

/** The properties that `Reasons` speak of, by the convention that a code ends in a property's name. */
function listNamedByReasons(resource: ResourceModel, state: JsonObject): string[] {
  return [readMember(state, 'reasons') ?? []].flat().flatMap((reason) => {
    const code = isObject(reason) ? readMember(reason, 'code') : undefined;
    return (typeof code === 'string' ? findProperty(resource, code.replace(/.*:/, ''))?.name : undefined) ?? [];
  });
}

const looksUnset = (value: Json | undefined): boolean => isBlank(value) || value === false || value === 0;

/** As the modes 0644 and 644 are. */
function isAlike(left: Json | undefined, right: Json | undefined): boolean {
  const simplify = (text: string): string => text.replace(/^0+(?=\d)/, '').toLowerCase();
  return typeof left === 'string' && typeof right === 'string' && simplify(left) === simplify(right);
}

/** A number or a date that nobody chose mostly stands for "leave it as it is". */
function isMereZero(resource: ResourceModel, name: string): boolean {
  const { hasDefault, defaultJson, type } = findProperty(resource, name) ?? {};
  return !hasDefault && defaultJson === undefined && type?.kind !== 'bool' && type?.kind !== 'enum';
}

/** The properties that explain a failed test, given ones first. */
export function explainDrift(resource: ResourceModel, expected: Expectation, { state, unreported }: Reading): string[] {
  const { given, omitted } = expected;
  const desired = new Map([...given, ...omitted]);
  const differing = listDiffering(resource, desired, state).filter((name) => !unreported.has(name));
  // Nothing that was left out matters to an instance that is to go, but for what says so.
  if (isRemoval(expected)) return differing.filter((name) => isExistence(name) || !omitted.has(name));
  const named = isAbsent(state) ? [] : listNamedByReasons(resource, state);
  if (named.length > 0) {
    // A class cannot leave a property out of its state. Where it gives reasons, they tell which it has looked at.
    const isDoubtful = (name: string): boolean =>
      omitted.has(name) || looksUnset(state.get(name)) || isAlike(state.get(name), desired.get(name));
    return differing.filter((name) => named.includes(name) || !isDoubtful(name));
  }
  const likely = differing.filter((name) => !omitted.has(name) || !isMereZero(resource, name));
  return likely.length > 0 ? likely : differing;
}

/** A state with what a set is asked to make of it. `differing` names the omitted properties that count. */
export function predictState(
  resource: ResourceModel,
  expected: Expectation,
  state: JsonObject,
  differing: readonly string[] = [],
): JsonObject {
  const { given, omitted } = expected;
  const isGoing = isRemoval(expected);
  // What is removed does not get its other properties first.
  const settable = [...given].filter(([name]) => {
    const { key, readOnly } = findProperty(resource, name) ?? {};
    return isGoing ? key === true || isExistence(name) : !readOnly;
  });
  const counting = [...omitted].filter(([name]) => isExistence(name) || differing.includes(name));
  return new Map([...state, ...settable, ...counting]);
}
