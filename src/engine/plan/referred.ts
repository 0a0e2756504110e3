import { isObject, type Json } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import { isExpression } from '../../expressions/syntax';
import { findMentions } from '../bind/evaluate';
import { omit } from '../state/canonical';
import { findTarget, listHolders, pointOf, type Step } from '../state/steps';

function listExpressions(value: Json): string[] {
  if (typeof value === 'string') return isExpression(value) ? [value] : [];
  return Array.isArray(value) || isObject(value) ? [...value.values()].flatMap(listExpressions) : [];
}

export interface Referred {
  readonly steps: readonly Step[];
  /** False where only the run can tell a target. */
  readonly isComplete: boolean;
}

/** A holder's members have expressions of their own. */
function listOwnExpressions({ instance, inner }: Step): string[] {
  const { name, condition = null, properties = null } = instance;
  return listExpressions([name, condition, inner ? omit(properties, 'resources') : properties]);
}

const ASKS_OF_RUN = /\b(reference|stateChanged|restartRequired)\s*\(/;

/** Whether a step asks about other instances in a way that `listReferred` cannot follow. */
export function asksOfAny(step: Step): boolean {
  const { instance, inner } = step;
  // What its members are may itself rest on an answer.
  if (inner?.isProvisional && listExpressions(instance.properties ?? null).some((text) => ASKS_OF_RUN.test(text)))
    return true;
  const asking = listOwnExpressions(step).filter((text) => ASKS_OF_RUN.test(text));
  if (asking.length === 0) return false;
  // An instance whose name is not known yet may turn out to be the target.
  const isOpen = [step, ...listHolders(step)].some(({ level }) => level.targets.isOpen);
  return isOpen || asking.some((text) => text.includes('restartRequired'));
}

/** The instances that a step names in `reference()` and `stateChanged()`. */
export async function listReferred(step: Step): Promise<Referred> {
  const { level } = step;
  const point = pointOf(step, true, level.run.faults);
  const steps: Step[] = [];
  let isComplete = true;
  for (const text of listOwnExpressions(step)) {
    for (const { args } of await findMentions(point, text, ['reference', 'stateChanged'])) {
      const id = unwrapSecure(args[0] ?? null);
      const found = typeof id === 'string' ? findTarget(level, step, id) : undefined;
      if (found && 'steps' in found) steps.push(...found.steps);
      else if (!found || found.mayAppear) isComplete = false;
    }
  }
  return { steps, isComplete };
}
