import type { Context } from '../base/context';
import { failure, type Diagnostic, type DscError } from '../base/diagnostics';
import { isObject, type Json } from '../base/json';
import { checkContainer, runContainer, type ContainerCall } from '../engine';
import type { Catalog } from '../resources/catalog';
import type { CheckOptions, Input, Resource, ResourceEntry, SetOptions } from '../resources/resource';
import type { DeleteResult, GetResult, GroupResult, SetResult, TestResult } from '../resources/results';

/** A group, an assertion or an include. In a document the engine runs its members itself, and calls none of this. */
export class ContainerResource implements Resource {
  constructor(
    readonly entry: ResourceEntry,
    readonly container: NonNullable<Resource['container']>,
    private readonly getCatalog: () => Catalog,
  ) {}

  schema(): Promise<Json> {
    const schema = isObject(this.entry.manifest) ? this.entry.manifest.get('schema') : undefined;
    return Promise.resolve((isObject(schema) ? schema.get('embedded') : undefined) ?? null);
  }

  check(context: Context, input: Input, { operation }: CheckOptions): Promise<Diagnostic[]> {
    if (operation === 'delete') return Promise.resolve([...this.#refuse(operation).diagnostics]);
    return checkContainer(this.#call(context, input), { operation });
  }

  async get(context: Context, input: Input): Promise<GetResult | GroupResult> {
    const { presenter, outcome } = await runContainer(this.#call(context, input), { operation: 'get' });
    return presenter.get(outcome);
  }

  async test(context: Context, input: Input): Promise<TestResult | GroupResult> {
    const { presenter, outcome } = await runContainer(this.#call(context, input), { operation: 'test' });
    return presenter.test(outcome);
  }

  async set(context: Context, input: Input, { whatIf }: SetOptions): Promise<SetResult | GroupResult> {
    const { presenter, outcome } = await runContainer(this.#call(context, input), { operation: 'set', whatIf });
    return presenter.set(outcome);
  }

  delete(): Promise<DeleteResult> {
    return Promise.reject(this.#refuse('delete'));
  }

  export(): Promise<Json[]> {
    return Promise.reject(this.#refuse('export'));
  }

  #call(context: Context, input: Input): ContainerCall {
    return { context, catalog: this.getCatalog(), resource: this, input };
  }

  #refuse(operation: string): DscError {
    return failure(`'${this.entry.type}' does not support ${operation}`, 'it supports get, test and set.');
  }
}
