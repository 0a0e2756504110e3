import { failure, type DscError } from '../../base/diagnostics';
import { describeKind, isObject, readMember, type Json, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import type { DeleteResult, SetResult, TestResult } from '../../resources/results';
import { findProperty, type ResourceModel } from '../modules/model';
import type { CallStyle, MethodName } from '../session/protocol';
import type { InstanceInput } from './instance-input';
import { requireRestart, withRestart, type Invoker, type Step } from './invoker';
import { listChanged, listDiffering } from './values/compare';
import { readState } from './values/read-state';

interface Verdict {
  readonly passes: boolean;
  readonly state?: JsonObject;
  readonly names?: string[];
}

type ClassTest = Omit<TestResult, 'actualState'> & { readonly actualState: JsonObject };

const styleOf = (call: 'instance' | 'static'): CallStyle => (call === 'static' ? 'static-with-instance' : call);

/** A set that follows a failed test is a change, even where `Get()` shows none, as of a password. */
const orVerdict = (changed: readonly string[]): readonly string[] =>
  changed.length > 0 ? changed : ['_inDesiredState'];

/** `WhatIf()` commonly gives a state as JSON text. */
function readPreview(said: Json): Json {
  try {
    return typeof said === 'string' && said.trimStart().startsWith('{') ? parseJson(said) : said;
  } catch {
    return said;
  }
}

/** Which methods of a class make up each operation on one instance, and what their answers mean. */
export class InstanceOperations {
  constructor(
    private readonly resource: ResourceModel,
    private readonly input: InstanceInput,
    private readonly invoker: Invoker,
  ) {}

  /** A class that has no `Get` tells nothing of its state. */
  async get(): Promise<JsonObject> {
    const { get } = this.resource.operations;
    return this.#toState('Get', (get && (await this.invoker.invoke('Get', styleOf(get)))) ?? new Map());
  }

  async test(): Promise<ClassTest> {
    const { properties, wantsGone } = this.input;
    if (wantsGone) return this.testGone();
    const verdict = await this.#judge();
    const actualState = verdict?.state ?? (await this.get());
    const differing = verdict?.passes ? [] : (verdict?.names ?? this.#listDiffering(actualState, verdict));
    const inDesiredState = verdict?.passes ?? differing.length === 0;
    return { desiredState: properties, actualState, inDesiredState, differingProperties: differing };
  }

  /** `Test()` asks whether the instance is as described, so only the state can tell whether it is gone. */
  async testGone(): Promise<ClassTest> {
    const actualState = await this.get();
    const ensure = readMember(actualState, 'ensure');
    const isGone = actualState.get('_exist') === false || (typeof ensure === 'string' && /^absent$/i.test(ensure));
    const desiredState = new Map(this.input.properties).set('_exist', false);
    return { desiredState, actualState, inDesiredState: isGone, differingProperties: isGone ? [] : ['_exist'] };
  }

  async set(pretest: boolean): Promise<SetResult> {
    const tested = pretest ? await this.test() : undefined;
    const beforeState = tested?.actualState ?? (await this.get());
    if (tested?.inDesiredState) return { beforeState, afterState: beforeState, changedProperties: null };
    const { set = 'instance' } = this.resource.operations;
    const answer = await this.invoker.invoke('Set', set === 'static-what-if' ? 'static-apply' : styleOf(set));
    const { state, names } = this.#readSetAnswer(set === 'instance' ? null : answer);
    const afterState = state ?? (await this.get());
    const changed = names ?? listChanged(beforeState, afterState);
    const changedProperties = pretest ? orVerdict(changed) : changed;
    return { beforeState, afterState: this.invoker.restarts ? withRestart(afterState) : afterState, changedProperties };
  }

  /** Nothing here calls `Set`, but for one whose own parameter makes it a what-if. */
  async preview(): Promise<SetResult> {
    const { actualState: beforeState, inDesiredState, differingProperties } = await this.test();
    if (inDesiredState) return { beforeState, afterState: beforeState, changedProperties: null };
    const { set, whatIf } = this.resource.operations;
    const native = set === 'static-what-if' ? await this.invoker.invoke('Set', 'static-preview') : null;
    const { state, names } = this.#readSetAnswer(native);
    if (state) {
      return { beforeState, afterState: state, changedProperties: orVerdict(names ?? listChanged(beforeState, state)) };
    }
    // Other defaults may mean "leave it as it is", but whether the instance is to exist always counts.
    const counts = (name: string): boolean => /^(ensure|_exist)$/i.test(name) || differingProperties.includes(name);
    const defaults = [...this.#readDefaults()].filter(([name]) => counts(name));
    const settable = [...this.input.properties].filter(([name]) => !findProperty(this.resource, name)?.readOnly);
    const afterState = new Map([...beforeState, ...defaults, ...settable]);
    const said = whatIf ? readPreview(await this.invoker.invoke('WhatIf', 'instance')) : null;
    const stated = [...defaults.map(([name]) => name), ...this.#applyPreview(afterState, said)];
    const changed = listChanged(beforeState, afterState).filter((name) => stated.includes(name));
    return {
      beforeState,
      afterState,
      changedProperties: orVerdict([...new Set([...differingProperties, ...changed])]),
    };
  }

  async delete(): Promise<DeleteResult> {
    await this.invoker.invoke('Delete', styleOf(this.resource.operations.delete ?? 'instance'));
    return this.invoker.restarts ? { restarts: requireRestart() } : {};
  }

  /** Every instance, or with `filtered` those that the class's own overload picks. */
  async export(filtered: boolean): Promise<JsonObject[]> {
    const { export: plain, filteredExport } = this.resource.operations;
    let style: CallStyle = plain === 'static' ? 'static-bare' : 'instance';
    if (filteredExport && (filtered || !plain)) style = `${filteredExport.call}-with-${filteredExport.takes}`;
    const states: JsonObject[] = [];
    await this.invoker.export(style, (each) => {
      if (each !== null) states.push(this.#toState('Export', each));
    });
    return states;
  }

  /** What a set will go by for the properties that the input omits, as far as parsing tells. */
  #readDefaults(): JsonObject {
    const omitted = this.resource.properties.filter(
      ({ name, readOnly }) => !readOnly && !this.input.properties.has(name),
    );
    return new Map(
      omitted.flatMap(({ name, defaultJson }) => (defaultJson ? [[name, parseJson(defaultJson)] as const] : [])),
    );
  }

  /** Where no given property explains a failed test, a default such as `Ensure = 'Present'` may. */
  #listDiffering(state: JsonObject, verdict: Verdict | undefined): string[] {
    const given = listDiffering(this.resource, this.input.properties, state);
    return given.length > 0 || !verdict ? given : listDiffering(this.resource, this.#readDefaults(), state);
  }

  /** Adds what `WhatIf()` said to a state, and gives the names of the properties that it spoke of. */
  #applyPreview(state: JsonObject, said: Json): string[] {
    const stated = isObject(said) ? readState(this.resource, said) : new Map<string, Json>();
    const names = [...stated].filter(([, value]) => value !== null).map(([name]) => name);
    for (const name of names) state.set(name, stated.get(name) ?? null);
    const notes = isObject(said) ? (names.length > 0 ? [] : [said]) : [said].flat().filter(Boolean);
    const metadata = isObject(said) ? said.get('_metadata') : undefined;
    if (isObject(metadata)) state.set('_metadata', metadata);
    else if (notes.length > 0) state.set('_metadata', new Map([['whatIf', notes]]));
    return names.filter((name) => name !== '_metadata');
  }

  async #judge(): Promise<Verdict | undefined> {
    const { test, get } = this.resource.operations;
    if (!test) return undefined;
    // Only a static `Test` may give the state itself.
    const reading: Step[] = get && test === 'instance' ? [['Get', styleOf(get)]] : [];
    const [answer, read] = await this.invoker.invokeAll(['Test', styleOf(test)], ...reading);
    const [passes, state, names] = test === 'static' && Array.isArray(answer) ? answer : [answer];
    if (typeof passes !== 'boolean') throw this.#misshapen('Test', 'true or false', passes);
    if (read !== undefined) return { passes, state: this.#toState('Get', read ?? new Map()) };
    return { passes, state: state ? this.#toState('Test', state) : undefined, names: this.#toNames(names) };
  }

  #readSetAnswer(answer: Json): Omit<Verdict, 'passes'> {
    const [state, names] = Array.isArray(answer) ? answer : [answer];
    return { state: state ? this.#toState('Set', state) : undefined, names: this.#toNames(names) };
  }

  #toNames(names: Json | undefined): string[] | undefined {
    if (!Array.isArray(names)) return undefined;
    return names
      .filter((name) => typeof name === 'string')
      .map((name) => findProperty(this.resource, name)?.name ?? name);
  }

  #toState(method: MethodName, returned: Json): JsonObject {
    if (!isObject(returned)) throw this.#misshapen(method, 'an instance or a hashtable', returned);
    const state = readState(this.resource, returned);
    // A function may give a password as plain text, which only the model marks as a secret.
    this.invoker.context.secrets.collect(state);
    // The engine takes these only with a value.
    for (const name of ['_metadata', '_restartRequired', '_inDesiredState'])
      if (state.get(name) === null) state.delete(name);
    return state;
  }

  #misshapen(method: MethodName, expected: string, returned: Json | undefined): DscError {
    const detail = `it must return ${expected}, but returned ${describeKind(returned)}.`;
    return failure(`${this.invoker.describe(method)} failed`, detail, { range: this.resource.position });
  }
}
