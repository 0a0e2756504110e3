import type { Document } from '../document/model';
import { Values } from '../state/bindings';
import type { EvalPoint } from '../state/steps';
import { evaluateAt } from './evaluate';
import { bindParameters, type Supplied } from './parameters';
import { createScope } from './scope';

async function bindVariables(point: EvalPoint, { variables, place }: Document): Promise<void> {
  const values = point.level.bindings.variables;
  for (const [name, written] of variables) {
    const value = typeof written === 'string' ? await evaluateAt(point, written, place.at('variables', name)) : written;
    if (value === undefined) values.setUnknown(name);
    else values.set(name, value);
  }
}

async function bindFunctions(point: EvalPoint, document: Document): Promise<void> {
  if (document.functions.length === 0) return;
  const { level, faults } = point;
  const { checkUserFunction } = await import('../../expressions');
  const functions = new Map(level.bindings.functions);
  const defined = new Set<string>();
  for (const each of document.functions) {
    const { name, place } = each;
    if (defined.has(name)) faults.error(place, 'Duplicate function', `${name}() is defined twice.`, { key: true });
    defined.add(name);
    functions.set(name, each);
    // A faulty function does no harm until it is called.
    for (const fault of checkUserFunction(each, createScope(point))) {
      faults.tentative().addFailure(place.at('output', 'value'), fault, { offset: fault.offset });
    }
  }
  level.bindings = { ...level.bindings, functions };
}

/** Binds the parameters, variables and functions of a level's document, in that order, over those that it inherits. */
export async function bind(point: EvalPoint, supplied: Supplied): Promise<void> {
  const { level } = point;
  const { document, bindings: outer } = level;
  if (!document) return;
  const parameters = document.parameters.size > 0 ? new Values(outer.parameters) : outer.parameters;
  const variables = document.variables.size > 0 ? new Values(outer.variables) : outer.variables;
  level.bindings = { ...outer, parameters, variables };
  await bindParameters(point, document.parameters, supplied, parameters);
  await bindVariables(point, document);
  await bindFunctions(point, document);
  level.isProvisional ||= !parameters.isComplete || !variables.isComplete;
}
