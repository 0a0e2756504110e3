import { type Context, warnOfInstance } from '../../base/context';
import type { Operation } from '../../base/context/settings';
import { DscError, errorAt, failure, isError, warningAt, type Diagnostic } from '../../base/diagnostics';
import { describeKind, isObject, jsonEquals, memberOf, type Json } from '../../base/json';
import { isSecure, SECURE_MARK, unwrapSecure } from '../../base/secrets';
import type { CheckOptions, Input, Resource, ResourceEntry, SetOptions } from '../resource';
import {
  predictSet,
  type DeleteResult,
  type GetResult,
  type GroupResult,
  type SetReport,
  type TestResult,
} from '../results';
import { isGroupResult, readGroupGet, toGroupTest } from '../results/groups';
import { diff } from './diff';
import { filterExport, readFilters, warnOfEmptyExport } from './export-filter';
import type { Effect } from '../results';
import { SecretProperties } from '../results/secret-properties';
import { excuseGet, makeChange } from './changes';

export type Method<Result> = (context: Context, input: Input) => Result | Promise<Result>;

/** What a test or a set says. Without one, the state is read with `get`. */
export interface Answer {
  readonly state: Json;
  /** The properties that differ or have changed. Without them, the states are compared. */
  readonly names?: readonly string[] | null;
  readonly effect?: Effect;
}

/** The single steps that a resource offers. `SequencedResource` puts them together into operations. */
export interface Methods {
  readonly get?: Method<Json>;
  /** A boolean `_inDesiredState` in the state gives the verdict. */
  readonly test?: Method<Answer | undefined>;
  readonly set?: Method<Answer | undefined>;
  /** What `set` would answer. It changes nothing. */
  readonly whatIf?: Method<Answer | undefined>;
  readonly delete?: Method<unknown>;
  /** Gives `{}` or `{_metadata: {whatIf}}`, and changes nothing. */
  readonly deleteWhatIf?: Method<Json>;
  readonly export?: Method<Json[]>;
  /** The JSON Schema of an instance, where there is one. */
  readonly schema: (context: Context) => Promise<Json | undefined>;
  readonly check: (context: Context, input: Input, options: CheckOptions) => Diagnostic[] | Promise<Diagnostic[]>;
  /** `set` leaves an instance alone that is in its desired state, so no test need come first. */
  readonly implementsPretest?: boolean;
  /** False where `export` takes no input, so that the engine filters what it gives. */
  readonly supportsFiltering?: boolean;
}

const SILENT_SET: Effect = { kind: 'runs', message: 'Its set named no change.' };
const BLIND_SET: Effect = { kind: 'runs', message: 'It has neither a get nor a test, so its set always runs.' };

/** The order of steps in each operation, which is the same for a program and for a function of ours. */
export class SequencedResource implements Resource {
  constructor(
    readonly entry: ResourceEntry,
    private readonly methods: Methods,
  ) {}

  async schema(context: Context): Promise<Json> {
    const schema = await this.methods.schema(context);
    if (schema === undefined) throw failure(`'${this.entry.type}' has no schema`, 'its manifest gives none.');
    return schema;
  }

  async check(context: Context, input: Input, options: CheckOptions): Promise<Diagnostic[]> {
    context.secrets.collect(input);
    const { operation } = options;
    if (operation === 'export' && this.methods.supportsFiltering === false) return [];
    if (input !== undefined) return this.methods.check(context, input, options);
    if (operation === 'get' || operation === 'export') return [];
    const detail = `'${this.entry.type}' needs properties to ${operation}. For none at all, give {}.`;
    return [errorAt('Missing input', detail, { path: [] })];
  }

  async get(context: Context, input: Input): Promise<GetResult | GroupResult> {
    await this.#begin(context, input, 'get');
    const actualState = await this.#read(context, input);
    return isGroupResult(actualState) ? readGroupGet(actualState) : { actualState };
  }

  async test(context: Context, input: Input): Promise<TestResult | GroupResult> {
    await this.#begin(context, input, 'test');
    const result = await this.#compare(context, input);
    return this.entry.kind === 'importer' && isGroupResult(result.actualState) ? result.actualState : result;
  }

