// The nested adapter as another engine runs it, which hands over the items whole. Our own engine runs them itself.
import type { Context } from '../../base/context';
import type { Operation } from '../../base/context/settings';
import { diagnosticsOf, DscError, errorAt, failure, isError, type Diagnostic } from '../../base/diagnostics';
import { isObject, readMember, type Json, type JsonObject } from '../../base/json';
import { orderByNeeds } from '../../engine/plan/order';
import { formatResourceId } from '../../expressions';
import { checkMisplacedRunAs } from '../../powershell/adapter/run-as';
import { adviseOnGetting } from '../../resources/discovery/advice';
import { type Applied, applySet } from '../../resources/operations/apply';
import { canDoWithout } from '../../resources/operations/changes';
import type { AdaptedQuery, Adapter, Input, Resource } from '../../resources/resource';
import {
  stateOf,
  UNKNOWN_CHANGE,
  type Effect,
  type GetResult,
  type GroupResult,
  type SetResult,
  type TestResult,
} from '../../resources/results';
import {
  combineExports,
  combineGets,
  combineSets,
  combineTests,
  type NestedItem,
} from '../../resources/results/groups';

interface Item {
  readonly name: string;
  readonly type: string;
  readonly given: JsonObject;
  readonly input: Input;
  /** The items that it depends on, once all have been read. */
  needs: readonly Item[];
}

function readItem(given: Json, index: number): Item {
  const type = isObject(given) ? readMember(given, 'type') : undefined;
  if (!isObject(given) || typeof type !== 'string') {
    throw failure('Invalid input', `resources[${index}] must be an object with a type.`);
  }
  const name = readMember(given, 'name');
  if (given.has('copy'))
    throw failure('Invalid input', `resources[${index}] has a copy loop, which only our dsc expands.`);
  return {
    name: typeof name === 'string' ? name : '',
    type,
    given,
    input: readMember(given, 'properties') ?? undefined,
    needs: [],
  };
}

function orderItems(items: readonly Item[]): Item[] {
  const idOf = ({ type, name }: Item): string => formatResourceId(type, name);
  const byId = new Map(items.toReversed().flatMap((item) => [item.name, idOf(item)].map((id) => [id, item] as const)));
  // A dependency outside the adapter is the engine's to see to.
  const needsOf = ({ given }: Item): Item[] =>
    [given.get('dependsOn') ?? []].flat().flatMap((id) => (typeof id === 'string' ? (byId.get(id) ?? []) : []));
  for (const item of items) item.needs = needsOf(item);
  const { order, cycles } = orderByNeeds(items, ({ needs }) => needs);
  const [cycle] = cycles;
  if (cycle) throw failure('Circular dependency', `'${cycle.map(({ name }) => name).join("', '")}' need each other.`);
  return order.filter(({ given }) => (given.get('condition') ?? true) === true);
}

const inItem = ({ name }: Item, diagnostic: Diagnostic): Diagnostic => ({
  ...diagnostic,
  summary: `'${name}': ${diagnostic.summary}`,
});

function toSingle<Result>(result: Result | GroupResult): Result {
  if (Array.isArray(result)) throw failure('Invalid result', 'a nested resource gave the results of a group.');
  return result;
}

/** The items that one depends on, directly or not, the nearest first. */
function listAllNeeds({ needs }: Item): Item[] {
  const all = new Set(needs);
  for (const need of all) for (const each of need.needs) all.add(each);
  return [...all];
}

/** A what-if makes nothing, so an item may fail there for want of what another is planned to make. */
function leaveUnknown({ name, type }: Item, error: DscError): Applied {
  const message = `It needs '${name}' (${type}) to be applied first. As things are: ${error.message}`;
  const result = { beforeState: new Map(), afterState: new Map(), changedProperties: [UNKNOWN_CHANGE] };
  return { result, effect: { kind: 'unknown', message } };
}

export class NestedRun {
  readonly #items: Item[];

  constructor(
    private readonly context: Context,
    private readonly adapter: Adapter,
    private readonly input: JsonObject,
  ) {
    const resources = readMember(input, 'resources');
    if (!Array.isArray(resources)) {
      throw failure(
        'Invalid input',
        "it must have a 'resources' array. For one instance, name its type with --resource.",
      );
    }
    this.#items = orderItems(resources.map(readItem));
  }

