import { failure, type DscError } from '../../base/diagnostics';
import { describeKind, isObject, readMember, type Json, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import type { DeleteResult, SetResult, TestResult } from '../../resources/results';
import { isExistence, meansAbsent } from '../modules/hazards';
import { findProperty, type FoundResource, type ResourceModel } from '../modules/model';
import type { CallStyle, MethodName } from '../session/protocol';
import type { InstanceInput } from './instance-input';
import { requireRestart, warnOfSilence, withRestart, type Invoker, type Step } from './invoker';
import { listChanged } from './values/compare';
import { readState } from './values/read-state';
import { canDoWithout, excuseGet, makeChange } from '../../resources/operations/changes';
import { SecretProperties } from '../../resources/results/secret-properties';
import { caution, describeRemoval } from './cautions';
import { type Expectation, explainDrift, isAbsent, predictState, readExpectation, type Reading } from './expectation';

/** What `Test` or `Set` answered beside its verdict. */
interface Told {
  readonly reading?: Reading;
  readonly names?: string[];
}

type ClassTest = Omit<TestResult, 'actualState'> & { readonly actualState: JsonObject };

/** A test, with what a set needs of it. */
interface Tested {
  readonly result: ClassTest;
  readonly expected: Expectation;
  /** Get has failed, so the state is only what the input and the verdict imply. */
  readonly isUnread: boolean;
}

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
  private readonly resource: ResourceModel;
  #secretProperties?: SecretProperties;

  constructor(
    private readonly found: FoundResource,
    private readonly input: InstanceInput,
    private readonly invoker: Invoker,
  ) {
    this.resource = found.resource;
  }

  async get(): Promise<JsonObject> {
    return (await this.#read()).state;
  }

  async test(): Promise<ClassTest> {
    return this.input.wantsGone ? this.testGone() : (await this.#test()).result;
  }

  /** `Test()` asks whether the instance is as described, so only the state can tell whether it is gone. */
  async testGone(): Promise<ClassTest> {
    const actualState = await this.get();
    const isGone = isAbsent(actualState);
    const desiredState = new Map(this.input.properties).set('_exist', false);
    return { desiredState, actualState, inDesiredState: isGone, differingProperties: isGone ? [] : ['_exist'] };
  }

  async set(pretest: boolean): Promise<SetResult> {
    const tested = pretest ? await this.#test() : undefined;
    const beforeState = tested?.result.actualState ?? (await this.#readForReport())?.state ?? this.#listKeys();
    if (tested?.result.inDesiredState) return { beforeState, afterState: beforeState, changedProperties: null };
    const expected = tested?.expected ?? (await this.#expect());
    this.#warnOfRemoval(expected);
    const { set = 'instance' } = this.resource.operations;
    const change = (): Promise<Json> =>
      this.invoker.invoke('Set', set === 'static-what-if' ? 'static-apply' : styleOf(set));
    return makeChange(this.invoker.context, 'set', change, async (answer) => {
      const told = this.#readSetAnswer(set === 'instance' ? null : answer);
      const read = (told.reading ?? (await this.#readForReport()))?.state;
      const afterState = read ?? predictState(this.resource, expected, this.#listKeys());
      // In a state that could not be read, null says only that the value is not known.
      const known = read ?? new Map([...afterState].filter(([, value]) => value !== null));
      const changed = told.names ?? listChanged(beforeState, known);
      return {
        beforeState,
        afterState: this.invoker.restarts ? withRestart(afterState) : afterState,
        changedProperties: pretest ? orVerdict(changed) : changed,
      };
    });
  }

  /** Nothing here calls `Set`, but for one whose own parameter makes it a what-if. */
  async preview(): Promise<SetResult> {
    const { result, expected, isUnread } = await this.#test();
    const { actualState: beforeState, inDesiredState, differingProperties } = result;
    if (inDesiredState) return { beforeState, afterState: beforeState, changedProperties: null };
    this.#warnOfRemoval(expected);
    const { set, whatIf } = this.resource.operations;
    const native = set === 'static-what-if' ? await this.invoker.invoke('Set', 'static-preview') : null;
    const { reading, names } = this.#readSetAnswer(native);
    if (reading) {
      const changedProperties = orVerdict(names ?? listChanged(beforeState, reading.state));
      return { beforeState, afterState: reading.state, changedProperties };
    }
    const afterState = predictState(this.resource, expected, beforeState, differingProperties);
    const said = whatIf ? readPreview(await this.invoker.invoke('WhatIf', 'instance')) : null;
    const stated = this.#applyPreview(afterState, said);
    const foreseen = listChanged(beforeState, afterState).filter(
      (name) => (isUnread && isExistence(name)) || stated.includes(name),
    );
    const changed = [...new Set([...differingProperties, ...foreseen])];
    const removing = isAbsent(afterState) ? changed.filter(isExistence) : [];
    return { beforeState, afterState, changedProperties: orVerdict(removing.length > 0 ? removing : changed) };
  }

  delete(): Promise<DeleteResult> {
    const remove = (): Promise<Json> =>
      this.invoker.invoke('Delete', styleOf(this.resource.operations.delete ?? 'instance'));
    return makeChange(this.invoker.context, 'delete', remove, () =>
      this.invoker.restarts ? { restarts: requireRestart() } : {},
    );
  }

  /** Every instance, or with `filtered` those that the class's own overload picks. */
  async export(filtered: boolean): Promise<JsonObject[]> {
    const { export: plain, filteredExport } = this.resource.operations;
    let style: CallStyle = plain === 'static' ? 'static-bare' : 'instance';
    if (filteredExport && (filtered || !plain)) style = `${filteredExport.call}-with-${filteredExport.takes}`;
    const states: JsonObject[] = [];
    await this.invoker.export(style, (each) => {
      if (each !== null) states.push(this.#toReading('Export', each).state);
    });
    return states;
  }

  /** A class that has no `Get` tells nothing of its state. */
  async #read(): Promise<Reading> {
    const { get } = this.resource.operations;
    return this.#toReading('Get', get ? await this.invoker.invoke('Get', styleOf(get)) : new Map());
  }

  /** PowerShell DSC applies without a Get, so many throw for what does not exist. */
  #readForReport(): Promise<Reading | undefined> {
    return this.#read().catch((error: unknown) => excuseGet(this.invoker.context, error));
  }

  /** All that is known of a state that cannot be read. */
  #listKeys(): JsonObject {
    const keys = [...this.input.properties].filter(([name]) => findProperty(this.resource, name)?.key);
    return this.#toReading('Get', new Map(keys)).state;
  }

  /** The object that a class's methods work on, with what its constructor and its defaults have computed. */
  async #construct(): Promise<JsonObject | undefined> {
    try {
      return this.#toReading('new', await this.invoker.invoke('new', 'new')).state;
    } catch (error) {
      if (!canDoWithout(this.invoker.context, error)) throw error;
      return undefined;
    }
  }

  #expect(): Promise<Expectation> {
    return readExpectation(this.resource, this.input.properties, () => this.#construct());
  }

  #warnOfRemoval({ omitted }: Expectation): void {
    for (const [name, value] of omitted) {
      if (meansAbsent(name, value)) caution(this.invoker.context, describeRemoval(this.found, name, value));
    }
  }

  async #test(): Promise<Tested> {
    const { resource } = this;
    const { properties: given } = this.input;
    const { passes, reading, names } = await this.#judge();
    const expected = passes === false ? await this.#expect() : { given, omitted: new Map() };
    const actualState =
      reading?.state ?? (passes ? predictState(resource, expected, this.#listKeys()) : this.#listKeys());
    const differingProperties = passes ? [] : (names ?? (reading ? explainDrift(resource, expected, reading) : []));
    const inDesiredState = passes ?? differingProperties.length === 0;
    const result = { desiredState: given, actualState, inDesiredState, differingProperties };
    return { result, expected, isUnread: !reading };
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

  /** Without a `Test` there is no verdict, and the state decides. */
  async #judge(): Promise<Told & { readonly passes?: boolean }> {
    const { test, get } = this.resource.operations;
    if (!test) return { reading: await this.#read() };
    // Only a static `Test` may give the state itself. For any other, `Get` goes in the same exchange.
    const reads: Step[] = get && test === 'instance' ? [['Get', styleOf(get)]] : [];
    const answers: Json[] = [];
    let reading: Reading | undefined;
    try {
      await this.invoker.invokeAll([['Test', styleOf(test)], ...reads], (answer) => answers.push(answer));
      if (answers[1] !== undefined && typeof answers[0] === 'boolean') reading = this.#toReading('Get', answers[1]);
    } catch (error) {
      if (answers.length === 0) throw error;
      excuseGet(this.invoker.context, error);
    }
    const [answer] = answers;
    const [passes, state, names] = test === 'static' && Array.isArray(answer) ? answer : [answer];
    if (typeof passes !== 'boolean') throw this.#misshapen('Test', 'true or false', passes);
    if (reads.length === 0) reading = state ? this.#toReading('Test', state) : await this.#readForReport();
    return { passes, reading, names: this.#toNames(names) };
  }

  #readSetAnswer(answer: Json): Told {
    const [state, names] = Array.isArray(answer) ? answer : [answer];
    return { reading: state ? this.#toReading('Set', state) : undefined, names: this.#toNames(names) };
  }

  #toNames(names: Json | undefined): string[] | undefined {
    if (!Array.isArray(names)) return undefined;
    return names
      .filter((name) => typeof name === 'string')
      .map((name) => findProperty(this.resource, name)?.name ?? name);
  }

  #toReading(method: MethodName, answer: Json): Reading {
    const { context } = this.invoker;
    if (answer === null) warnOfSilence(context, this.invoker.describe(method));
    const returned = answer ?? new Map<string, Json>();
    if (!isObject(returned)) throw this.#misshapen(method, 'an instance or a hashtable', returned);
    const state = readState(this.resource, returned);
    // A function may give a password as plain text, which only the model marks as a secret.
    context.secrets.collect(state);
    (this.#secretProperties ??= new SecretProperties(context.secrets, this.input.properties)).note(state);
    const unreported = [...state.keys()].filter(
      (name) => !returned.has(name) && readMember(returned, name.toLowerCase()) === undefined,
    );
    // The engine takes these only with a value.
    for (const name of ['_metadata', '_restartRequired', '_inDesiredState'])
      if (state.get(name) === null) state.delete(name);
    return { state, unreported: new Set(unreported) };
  }

  #misshapen(method: MethodName, expected: string, returned: Json | undefined): DscError {
    const detail = `it must return ${expected}, but returned ${describeKind(returned)}.`;
    return failure(`${this.invoker.describe(method)} failed`, detail, { range: this.resource.position });
  }
}
