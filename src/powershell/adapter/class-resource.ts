import type { Context } from '../../base/context';
import type { Operation } from '../../base/context/settings';
import { DscError, errorAt, isError, warningAt, type Diagnostic } from '../../base/diagnostics';
import type { Json, JsonObject } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { Secrets } from '../../base/secrets';
import { filterExport, warnOfEmptyExport } from '../../resources/operations/export-filter';
import type { CheckOptions, Input, Resource, ResourceEntry, SetOptions } from '../../resources/resource';
import type { DeleteResult, GetResult, SetResult, TestResult } from '../../resources/results';
import { findProperty, type FoundResource } from '../modules/model';
import { buildSchema } from '../schema';
import type { BreakPoint } from '../session/protocol';
import type { Session } from '../session/session';
import { warnOfEncoding } from './encoding';
import { readInstanceInput, readModulePath, type InstanceInput } from './instance-input';
import { Invoker } from './invoker';
import { InstanceOperations } from './operations';
import { checkMaySwitch } from './run-as';
import { propertiesToWire } from './values/to-wire';
import type { ModuleIndex } from '../modules';
import { caution, listCautions } from './cautions';
import { excuseGet } from '../../resources/operations/changes';

export interface ClassOptions {
  readonly session: Session;
  readonly modules: ModuleIndex;
  /** The `psmodulepath` under which the class was found. */
  readonly modulePath?: { readonly given: string; applyTo(context: Context): Context };
  readonly breakIn?: BreakPoint;
}

/** A class-based or function-based resource. No code of its module runs before its input has been checked. */
export class ClassResource implements Resource {
  readonly takesMetadata: boolean;

  constructor(
    readonly entry: ResourceEntry,
    private readonly found: FoundResource,
    private readonly options: ClassOptions,
  ) {
    this.takesMetadata = findProperty(found.resource, '_metadata') !== undefined;
  }

  schema(): Promise<Json> {
    return Promise.resolve(buildSchema(this.found.resource));
  }

  prepare(context: Context): void {
    this.options.session.warm(context);
  }