  async set(context: Context, input: Input, { whatIf, pretest }: SetOptions): Promise<SetReport> {
    if (whatIf) return this.#preview(context, input);
    const set = this.#require('set');
    await this.#begin(context, input, 'set');
    const { implementsPretest } = this.methods;
    const tested = pretest && !implementsPretest && this.#canCompare ? await this.#compare(context, input) : undefined;
    if (tested?.inDesiredState) {
      return { beforeState: tested.desiredState, afterState: tested.actualState, changedProperties: null };
    }
    const before = (await this.#readForReport(context, input)) ?? tested?.actualState;
    const report = await makeChange(
      context,
      'set',
      () => set(context, input),
      (answer) => this.#report(context, input, before, answer),
    );
    // Only a set that tests by itself says, by naming no change, that it made none.
    const isSilent = !implementsPretest && report.changedProperties?.length === 0;
    return isSilent ? { ...report, effect: report.effect ?? SILENT_SET } : report;
  }

  async delete(context: Context, input: Input, { whatIf }: Pick<SetOptions, 'whatIf'>): Promise<DeleteResult> {
    const remove = this.#require('delete');
    await this.#begin(context, input, 'delete');
    if (!whatIf) {
      return makeChange(
        context,
        'delete',
        () => remove(context, input),
        () => ({}),
      );
    }
    if (this.methods.deleteWhatIf) return { whatIf: await this.methods.deleteWhatIf(context, input) };
    if (this.methods.test) return { test: await this.#compare(context, input) };
    // The delete runs whatever the get says.
    return {
      test:
        this.methods.get && (await this.#compare(context, input).catch((error: unknown) => excuseGet(context, error))),
    };
  }

  async export(context: Context, input: Input): Promise<Json[]> {
    if (!this.methods.export && this.methods.get) {
      const result = await this.get(context, input);
      return Array.isArray(result) ? result : [result.actualState];
    }
    const list = this.#require('export');
    await this.#begin(context, input, 'export');
    if (input === undefined || this.methods.supportsFiltering !== false) {
      const states = await list(context, input);
      if (states.length === 0 && isObject(input) && input.size > 0) warnOfEmptyExport(context, this.entry.type);
      return states;
    }
    const filters = readFilters(input);
    context.tracer.info(`'${this.entry.type}' cannot filter its export, so the engine filters the instances`);
    const all = await list(context, undefined);
    const kept = filterExport(all, filters);
    if (kept.length === 0 && all.length > 0) warnOfEmptyExport(context, this.entry.type, all.length);
    return kept;
  }

  get #canCompare(): boolean {
    return this.methods.get !== undefined || this.methods.test !== undefined;
  }

  #require<Name extends Operation>(name: Name): NonNullable<Methods[Name]> {
    const method = this.methods[name];
    if (method) return method;
    const { type, capabilities } = this.entry;
    throw failure(`'${type}' does not support ${name}`, `it supports ${capabilities.join(', ') || 'no operation'}.`);
  }

  async #begin(context: Context, input: Input, operation: Operation): Promise<void> {
    context.tracer.debug(`Starting ${operation} of '${this.entry.type}'`);
    const faults = (await this.check(context, input, { operation })).filter(isError);
    if (faults.length > 0) throw new DscError(faults);
  }

  async #read(context: Context, input: Input): Promise<Json> {
    const state = await this.#require('get')(context, input);
    new SecretProperties(context.secrets, input).note(state);
    return state;
  }

  async #readForReport(context: Context, input: Input): Promise<Json | undefined> {
    return this.methods.get && this.#read(context, input).catch((error: unknown) => excuseGet(context, error));
  }

  async #compare(context: Context, input: Input): Promise<TestResult> {
    const desiredState = input ?? null;
    const answer = await this.methods.test?.(context, input);
    const actualState = answer ? answer.state : await this.#read(context, input);
    if (['group', 'importer'].includes(this.entry.kind) && answer && isGroupResult(actualState)) {
      return toGroupTest(desiredState, actualState);
    }
    const schema = this.methods.test ? undefined : await this.methods.schema(context);
    const differingProperties = answer?.names ?? diff(desiredState, actualState, schema);
    const verdict = answer && this.#verdictOf(answer);
    const inDesiredState = verdict ?? differingProperties.length === 0;
    if (inDesiredState && verdict === undefined && !answer?.names) this.#warnOfSecrets(context, input, actualState);
    return { desiredState, actualState, inDesiredState, differingProperties };
  }

  /** A comparison passes over secrets, since a state may hold a hash or a mask in their place. */
  #warnOfSecrets(context: Context, input: Input, actualState: Json): void {
    for (const [name, wanted] of isObject(input) ? input : []) {
      const found = unwrapSecure(memberOf(actualState, name) ?? null);
      if (!isSecure(wanted) || found === null || found === SECURE_MARK) continue;
      if (jsonEquals(found, unwrapSecure(wanted))) continue;
      const detail = `'${this.entry.type}' reports another value for '${name}', but only its own test could tell whether that is drift. A set of a document leaves it as it is.`;
      warnOfInstance(context, warningAt('A secret is not compared', detail));
    }
  }

  #verdictOf({ state }: Answer): boolean | undefined {
    const verdict = isObject(state) ? state.get('_inDesiredState') : undefined;
    if (verdict === undefined || typeof verdict === 'boolean') return verdict;
    const detail = `_inDesiredState must be true or false, not ${describeKind(verdict)}.`;
    throw failure(`Invalid output from the test of '${this.entry.type}'`, detail);
  }

  /** Where the state after a set cannot be read, the one that was asked for stands for it. */
  async #report(context: Context, input: Input, before: Json | undefined, answer?: Answer): Promise<SetReport> {
    const beforeState =
      before === undefined ? new Map() : this.entry.kind === 'adapter' ? renameResult(before) : before;
    const afterState = answer ? answer.state : ((await this.#readForReport(context, input)) ?? input ?? null);
    const changedProperties = answer?.names === undefined ? diff(afterState, beforeState) : answer.names;
    return { beforeState, afterState, changedProperties, effect: answer?.effect };
  }

  /** Nothing that is called from here can reach `set`. */
  async #preview(context: Context, input: Input): Promise<SetReport> {
    const { whatIf, implementsPretest, test } = this.methods;
    if (!whatIf) this.#require('set');
    await this.#begin(context, input, 'set');
    if (whatIf) {
      const before = await this.#readForReport(context, input);
      return this.#report(context, input, before, await whatIf(context, input));
    }
    if (!this.#canCompare) return this.#report(context, input, undefined, { state: input ?? null, effect: BLIND_SET });
    const tested = await this.#compare(context, input);
    if (tested.inDesiredState && implementsPretest && !test) {
      context.tracer.warn(
        `'${this.entry.type}' has neither a what-if nor a test, and its set always runs: it may change what this preview does not show.`,
      );
    }
    return predictSet(tested);
  }
}

/** An adapter's state before a set is shown in the shape of its input. */
function renameResult(state: Json): Json {
  if (!isObject(state) || state.has('resources')) return state;
  return new Map([...state].map(([key, value]) => [key === 'result' ? 'resources' : key, value]));
}
