import type { Context } from '../../base/context';
import { failure, type Diagnostic } from '../../base/diagnostics';
import { isObject, toObject, type Json, type JsonObject } from '../../base/json';
import { diff } from '../operations/diff';
import type { Input, Resource, ResourceEntry, SetOptions } from '../resource';
import {
  stateOf,
  type DeleteResult,
  type GetResult,
  type GroupResult,
  type SetResult,
  type TestResult,
} from '../results';
import { ChangeError } from '../operations/changes';

/** An adapted type that is named directly. Its `full` or `sequence` adapter gets a list that holds the one instance. */
export class WrappedResource implements Resource {
  constructor(
    readonly entry: ResourceEntry,
    private readonly wrapper: Resource,
    private readonly inputKind: 'full' | 'sequence',
  ) {}

  schema(): Promise<Json> {
    const { type, schema } = this.entry;
    if (schema !== null) return Promise.resolve(schema);
    return Promise.reject(failure(`'${type}' has no schema`, `its adapter '${this.wrapper.entry.type}' lists none.`));
  }

  /** The adapter checks the whole list when it runs. */
  check(): Promise<Diagnostic[]> {
    return Promise.resolve([]);
  }

  async get(context: Context, input: Input): Promise<GetResult> {
    return { actualState: this.#unwrap(stateOf(await this.wrapper.get(context, this.#wrap(input))), 'result') };
  }

  async test(context: Context, input: Input): Promise<TestResult> {
    const result = this.#single(await this.wrapper.test(context, this.#wrap(input)));
    const [desiredState, actualState] = [input ?? null, this.#unwrap(result.actualState, 'result')];
    const differingProperties = diff(desiredState, actualState);
    return { desiredState, actualState, inDesiredState: result.inDesiredState, differingProperties };
  }

  async set(context: Context, input: Input, { whatIf }: Pick<SetOptions, 'whatIf'>): Promise<SetResult> {
    const result = this.#single(await this.wrapper.set(context, this.#wrap(input), { whatIf, pretest: true }));
    try {
      return this.#unwrapSet(result, whatIf);
    } catch (error) {
      throw whatIf || !result.changedProperties ? error : new ChangeError(error, 'set', 'ran');
    }
  }

  #unwrapSet(result: SetResult, whatIf: boolean): SetResult {
    // Where a test stood in for the set, one state is the input and the other the test's, so either key may hold it.
    const beforeState = this.#unwrap(result.beforeState, 'resources', 'result');
    const afterState = this.#unwrap(result.afterState, 'result', 'resources');
    const changes = whatIf ? diff(afterState, beforeState) : diff(beforeState, afterState);
    if (whatIf && changes.length === 0 && result.changedProperties?.length) changes.push('_inDesiredState');
    return {
      beforeState,
      afterState,
      changedProperties: result.changedProperties && changes.length > 0 ? changes : null,
    };
  }

  /** Such an adapter has no delete of its own. The input itself must say that the instance is to go. */
  async delete(context: Context, input: Input, { whatIf }: Pick<SetOptions, 'whatIf'>): Promise<DeleteResult> {
    if (!isObject(input) || input.get('_exist') !== false) {
      context.tracer.warn(
        `'${this.wrapper.entry.type}' has no delete, so '${this.entry.type}' is set to the input, which does not say _exist: false.`,
      );
    }
    if (whatIf) return { test: await this.test(context, input) };
    await this.wrapper.set(context, this.#wrap(input), { whatIf, pretest: true });
    return {};
  }

  async export(context: Context, input: Input): Promise<Json[]> {
    return (await this.wrapper.export(context, this.#wrap(input))).flatMap((state) => this.#itemsOf(state, ['result']));
  }

  #wrap(properties: Input): JsonObject {
    const { type } = this.entry;
    return toObject({
      resources: [{ name: type, type, properties }],
      metadata: this.inputKind === 'full' ? { 'Microsoft.DSC': { context: 'configuration' } } : undefined,
    });
  }

  #refuse(detail: string): Error {
    return failure(`Invalid output from the adapter '${this.wrapper.entry.type}' for '${this.entry.type}'`, detail);
  }

  #single<Result extends TestResult | SetResult>(result: Result | GroupResult): Result {
    if (Array.isArray(result)) throw this.#refuse('it must print one object, not the results of a group.');
    return result;
  }

  #itemsOf(state: Json, keys: readonly string[]): Json[] {
    const items = keys.map((key) => (isObject(state) ? state.get(key) : undefined)).find((each) => Array.isArray(each));
    if (!items) throw this.#refuse("it must print an object with an array under 'result'.");
    return items;
  }

  #unwrap(state: Json, ...keys: string[]): Json {
    const [first] = this.#itemsOf(state, keys);
    const properties = isObject(first) ? first.get('properties') : undefined;
    if (properties === undefined) throw this.#refuse("the first item of 'result' must have 'properties'.");
    return properties;
  }
}
