// A group-like program prints the results of its members, `{name, type, result}` each, in place of one state.
import { isObject, type Json, type JsonObject } from '../../base/json';
import type { GetResult, SetResult, TestResult } from './index';
import { type Effect, EFFECT_METADATA } from '.';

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

/** The result of one item of a nested adapter's `resources`. */
export interface NestedItem<Result> {
  readonly name: string;
  readonly type: string;
  readonly result: Result;
  readonly effect?: Effect;
}

const object = (...entries: [string, Json][]): JsonObject => new Map(entries);

export const describeEffect = ({ kind, message }: Effect): JsonObject => object(['effect', kind], ['message', message]);

const item = ({ name, type }: NestedItem<unknown>, state: Json, ...more: [string, Json][]): JsonObject =>
  object(['name', name], ['type', type], ['properties', state], ...more);

export function combineGets(items: readonly NestedItem<GetResult>[]): GetResult {
  return { actualState: object(['result', items.map((each) => item(each, each.result.actualState))]) };
}

/** `desiredState` is the adapter instance's own input. */
export function combineTests(desiredState: Json, items: readonly NestedItem<TestResult>[]): TestResult {
  const inDesiredState = items.every(({ result }) => result.inDesiredState);
  const tested = items.map((each) => {
    const { actualState, inDesiredState: verdict, differingProperties } = each.result;
    const state = new Map(isObject(actualState) ? actualState : []).set('InDesiredState', verdict);
    return item(each, state, ['differingProperties', [...differingProperties]]);
  });
  return {
    desiredState,
    actualState: object(['result', tested], ['_inDesiredState', inDesiredState]),
    inDesiredState,
    differingProperties: items.some(({ result }) => result.differingProperties.length > 0) ? ['resources'] : [],
  };
}

export function combineSets(items: readonly NestedItem<SetResult>[]): SetResult {
  const changesOf = ({ result }: NestedItem<SetResult>): string[] => [...(result.changedProperties ?? [])];
  const after = items.map((each) => {
    const shown = item(each, each.result.afterState, ['changedProperties', changesOf(each)]);
    return each.effect ? shown.set('metadata', object([EFFECT_METADATA, describeEffect(each.effect)])) : shown;
  });
  const restarts = items.flatMap(({ result: { afterState } }) => {
    const required = isObject(afterState) ? afterState.get('_restartRequired') : undefined;
    return Array.isArray(required) ? required : [];
  });
  const afterState = object(['result', after]);
  if (restarts.length > 0) afterState.set('_restartRequired', restarts);
  return {
    beforeState: object(['resources', items.map((each) => item(each, each.result.beforeState))]),
    afterState,
    changedProperties: items.some((each) => changesOf(each).length > 0) ? ['result'] : [],
  };
}

/** The one state that a nested adapter exports: those of all its items' instances. */
export const combineExports = (states: Json[]): JsonObject => object(['result', states]);
