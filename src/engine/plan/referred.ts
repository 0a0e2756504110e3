import { isObject, type Json } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import { isExpression } from '../../expressions/syntax';
import { findMentions } from '../bind/evaluate';
import { omit } from '../state/canonical';
import { findTarget, pointOf, type Step } from '../state/steps';

function listExpressions(value: Json): string[] {
  if (typeof value === 'string') return isExpression(value) ? [value] : [];
  return Array.isArray(value) || isObject(value) ? [...value.values()].flatMap(listExpressions) : [];
}

export interface Referred {
  readonly steps: readonly Step[];
  /** False where only the run can tell a target. */
  readonly isComplete: boolean;
}

/** The instances that a step names in `reference()` and `stateChanged()`. Its members have lists of their own. */
export async function listReferred(step: Step): Promise<Referred> {
  const { level, instance, inner } = step;
  const { name, condition = null, properties = null } = instance;
  const point = pointOf(step, true, level.run.faults);
  const steps: Step[] = [];
  let isComplete = true;
  for (const text of listExpressions([name, condition, inner ? omit(properties, 'resources') : properties])) {
    for (const { args } of await findMentions(point, text, ['reference', 'stateChanged'])) {
      const id = unwrapSecure(args[0] ?? null);
      const found = typeof id === 'string' ? findTarget(level, step, id) : undefined;
      if (found && 'steps' in found) steps.push(...found.steps);
      else if (!found || found.mayAppear) isComplete = false;
    }
  }
  return { steps, isComplete };
}
