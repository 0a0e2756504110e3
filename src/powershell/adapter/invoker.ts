import os from 'node:os';
import { type Context, warnOfInstance } from '../../base/context';
import { DscError, errorAt, warningAt } from '../../base/diagnostics';
import { isObject, type Json, type JsonLike, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import { addressOf } from '../modules/entry';
import type { FoundResource, ModuleModel } from '../modules/model';
import { explainByEdition } from '../modules/windows-powershell';
import type { Answer, BreakPoint, CallStyle, MethodName } from '../session/protocol';
import { startTimeLimit, type TimeLimit } from '../session/pwsh-process';
import type { Credential } from '../session/run-as/account';
import type { Session } from '../session/session';
import { CallError, CallTimeout } from '../session/streams';
import { TimeLimitError } from '../../base/process/timers';
import { caution, describeUndeclared } from './cautions';

/** The `_restartRequired` that `$global:DSCMachineStatus = 1` stands for. */
export const requireRestart = (): Json => [new Map([['system', os.hostname()]])];

export const withRestart = (state: JsonObject): JsonObject =>
  state.get('_restartRequired') ? state : new Map(state).set('_restartRequired', requireRestart());

/** Parses what user code gave, and notes the secrets in it. */
export function readOutput(context: Context, { output }: Answer): Json[] {
  const results = parseJson(output);
  if (output.includes('"secure')) context.secrets.collect(results);
  return Array.isArray(results) ? results : [];
}

/** The error of a failed call, named with `what`: "Get() of Files/Text". `explain` may know the cause. */
export function nameFailure(what: string, error: unknown, explain?: (reason: string) => string | undefined): unknown {
  if (!(error instanceof CallError)) return error;
  const detail = [error.reason, explain?.(error.reason)].filter(Boolean).join('\n');
  const diagnostic = errorAt(`${what} failed`, detail, { range: error.range });
  return error instanceof CallTimeout ? new TimeLimitError([diagnostic]) : new DscError([diagnostic]);
}

/** The last of what a test gave, as under PowerShell DSC. One that contradicts itself is warned of. */
export function pickVerdict(context: Context, what: string, results: readonly Json[]): Json | undefined {
  const last = results.at(-1);
  if (typeof last === 'boolean' && results.includes(!last)) {
    const detail = `it gave both true and false, and the last counts, which is ${last}. A statement in it has stray output.`;
    warnOfInstance(context, warningAt(`${what} gave several verdicts`, detail));
  }
  return last;
}

export function warnOfSilence(context: Context, what: string): void {
  warnOfInstance(context, warningAt(`${what} returned nothing`, 'its state is not known.'));
}

const confirmed = new WeakSet<ModuleModel>();

/** An earlier instance may have changed a locked module. Once it is loaded, its files no longer count. */
export function confirmLocked({ lock }: Context, { module }: FoundResource): void {
  if (!lock || confirmed.has(module)) return;
  lock.confirm(module.path);
  confirmed.add(module);
}

export type Step = readonly [method: MethodName, style: CallStyle];

const isChange = ([method, style]: Step): boolean =>
  method === 'Delete' || (method === 'Set' && style !== 'static-preview');

/** The calls of one operation on one instance. Each is made on a new object, since a method may change its own. */
export class Invoker {
  /** A call so far has asked for a restart. */
  restarts = false;
  readonly #timeLimit: TimeLimit | undefined;
  #hasChanged = false;

  constructor(
    readonly context: Context,
    private readonly session: Session,
    private readonly found: FoundResource,
    private readonly input: ReadonlyMap<string, JsonLike>,
    private readonly options: { readonly breakIn?: BreakPoint; readonly runAs?: Credential },
  ) {
    this.#timeLimit = startTimeLimit(context.settings.timeoutSeconds);
  }

  /** "Get of Files/Text", for a message. */
  describe(method: MethodName): string {
    const { module, resource } = this.found;
    const name = resource.implementation === 'functions' ? `${method}-TargetResource` : `${method}()`;
    return `${name} of ${module.name}/${resource.name}`;
  }

  async invoke(...step: Step): Promise<Json> {
    let result: Json = null;
    await this.invokeAll([step], (each) => (result = each));
    return result;
  }

  /** Calls methods one after another in one exchange, as far as the first that fails. `onResult` hears of each. */
  async invokeAll(steps: readonly Step[], onResult: (result: Json) => unknown): Promise<void> {
    const waiting = steps.map(([method]) => method);
    try {
      await this.#call(steps, (answer) => onResult(this.#readAnswer(waiting.shift(), answer)));
    } catch (error) {
      throw this.#nameFailure(waiting[0] ?? 'Get', error);
    }
  }

  /** Calls `Export`. `onState` gets its first results while pwsh still writes the later ones. */
  async export(style: CallStyle, onState: (state: Json) => void): Promise<void> {
    try {
      await this.#call([['Export', style]], (answer) => this.#readResults(answer).forEach(onState));
    } catch (error) {
      throw this.#nameFailure('Export', error);
    }
  }

  #nameFailure(method: MethodName, error: unknown): unknown {
    const { module } = this.found;
    const { runAs } = this.options;
    const explain = (reason: string): string | undefined =>
      runAs && /no valid module file|Access to the path/.test(reason) && reason.includes(module.path)
        ? `${runAs.userName} may not be able to read it. Install the module where all users can.`
        : explainByEdition(module, reason);
    return nameFailure(this.describe(method), error, explain);
  }

  async #call(steps: readonly Step[], onPart: (answer: Answer) => void): Promise<void> {
    const { context, found, input: properties } = this;
    const { breakIn = null, runAs } = this.options;
    confirmLocked(context, found);
    const isClass = found.resource.implementation === 'class';
    const calls = steps.map(([method, style]) => ({ method, style: isClass ? style : ('function' as const) }));
    const followsSet = this.#hasChanged;
    this.#hasChanged ||= steps.some(isChange);
    const request = {
      kind: 'callResource',
      ...addressOf(found),
      properties,
      steps: calls,
      followsSet,
      breakIn,
    } as const;
    const names = steps.map(([method]) => this.describe(method));
    const changes = names[steps.findIndex(isChange)];
    context.tracer.debug(`Calling ${names.join(' and ')}`);
    const options = { loads: found.module.files, changes, onPart, runAs, timeLimit: this.#timeLimit };
    onPart(await this.session.call(context, request, options));
  }

  #readResults(answer: Answer): Json[] {
    this.restarts ||= answer.restart;
    return readOutput(this.context, answer);
  }

  #readAnswer(method: MethodName | undefined, answer: Answer): Json {
    const { context, found, input } = this;
    const results = this.#readResults(answer);
    if (found.resource.implementation === 'class') return results[0] ?? null;
    if (method === 'Test' || method === 'Set') {
      const isGiven = (name: string): boolean => (input.get(name) ?? null) !== null;
      for (const warning of describeUndeclared(found, method, answer.parameters, isGiven)) caution(context, warning);
    }
    // A function gives all that its statements left on the pipeline, and its answer last.
    if (method === 'Test') return pickVerdict(context, this.describe(method), results) ?? null;
    return method === 'Set' ? null : (results.findLast(isObject) ?? results.at(-1) ?? null);
  }
}
