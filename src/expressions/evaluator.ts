import { interrupted } from '../base/diagnostics';
import { isObject, type Json } from '../base/json';
import { LIMITS } from '../base/json/limits';
import { isSecure, unwrapAll, wrapSecure, type Secrets } from '../base/secrets';
import { access, describeValue, isSecureText, rewrap } from './access';
import { checkArgument, placeFault, readLambda, resolveCall, type Lambda } from './calls';
import type { FunctionDefinition, Invocation } from './definition';
import { CallFault, ExpressionError, fail, NotYetKnown } from './errors';
import { parseExpression } from './parser';
import { enterFunction, hasType, type DataType, type Scope, type UserFunction } from './scope';
import { checkSize, measure } from './size';
import { isExpression, unescapeLiteral, type Call, type Node } from './syntax';

const CHARACTERS_PER_STEP = 256;
const LONGEST_TURN_MS = 50;

interface Frame {
  /** The expression that the nodes come from. */
  readonly text: string;
  readonly scope: Scope;
  readonly bindings: ReadonlyMap<string, Json>;
  /** Lambdas within lambdas. One that is kept in a variable can call itself. */
  readonly depth: number;
}

type KeptLambda = Lambda & Pick<Frame, 'text'>;

// A variable may hold a lambda, so lambdas last as long as the run, which its secrets stand for.
const lambdasByRun = new WeakMap<Secrets, Map<string, KeptLambda>>();

/** Whatever is made from a secret is a secret. */
function noteDerived(secrets: Secrets, args: Json[], result: Json): void {
  if (result === null || typeof result === 'boolean' || secrets.redact(args) === args) return;
  secrets.addAll(result);
}

const fitsType = (value: Json, type: DataType): boolean =>
  hasType(value, type) || (type === 'string' && isSecureText(value));

/** A value of a user function's secure type becomes a secret, whatever it was. */
function secure(value: Json, type: DataType, secrets: Secrets): Json {
  if (type !== 'secureString' && type !== 'secureObject') return value;
  secrets.addAll(value);
  return typeof value === 'string' || (isObject(value) && !isSecure(value)) ? wrapSecure(value) : value;
}

/** Runs code that is written elsewhere. An offset in its text would mislead, so a fault becomes the caller's. */
async function runElsewhere(what: string, work: () => Promise<Json>): Promise<Json> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    return fail(error.detail, undefined, error.summary.includes(what) ? error.summary : `${error.summary} in ${what}`);
  }
}

class Evaluation {
  #steps = 0;
  #turnStart = Date.now();

  constructor(private readonly isPreview: boolean) {}

  async evaluateText(text: string, scope: Scope): Promise<Json> {
    return isExpression(text) ? this.evaluateNode(parseExpression(text), text, scope) : unescapeLiteral(text);
  }

  evaluateNode(node: Node, text: string, scope: Scope): Promise<Json> {
    return this.#evaluate(node, { text, scope, bindings: new Map(), depth: 0 });
  }

  async #evaluate(node: Node, frame: Frame): Promise<Json> {
    if (node.kind === 'literal') return node.value;
    let value: Json;
    try {
      this.#spend(1);
      const callee = resolveCall(node, frame.scope);
      value = await ('body' in callee ? this.#callBuiltIn(callee, node, frame) : this.#callOwn(callee, node, frame));
    } catch (error) {
      throw placeFault(error, node);
    }
    for (const accessor of node.accessors) {
      const key = await this.#evaluate(accessor, frame);
      try {
        value = access(value, key, frame.scope.context.secrets);
      } catch (error) {
        throw error instanceof CallFault ? new ExpressionError('Invalid access', error.detail, accessor.offset) : error;
      }
    }
    return value;
  }

