import os from 'node:os';
import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { isObject, type Json, type JsonLike, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import type { FoundResource } from '../modules/model';
import type { Session, TimeLimit } from '../session/session-types';
import { CallError } from '../session/streams';

export type MethodName = 'Get' | 'Test' | 'Set' | 'Delete' | 'WhatIf' | 'Export';

/** How invoke-method.ps1 calls a method, and what it passes. */
export type CallStyle =
  | 'instance'
  | 'instance-with-instance'
  | 'instance-with-hashtable'
  | 'static-bare'
  | 'static-with-instance'
  | 'static-with-hashtable'
  | 'static-preview'
  | 'static-apply';

/** Stop in PowerShell's debugger at this line, when this method is called. */
export interface BreakPoint {
  readonly method: MethodName;
  readonly file: string;
  readonly line: number;
}

export const startTimeLimit = ({ settings }: Context): TimeLimit | undefined =>
  settings.timeoutSeconds === undefined ? undefined : { seconds: settings.timeoutSeconds, spentMs: 0 };

/** The `_restartRequired` that `$global:DSCMachineStatus = 1` stands for. */
export const requireRestart = (): Json => [new Map([['system', os.hostname()]])];

export const withRestart = (state: JsonObject): JsonObject =>
  state.get('_restartRequired') ? state : new Map(state).set('_restartRequired', requireRestart());

/** Parses a reply, and notes the secrets in it. */
export function readReply(context: Context, text: string): Json {
  if (text === '') throw new CallError('it ran `break` or `continue` outside a loop, and so gave no result.');
  const reply = parseJson(text);
  if (text.includes('"secure')) context.secrets.collect(reply);
  return reply;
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
    this.#timeLimit = startTimeLimit(context);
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
    const replies: string[] = [];
    try {
      await this.#call(steps, (text) => replies.push(text));
      return steps.map(([method], index) => this.#readAnswer(method, replies[index] ?? ''));
    } catch (error) {
      const names = steps.map(([method]) => this.describe(method));
      throw nameFailure(names[replies.filter(Boolean).length] ?? names.join(' or '), error);
    }
  }

  /** Calls `Export`. `onState` gets its first results while pwsh still writes the later ones. */
  async export(style: CallStyle, onState: (state: Json) => void): Promise<void> {
    try {
      await this.#call([['Export', style]], (text) => this.#readResults(text).forEach(onState));
    } catch (error) {
      throw nameFailure(this.describe('Export'), error);
    }
  }

  async #call(steps: readonly Step[], onPart: (text: string) => void): Promise<void> {
    const { context, found } = this;
    const { module, resource } = found;
    const payload = [module.path, resource.position.file, resource.name, this.input, ...steps.map(this.#writeStep)];
    const names = steps.map(([method]) => this.describe(method));
    const changes = names[steps.findIndex(isChange)];
    const call = { script: 'invoke-method', payload, loads: module.files, changes, onPart, timeLimit: this.#timeLimit };
    context.tracer.debug(`Calling ${names.join(' and ')}`);
    onPart(await this.session.call(context, call));
  }

  readonly #writeStep = ([method, style]: Step): string => {
    const stop = this.breakIn?.method === method ? [this.breakIn.file, this.breakIn.line] : [];
    return [method, this.found.resource.implementation === 'functions' ? 'function' : style, ...stop].join('\0');
  };

  #readResults(reply: string): Json[] {
    const [results, restarts] = readReply(this.context, reply) as [Json[], boolean];
    this.restarts ||= restarts;
    return results;
  }

  #readAnswer(method: MethodName, reply: string): Json {
    const results = this.#readResults(reply);
    if (this.found.resource.implementation === 'class') return results[0] ?? null;
    // A function gives all that its statements left on the pipeline, and its answer last.
    if (method === 'Set') return null;
    return (method === 'Get' ? results.findLast(isObject) : undefined) ?? results.at(-1) ?? null;
  }
}
