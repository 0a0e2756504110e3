// Whether the changes of a set took. It is asked at the end, since a later instance may complete a change, or undo it.
import { allPass } from '../../resources/results/groups';
import { hasChanged, type Outcome } from '../state/outcome';
import { describeStep, nameOf, type Step, type Run } from '../state/steps';
import type { Drift } from '../types';
import { canGoOn, describeFailure } from './failures';
import { contextOf } from './invoke';

const hasActed = (outcome: Outcome): boolean =>
  hasChanged(outcome) || (outcome.effect !== undefined && !outcome.effect.leavesNoState);

async function findDrift(step: Step, outcome: Outcome): Promise<string | undefined> {
  const { called, level } = step;
  if (outcome.effect?.kind === 'failed') return outcome.effect.message;
  if (!called || !hasActed(outcome) || level.run.stoppedBy.includes(step)) return undefined;
  if (!called.resource.entry.capabilities.some((each) => each === 'get' || each === 'test')) return undefined;
  try {
    const result = await called.resource.test(contextOf(step), called.input);
    if (Array.isArray(result) ? allPass(result) : result.inDesiredState) return undefined;
    const names = Array.isArray(result) ? [] : result.differingProperties;
    return `After the set it is still not in its desired state${names.length > 0 ? `, and differs in ${names.join(', ')}` : ''}.`;
  } catch (error) {
    if (!canGoOn(level.run, error)) throw error;
    return `After the set it could not be tested. ${describeFailure(error)}`;
  }
}

/** Tests each changed instance again. Those that fail are reported, and marked in their results. */
export async function recheckChanges({ context, finished }: Run): Promise<Drift[]> {
  const drifts: Drift[] = [];
  for (const step of finished) {
    const { outcome } = step;
    const message = outcome && (await findDrift(step, outcome));
    if (!outcome || message === undefined) continue;
    outcome.effect = { kind: 'failed', message };
    context.tracer.error(`Instance ${describeStep(step)} did not take. ${message}`);
    const hide = (text: string): string => context.secrets.redactText(text);
    drifts.push({ name: hide(nameOf(step)), type: step.instance.type, message: hide(message) });
  }
  return drifts;
}
