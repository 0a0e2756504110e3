import os from 'node:os';
import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { isObject, type Json, type JsonLike, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import { addressOf } from '../modules/entry';
import type { FoundResource } from '../modules/model';
import type { Answer, BreakPoint, CallStyle, MethodName } from '../session/protocol';
import { startTimeLimit, type TimeLimit } from '../session/pwsh-process';
import type { Session } from '../session/session';
import { CallError } from '../session/streams';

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

/** The error of a failed call, named with `what`: "Get() of Files/Text". */
export const nameFailure = (what: string, error: unknown): unknown =>
  error instanceof CallError ? failure(`${what} failed`, error.reason, { range: error.range }) : error;

export type Step = readonly [method: MethodName, style: CallStyle];

const isChange = ([method, style]: Step): boolean =>
  method === 'Delete' || (method === 'Set' && style !== 'static-preview');

/** The calls of one operation on one instance. Each is made on a new object, since a method may change its own. */
export class Invoker {
  /** A call so far has asked for a restart. */
  restarts = false;
  readonly #timeLimit: TimeLimit | undefined;

  constructor(
    readonly context: Context,
    private readonly session: Session,
    private readonly found: FoundResource,
    private readonly input: JsonLike,
    private readonly breakIn?: BreakPoint,
  ) {
    this.#timeLimit = startTimeLimit(context.settings.timeoutSeconds);
  }

  /** "Get of Files/Text", for a message. */
  describe(method: MethodName): string {
    const { module, resource } = this.found;
    const name = resource.implementation === 'functions' ? `${method}-TargetResource` : `${method}()`;
    return `${name} of ${module.name}/${resource.name}`;
  }

  async invoke(method: MethodName, style: CallStyle): Promise<Json> {
    return (await this.invokeAll([method, style]))[0] ?? null;
  }

  /** Calls methods one after another in one exchange, as far as the first that fails. */
  async invokeAll(...steps: Step[]): Promise<Json[]> {
    const answers: Answer[] = [];
    try {
      await this.#call(steps, (answer) => answers.push(answer));
      return steps.map(([method], index) => this.#readAnswer(method, answers[index]));
    } catch (error) {
      const names = steps.map(([method]) => this.describe(method));
      throw nameFailure(names[answers.length] ?? names.join(' or '), error);
    }
  }

  /** Calls `Export`. `onState` gets its first results while pwsh still writes the later ones. */
  async export(style: CallStyle, onState: (state: Json) => void): Promise<void> {
    try {
      await this.#call([['Export', style]], (answer) => this.#readResults(answer).forEach(onState));
    } catch (error) {
      throw nameFailure(this.describe('Export'), error);
    }
  }

  async #call(steps: readonly Step[], onPart: (answer: Answer) => void): Promise<void> {
    const { context, found, input: properties, breakIn = null } = this;
    const isClass = found.resource.implementation === 'class';
    const calls = steps.map(([method, style]) => ({ method, style: isClass ? style : ('function' as const) }));
    const request = { kind: 'callResource', ...addressOf(found), properties, steps: calls, breakIn } as const;
    const names = steps.map(([method]) => this.describe(method));
    const changes = names[steps.findIndex(isChange)];
    context.tracer.debug(`Calling ${names.join(' and ')}`);
    const options = { loads: found.module.files, changes, onPart, timeLimit: this.#timeLimit };
    onPart(await this.session.call(context, request, options));
  }

  #readResults(answer: Answer): Json[] {
    this.restarts ||= answer.restart;
    return readOutput(this.context, answer);
  }

  #readAnswer(method: MethodName, answer: Answer | undefined): Json {
    const results = answer ? this.#readResults(answer) : [];
    if (this.found.resource.implementation === 'class') return results[0] ?? null;
    // A function gives all that its statements left on the pipeline, and its answer last.
    if (method === 'Set') return null;
    return (method === 'Get' ? results.findLast(isObject) : undefined) ?? results.at(-1) ?? null;
  }
}
