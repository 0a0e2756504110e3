// A group-like program prints the results of its members, `{name, type, result}` each, in place of one state.
import { isObject, type Json, type JsonObject } from '../base/json';
import type { TestResult } from './results';

const isInstanceResult = (item: Json): item is JsonObject =>
  isObject(item) && typeof item.get('name') === 'string' && typeof item.get('type') === 'string' && item.has('result');

export const isGroupResult = (state: Json | undefined): state is JsonObject[] =>
  Array.isArray(state) && state.every(isInstanceResult);

/** A nested group with one member shows as `{actualState: <that member>}`, which callers' scripts rely on. */
export function readGroupGet(members: readonly JsonObject[]): JsonObject[] {
  return members.map((member) => {
    const inner = member.get('result');
    if (!isGroupResult(inner)) return member;
    const [only, second] = inner;
    return new Map(member).set('result', only && !second ? new Map([['actualState', only]]) : readGroupGet(inner));
  });
}

/** Whether each of these test results, and each that they hold, is in its desired state. */
export function allPass(members: readonly Json[]): boolean {
  return members.every((member) => {
    const result = isObject(member) ? member.get('result') : undefined;
    return Array.isArray(result) ? allPass(result) : isObject(result) && result.get('inDesiredState') === true;
  });
}

export function toGroupTest(desiredState: Json, members: JsonObject[]): TestResult {
  const inDesiredState = allPass(members);
  return {
    desiredState,
    actualState: members,
    inDesiredState,
    differingProperties: inDesiredState ? [] : ['resources'],
  };
}
