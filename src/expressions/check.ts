import { checkArgument, placeFault, readLambda, resolveCall } from './calls';
import { ExpressionError } from './errors';
import { failOnUnbound } from './functions/lambda';
import { parseExpression } from './parser';
import { enterFunction, type Scope, type UserFunction } from './scope';
import { isExpression, literalTextOf, type Call, type Node } from './syntax';

/** Checks one call apart from those inside it, and gives the lambda variables that they see. */
function checkCall(call: Call, scope: Scope, bound: readonly string[]): readonly string[] {
  const callee = resolveCall(call, scope);
  if (call.name === 'lambda') return [...bound, ...readLambda(call).names];
  call.args.forEach((node, index) => {
    if ('body' in callee && node.kind === 'literal') checkArgument(callee, index, node.value);
  });
  const name = literalTextOf(call.args[0]);
  if (call.name === 'lambdaVariables' && name !== undefined && !bound.includes(name)) failOnUnbound(scope, name, bound);
  return bound;
}

function collectFaults(node: Node, scope: Scope, bound: readonly string[], faults: ExpressionError[]): void {
  if (node.kind === 'literal') return;
  let inner = bound;
  try {
    inner = checkCall(node, scope, bound);
  } catch (error) {
    const fault = placeFault(error, node);
    if (!(fault instanceof ExpressionError)) throw fault;
    faults.push(fault);
    // Its variables are not known, so each use of them would be reported too.
    if (node.name === 'lambda') return;
  }
  for (const argument of node.args) collectFaults(argument, scope, inner, faults);
  for (const accessor of node.accessors) collectFaults(accessor, scope, bound, faults);
}

/**
 * Every fault that shows without evaluating: syntax, unknown functions, the number of arguments, the types of literal
 * ones, and literal names that the scope lacks. Of the scope's parameters and variables it reads only the names.
 */
export function checkExpression(text: string, scope: Scope): ExpressionError[] {
  if (!isExpression(text)) return [];
  const faults: ExpressionError[] = [];
  try {
    collectFaults(parseExpression(text), scope, [], faults);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    faults.push(error);
  }
  return faults;
}

/** The same for the body of a user function. Offsets are within its `output.value`. */
export function checkUserFunction({ parameters, output }: UserFunction, scope: Scope): ExpressionError[] {
  return checkExpression(output.value, enterFunction(scope, new Map(parameters.map(({ name }) => [name, undefined]))));
}