  /** The faults of all items. A type that is unknown may yet be installed by an earlier item, unless it comes first. */
  async check(operation: Operation): Promise<Diagnostic[]> {
    const faults = checkMisplacedRunAs(this.input);
    for (const [index, item] of this.#items.entries()) {
      const resource = await this.#find(item);
      const found = await resource?.check(this.context, item.input, { operation });
      faults.push(...(found ?? (index === 0 ? [await this.#notFound(item)] : [])).map((each) => inItem(item, each)));
    }
    return faults;
  }

  async get(): Promise<GetResult> {
    const get = async (resource: Resource, input: Input): Promise<GetResult> => ({
      actualState: stateOf(await resource.get(this.context, input)),
    });
    return combineGets(await this.#runAll('get', get));
  }

  async test(): Promise<TestResult> {
    const results = await this.#runAll('test', async (resource, input) =>
      toSingle(await resource.test(this.context, input)),
    );
    return combineTests(this.input, results);
  }

  async set(whatIf: boolean): Promise<SetResult> {
    const changed: Item[] = [];
    const set = async (
      resource: Resource,
      input: Input,
      item: Item,
    ): Promise<{ result: SetResult; effect?: Effect }> => {
      const applied = await applySet(this.context, resource, input, { whatIf, pretest: true }).catch(
        (error: unknown) => {
          const cause = listAllNeeds(item).find((each) => changed.includes(each));
          if (!whatIf || !cause || !canDoWithout(this.context, error)) throw error;
          return leaveUnknown(cause, error);
        },
      );
      const result = toSingle(applied.result);
      if (result.changedProperties) changed.push(item);
      return { result, effect: applied.effect };
    };
    try {
      const results = await this.#runAll('set', set);
      return combineSets(results.map(({ name, type, result: applied }) => ({ name, type, ...applied })));
    } catch (error) {
      if (whatIf || changed.length === 0) throw error;
      const names = changed.map(({ name, type }) => `'${name}' (${type})`).join(', ');
      throw new DscError([
        ...diagnosticsOf(error),
        errorAt('The run ended early', `these had already changed: ${names}.`),
      ]);
    }
  }

  async export(): Promise<JsonObject> {
    const items = await this.#runAll('export', (resource, input) => resource.export(this.context, input));
    return combineExports(items.flatMap(({ result }) => result));
  }

  #toQuery({ type, given }: Item): AdaptedQuery {
    const version = given.get('requireVersion');
    return { type, version: typeof version === 'string' ? version : undefined, properties: this.input };
  }

  #find(item: Item): Promise<Resource | undefined> {
    return this.adapter.find(this.context, this.#toQuery(item));
  }

  async #notFound(item: Item): Promise<Diagnostic> {
    const cause =
      (await this.adapter.explainMiss?.(this.context, this.#toQuery(item))) ??
      adviseOnGetting(this.context, this.#toQuery(item)).trim();
    const detail = `no module on the module path has it, in a version that fits. ${cause}`;
    return errorAt(`Resource not found: ${item.type}`, detail.trim());
  }

  async #runAll<Result>(
    operation: Operation,
    run: (resource: Resource, input: Input, item: Item) => Promise<Result>,
  ): Promise<NestedItem<Result>[]> {
    const faults = await this.check(operation);
    if (faults.some(isError)) throw new DscError(faults.filter(isError));
    for (const warning of faults) this.context.tracer.report(warning);
    const results: NestedItem<Result>[] = [];
    for (const item of this.#items) {
      try {
        let resource = await this.#find(item);
        if (!resource) {
          this.adapter.refresh();
          resource = await this.#find(item);
        }
        if (!resource) throw new DscError([await this.#notFound(item)]);
        results.push({ name: item.name, type: item.type, result: await run(resource, item.input, item) });
      } catch (error) {
        throw new DscError(diagnosticsOf(error).map((each) => inItem(item, each)));
      }
    }
    return results;
  }
}
