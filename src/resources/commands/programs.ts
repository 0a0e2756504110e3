import type { Context } from '../../base/context';
import { DscError, errorAt, type Diagnostic } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import { securityContextOf } from '../../base/system/privilege';
import { remember } from '../discovery/attempts';
import type { MethodCommand, ResourceManifest, SchemaSource } from '../manifests/model';
import { needsDelete } from '../operations/apply';
import type { Answer } from '../operations/sequences';
import type { CheckOptions, Input, ResourceEntry } from '../resource';
import { validateInput, validateState } from '../validation/validate';
import { checkVariables, describeInvocation } from './input';
import { invoke } from './invoke';
import { Output } from './output';
import { UnstartedError } from '../operations/changes';

interface RunOptions {
  readonly whatIf?: boolean;
  readonly ignoresStdout?: boolean;
}

/** The programs of a manifest, run for one target: the manifest's own type, or one that it adapts. */
export class Programs {
  readonly #schemas = new Map<SchemaSource, Promise<Json>>();

  constructor(
    private readonly manifest: ResourceManifest,
    private readonly target: ResourceEntry,
  ) {}

  async run(context: Context, command: MethodCommand, input: Input, options: RunOptions = {}): Promise<Output> {
    const { type } = this.target;
    const denial = this.#checkPrivilege(context, command);
    if (denial) throw new UnstartedError([denial]);
    const invocation = describeInvocation(command, this.target, input, options.whatIf);
    const stdout = await invoke(context, this.manifest, command, {
      ignoresStdout: options.ignoresStdout,
      ...invocation,
    });
    return new Output(stdout, `the ${command.name} of '${type}'`);
  }

  async state(context: Context, command: MethodCommand, input: Input): Promise<Json> {
    const output = await this.run(context, command, input);
    return this.#accept(context, command, output, output.value());
  }

  async states(context: Context, command: MethodCommand, input: Input): Promise<Json[]> {
    const output = await this.run(context, command, input);
    const states = output.values();
    for (const state of states) await this.#accept(context, command, output, state);
    return states;
  }

  async answer(context: Context, command: MethodCommand, input: Input, whatIf = false): Promise<Answer | undefined> {
    const returns = this.manifest.entry.kind === 'importer' && command.name === 'test' ? 'state' : command.returns;
    const output = await this.run(context, command, input, { whatIf, ignoresStdout: !returns });
    const answer = returns && output.answer(returns);
    if (!answer) return undefined;
    const state = await this.#accept(context, command, output, answer.state);
    // Nobody redacts the names of properties, but a program may put any text in its list.
    const isProperty = (name: string): boolean => [input, state].some((each) => isObject(each) && each.has(name));
    return { state, names: answer.names?.map((name) => (isProperty(name) ? name : context.secrets.redactText(name))) };
  }

  async schema(context: Context): Promise<Json | undefined> {
    return this.target.schema ?? (this.manifest.schema && this.#fetch(context, this.manifest.schema));
  }

  async check(context: Context, input: Input, { operation, unknown, willRun }: CheckOptions): Promise<Diagnostic[]> {
    const { type } = this.target;
    const { validate } = this.manifest;
    const forExport = operation === 'export' ? this.manifest.export?.schema : undefined;
    const isRouted = operation === 'set' && this.manifest.delete && needsDelete(this.target, input);
    const command = this.manifest[isRouted ? 'delete' : operation];
    const denial = willRun && command && !unknown?.has('_exist') && this.#checkPrivilege(context, command);
    if (denial) return [denial];
    const unfit = command?.input === 'env' && input !== undefined ? checkVariables(type, input) : [];
    if (unfit.length > 0) return unfit;
    if (validate && !forExport) {
      const objection = unknown?.size ? undefined : (await this.run(context, validate, input)).objection();
      if (objection === undefined) return [];
      return [errorAt(`Invalid input for '${type}'`, context.secrets.redactText(objection), { path: [] })];
    }
    const schema = await (forExport ? this.#fetch(context, forExport) : this.schema(context));
    return schema === undefined ? [this.#unverifiable()] : validateInput(type, schema, input, unknown);
  }

  #checkPrivilege(
    context: Context,
    { name, requireSecurityContext: required = 'current' }: MethodCommand,
  ): Diagnostic | undefined {
    if (required === 'current' || required === securityContextOf(context)) return undefined;
    const remedy = required === 'elevated' ? 'as root or an administrator' : 'as an ordinary user';
    return errorAt(
      `The ${name} of '${this.target.type}' requires the ${required} security context`,
      `run it ${remedy}.`,
    );
  }

  #unverifiable(): Diagnostic {
    return errorAt(
      `Cannot check '${this.target.type}'`,
      `${this.manifest.file} has neither a schema nor a validate method.`,
    );
  }

  #fetch(context: Context, source: SchemaSource): Promise<Json> {
    return remember(this.#schemas, source, async () =>
      'embedded' in source ? source.embedded : (await this.run(context, source.command, undefined)).value(),
    );
  }

  /** Only a plain resource answers for its states, and under an adapter only in a test. */
  async #accept(context: Context, command: MethodCommand, output: Output, state: Json): Promise<Json> {
    context.secrets.collect(state);
    const isTest = command.name === 'test' && command.returns === 'state';
    if ((isTest ? this.target : this.manifest.entry).kind !== 'resource') return state;
    const faults = await this.#findFaults(context, state);
    if (faults.length === 0) return state;
    throw output.refuse(context.secrets.redactText(`its state fails the resource's own checks: ${faults.join(' ')}`));
  }

  async #findFaults(context: Context, state: Json): Promise<string[]> {
    const { validate } = this.manifest;
    if (validate) return [(await this.run(context, validate, state)).objection() ?? []].flat();
    const schema = await this.schema(context);
    if (schema === undefined) throw new DscError([this.#unverifiable()]);
    return validateState(this.target.type, schema, state);
  }
}
