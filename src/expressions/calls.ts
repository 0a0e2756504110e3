// What the evaluator and the static check both ask of a call.
import { isRecoverable } from '../base/diagnostics';
import type { Json } from '../base/json';
import { unwrapSecure } from '../base/secrets';
import { didYouMean } from '../base/text/match';
import { describeValue } from './access';
import { arityOf, type FunctionDefinition } from './definition';
import { CallFault, ESCAPE_HINT, ExpressionError, fail } from './errors';
import { FUNCTIONS } from './functions';
import { listChoices } from './kinds';
import type { Scope, UserFunction } from './scope';
import { literalTextOf, type Call, type Node } from './syntax';

function checkCount(call: Call, least: number, most: number, usage: string): void {
  const count = call.args.length;
  if (count >= least && count <= most) return;
  const wanted = least === most ? least : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  const noun = least === 1 && (most === 1 || most === Infinity) ? 'argument' : 'arguments';
  fail(`it takes ${wanted} ${noun}, not ${count}. Call it as ${call.name}(${usage}).`);
}

/** The built-in function or the document's own that a call names, once the call is seen to fit it. */
export function resolveCall(call: Call, scope: Scope): FunctionDefinition | UserFunction {
  const builtIn = FUNCTIONS.get(call.name);
  if (builtIn) {
    const { least, most } = arityOf(builtIn);
    checkCount(call, least, most, builtIn.usage);
    builtIn.check?.(scope, literalTextOf(call.args[0]));
    return builtIn;
  }
  const own = scope.functions?.get(call.name);
  if (own) {
    const count = own.parameters.length;
    checkCount(call, count, count, own.parameters.map(({ name }) => name).join(', '));
    return own;
  }
  const advice =
    scope.within === 'userFunction' && call.name.includes('.')
      ? ' One user function cannot call another.'
      : didYouMean(call.name, [...FUNCTIONS.keys(), ...(scope.functions?.keys() ?? [])]) || ` ${ESCAPE_HINT}`;
  return fail(`there is no function '${call.name}'.${advice}`, undefined, 'Unknown function');
}

/** A secure value counts as what it holds, but for a function that never opens one. */
export function checkArgument(definition: FunctionDefinition, index: number, value: Json): Json {
  const { takes, rest } = definition;
  const kind = takes[index] ?? rest;
  if (!kind || kind.holds(value) || (definition.passesOn !== true && kind.holds(unwrapSecure(value)))) return value;
  return fail(`argument ${index + 1} must be ${listChoices(kind.words)}, not ${describeValue(value)}.`, index);
}

export interface Lambda {
  readonly names: readonly string[];
  readonly body: Node;
}

/** The parts of a call to `lambda`. */
export function readLambda({ args }: Call): Lambda {
  const body = args.at(-1);
  if (body?.kind !== 'call') fail('its last argument must be a call.', args.length - 1);
  const names = args.slice(0, -1).map((node, index) => literalTextOf(node) ?? fail('a name must be in quotes.', index));
  return { names, body };
}

/** Gives the fault of a function the place of its call. Any other error comes back as it is. */
export function placeFault(error: unknown, call: Call): unknown {
  if (error instanceof CallFault) {
    const { offset } = call.args[error.argument ?? -1] ?? call;
    return new ExpressionError(error.summary ?? `Cannot evaluate ${call.name}()`, error.detail, offset);
  }
  if (error instanceof ExpressionError || !isRecoverable(error)) return error;
  const [first, ...more] = error.diagnostics;
  if (first?.detail === undefined || more.length > 0) {
    return new ExpressionError(`Cannot evaluate ${call.name}()`, error.message, call.offset);
  }
  return new ExpressionError(first.summary, first.detail, call.offset);
}