  #spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps > LIMITS.expressionSteps) {
      fail(`the expression takes more than the limit of ${LIMITS.expressionSteps} steps.`);
    }
  }

  #weigh(value: Json): Json {
    const { size, depth } = measure(value, (members) => this.#spend(members));
    checkSize(size);
    if (depth > LIMITS.nesting) fail(`its value would be nested deeper than the limit of ${LIMITS.nesting} levels.`);
    return value;
  }

  async #callBuiltIn(definition: FunctionDefinition, call: Call, frame: Frame): Promise<Json> {
    const { scope, bindings } = frame;
    if (this.isPreview && definition.isLate?.(scope)) throw new NotYetKnown();
    const invocation: Invocation = {
      scope,
      bindings,
      keepLambda: () => this.#keepLambda(call, frame),
      applyLambda: (name, item, index) => this.#applyLambda(name, [item, index], frame),
    };
    const thunks = call.args.map(
      (node, index) => async () => checkArgument(definition, index, await this.#evaluate(node, frame)),
    );
    const { body, passesOn } = definition;
    if (body.lazy) return body.run(thunks, invocation);
    const args: Json[] = [];
    for (const thunk of thunks) args.push(await thunk());
    // A function may pick from a wrapper that nothing has looked at before.
    scope.context.secrets.collect(args.filter(isSecure));
    if (typeof passesOn === 'function' ? passesOn(args) : passesOn)
      return this.#weigh(await body.run(args, invocation));
    const { secrets } = scope.context;
    const opened = args.map(unwrapAll);
    const takesSecure = opened.some((value, index) => value !== args[index]);
    if (takesSecure) secrets.collect(args);
    const result = this.#weigh(await body.run(opened, invocation));
    if (typeof result === 'string') this.#spend(result.length / CHARACTERS_PER_STEP);
    if (definition.isMeasure) return result;
    noteDerived(secrets, args, result);
    return takesSecure ? rewrap(result) : result;
  }

  async #callOwn({ parameters, output }: UserFunction, call: Call, frame: Frame): Promise<Json> {
    const { secrets } = frame.scope.context;
    const args: Json[] = [];
    for (const node of call.args) args.push(await this.#evaluate(node, frame));
    const bound = parameters.map(({ name, type }, index): [string, Json] => {
      const value = args[index] ?? null;
      if (!fitsType(value, type)) fail(`'${name}' must be of the type ${type}, not ${describeValue(value)}.`, index);
      return [name, secure(value, type, secrets)];
    });
    const inner = enterFunction(frame.scope, new Map(bound));
    const result = await runElsewhere(`the body of ${call.name}()`, () => this.evaluateText(output.value, inner));
    if (!fitsType(result, output.type))
      fail(`its output must be of the type ${output.type}, not ${describeValue(result)}.`);
    return secure(result, output.type, secrets);
  }

  #keepLambda(call: Call, { text, scope }: Frame): string {
    const lambdas = lambdasByRun.get(scope.context.secrets) ?? new Map<string, KeptLambda>();
    lambdasByRun.set(scope.context.secrets, lambdas);
    const name = `__lambda_${lambdas.size}`;
    lambdas.set(name, { ...readLambda(call), text });
    return name;
  }

  /** Promises alone never let the process hear of Ctrl-C, however long a loop takes. */
  async #giveWay(signal: AbortSignal): Promise<void> {
    if (Date.now() - this.#turnStart > LONGEST_TURN_MS) {
      await new Promise((resolve) => setImmediate(resolve));
      this.#turnStart = Date.now();
    }
    if (signal.aborted) throw interrupted();
  }

  async #applyLambda(name: string, values: readonly Json[], frame: Frame): Promise<Json> {
    const lambda = lambdasByRun.get(frame.scope.context.secrets)?.get(name);
    if (!lambda) fail('argument 2 must be a lambda, not a string.', 1);
    if (lambda.names.length > values.length) fail('its lambda takes an item and its index, and no more.', 1);
    if (frame.depth >= LIMITS.nesting) fail(`lambdas are nested deeper than the limit of ${LIMITS.nesting} levels.`);
    await this.#giveWay(frame.scope.context.signal);
    const bindings = new Map(frame.bindings);
    lambda.names.forEach((each, index) => bindings.set(each, values[index] ?? null));
    const inner = { text: lambda.text, scope: frame.scope, bindings, depth: frame.depth + 1 };
    const run = (): Promise<Json> => this.#evaluate(lambda.body, inner);
    return lambda.text === frame.text ? run() : runElsewhere('a stored lambda', run);
  }
}

/** The value of any string of a document: an expression's result, or the text itself. Fails with `ExpressionError`. */
export function evaluate(text: string, scope: Scope): Promise<Json> {
  return new Evaluation(false).evaluateText(text, scope);
}

/** Calls one function on values that need no evaluating. */
export function callFunction(name: string, values: readonly Json[], scope: Scope): Promise<Json> {
  const args = values.map((value): Node => ({ kind: 'literal', offset: 0, value }));
  return new Evaluation(false).evaluateNode({ kind: 'call', offset: 0, name, args, accessors: [] }, '', scope);
}

function leaveUnknown(error: unknown): undefined {
  if (!(error instanceof NotYetKnown)) throw error;
}

/** Like `evaluate`, but it starts no program, and gives `undefined` where only the run can tell the value. */
export const preview = (text: string, scope: Scope): Promise<Json | undefined> =>
  new Evaluation(true).evaluateText(text, scope).catch(leaveUnknown);

/** The same for one part of the expression `text`. */
export const previewNode = (node: Node, text: string, scope: Scope): Promise<Json | undefined> =>
  new Evaluation(true).evaluateNode(node, text, scope).catch(leaveUnknown);