  async check(context: Context, input: Input, options: CheckOptions): Promise<Diagnostic[]> {
    const { properties, wantsGone, runAsKey, ...read } = this.#read(context.secrets, input, options);
    const diagnostics = [...read.diagnostics, ...(options.willRun ? checkMaySwitch(context, runAsKey) : [])];
    if (options.operation !== 'set') return diagnostics;
    const cautions = wantsGone ? [] : listCautions(this.found, properties, options.unknown);
    for (const each of cautions) context.tracer.isNews(each);
    return [...diagnostics, ...cautions, ...(await this.#checkRequired(context))];
  }

  identify(input: JsonObject): string | undefined {
    const read = this.#read(new Secrets(), input, { operation: 'get' });
    const keys = this.#writeKeys(read);
    // The same key may well mean another thing to another user.
    return keys && keys + (read.runAs?.userName.toLowerCase() ?? '');
  }

  claim(input: JsonObject): string | undefined {
    return this.#writeKeys(this.#read(new Secrets(), input, { operation: 'get' }));
  }

  async get(context: Context, input: Input): Promise<GetResult> {
    return { actualState: await (await this.#begin(context, input, 'get')).operations.get() };
  }

  async test(context: Context, input: Input): Promise<TestResult> {
    return (await this.#begin(context, input, 'test')).operations.test();
  }

  async set(context: Context, input: Input, { whatIf, pretest }: SetOptions): Promise<SetResult> {
    const { operations, read } = await this.#begin(context, input, 'set');
    // `Set()` would make the very thing that was to be removed.
    if (read.wantsGone) throw new DscError([this.#cannotRemove()]);
    for (const warning of await this.#checkRequired(context)) context.tracer.report(warning);
    for (const warning of listCautions(this.found, read.properties)) caution(context, warning);
    return whatIf ? operations.preview() : operations.set(pretest);
  }

  async delete(context: Context, input: Input, { whatIf }: Pick<SetOptions, 'whatIf'>): Promise<DeleteResult> {
    const { operations } = await this.#begin(context, input, 'delete');
    if (whatIf) return { test: await operations.testGone().catch((error: unknown) => excuseGet(context, error)) };
    return operations.delete();
  }

  async export(context: Context, input: Input): Promise<Json[]> {
    const { operations, read } = await this.#begin(context, input, 'export');
    const hasFilter = read.properties.size > 0;
    const filtersHere = this.#filtersHere('export');
    if (hasFilter) context.tracer.debug(`The export is filtered by ${filtersHere ? 'the adapter' : 'the class'}`);
    const states = await operations.export(hasFilter);
    const kept = hasFilter && filtersHere ? filterExport(states, read.properties) : states;
    if (hasFilter && kept.length === 0 && (states.length > 0 || !filtersHere)) {
      warnOfEmptyExport(context, this.entry.type, filtersHere ? states.length : undefined);
    }
    return kept;
  }

  /** They are the module's, so each is given once, however many instances it has. */
  async #checkRequired(context: Context): Promise<Diagnostic[]> {
    const { modules, modulePath } = this.options;
    const missing = await modules.listMissing(modulePath?.applyTo(context) ?? context, this.found.module);
    return missing
      .map(({ message, command, position }) =>
        warningAt('Missing required module', command ? `${message} To get it, run '${command}'.` : message, {
          range: position,
        }),
      )
      .filter((warning) => context.tracer.isNews(warning));
  }

  #writeKeys({ properties }: InstanceInput): string | undefined {
    const keys = this.found.resource.properties
      .filter(({ key }) => key)
      .map(({ name }) => properties.get(name) ?? null);
    return keys.length === 0 || keys.includes(null) ? undefined : stringifyJson(keys).toLowerCase();
  }

  #filtersHere(operation: Operation): boolean {
    return operation === 'export' && !this.found.resource.operations.filteredExport;
  }

  #cannotRemove(): Diagnostic {
    const hint = findProperty(this.found.resource, 'Ensure') ? ' Give Ensure: Absent instead.' : '';
    const detail = `a set of ${this.entry.type} cannot remove an instance, since it has no _exist property.${hint}`;
    return errorAt('Cannot apply _exist: false', detail, { path: ['_exist'] });
  }

  #checkSupport(operation: Operation, { wantsGone }: InstanceInput): Diagnostic[] {
    const { type, capabilities } = this.entry;
    if (operation === 'set' && wantsGone) return capabilities.includes('delete') ? [] : [this.#cannotRemove()];
    // Without `Test()`, the state is compared.
    if (capabilities.includes(operation) || (operation === 'test' && capabilities.includes('get'))) return [];
    const method = operation.charAt(0).toUpperCase() + operation.slice(1);
    const detail = `${type} does not implement ${method}. It supports ${capabilities.join(', ') || 'no operation'}.`;
    return [errorAt('Unsupported operation', detail)];
  }

  #read(secrets: Secrets, input: Input, { operation, unknown }: CheckOptions): InstanceInput {
    const { type } = this.entry;
    const options = { type, secrets, unknown, warns: operation === 'set', isFilter: this.#filtersHere(operation) };
    const read = readInstanceInput(this.found.resource, input, options);
    const diagnostics = [...this.#checkSupport(operation, read), ...read.diagnostics];
    const syntaxError = diagnostics.some(isError) ? this.#findSyntaxError() : undefined;
    return { ...read, diagnostics: syntaxError ? [syntaxError] : diagnostics };
  }

  /** A class that breaks off lacks the members after that place, which is no fault of the input. */
  #findSyntaxError(): Diagnostic | undefined {
    const { module, resource } = this.found;
    const fault = module.problems.find(
      ({ rule, position }) => rule === 'parse-error' && position.file === resource.position.file,
    );
    return fault && errorAt(`The module ${module.name} has a syntax error`, fault.message, { range: fault.position });
  }

  async #begin(
    context: Context,
    input: Input,
    operation: Operation,
  ): Promise<{ operations: InstanceOperations; read: InstanceInput }> {
    const { session, modulePath, breakIn } = this.options;
    const read = this.#read(context.secrets, input, { operation });
    const faults = [...read.diagnostics.filter(isError), ...checkMaySwitch(context, read.runAsKey)];
    if ((readModulePath(input) ?? modulePath?.given) !== modulePath?.given) {
      const detail = 'under the nested adapter it belongs beside `resources`, not among the properties of an item.';
      faults.push(errorAt('Misplaced psmodulepath', detail, { path: [] }));
    }
    if (faults.length > 0) throw new DscError(faults);
    const { resource } = this.found;
    context.tracer.debug(
      `Starting ${operation} of '${this.entry.type}' with the adapter '${this.entry.requireAdapter ?? ''}'`,
    );
    if (operation === 'set') warnOfEncoding(context.tracer, this.found.module);
    const wire = this.#filtersHere(operation) ? new Map() : propertiesToWire(resource, read.properties);
    const caller = modulePath?.applyTo(context) ?? context;
    // A logon that fails is then tried once, and is not taken for a failure of Get or of Set.
    if (read.runAs) await session.describe(caller, read.runAs);
    const invoker = new Invoker(caller, session, this.found, wire, { breakIn, runAs: read.runAs });
    return { read, operations: new InstanceOperations(this.found, read, invoker) };
  }
}
