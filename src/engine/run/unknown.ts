// A what-if changes nothing, so an instance may fail there for want of what an earlier one is planned to make.
import { warningAt } from '../../base/diagnostics';
import { UNKNOWN_CHANGE } from '../../resources/results';
import { mayChange } from '../state/outcome';
import { describeStep, nameOf, type Step } from '../state/steps';
import { canGoOn, describeFailure } from './failures';

/** The nearest instance that is planned to change, of those that a step or its holders depend on or refer to. */
function findPlannedChange(step: Step): Step | undefined {
  const met = new Set<Step>();
  const meetNeeds = (seeker: Step | undefined): void => {
    for (; seeker; seeker = seeker.level.owner)
      for (const each of [...seeker.needs, ...(seeker.referred ?? [])]) met.add(each);
  };
  meetNeeds(step);
  for (const each of met) {
    if (each.level.operation === 'set' && each.outcome && mayChange(each.outcome)) return each;
    meetNeeds(each);
  }
  return undefined;
}

/** Gives a step that failed in a what-if the outcome "unknown", if a planned change may mend that, and tells whether. */
export function leaveUnknown(step: Step, error: unknown): boolean {
  const { level, instance } = step;
  const { run } = level;
  if (!run.purpose.whatIf || level.operation !== 'set' || !canGoOn(run, error)) return false;
  const cause = findPlannedChange(step);
  if (!cause) return false;
  const subject = `Instance ${describeStep(step)}`;
  const reason = describeFailure(error).replaceAll(`${subject}: `, '');
  const message = `It needs ${describeStep(cause)} to be applied first. As things are: ${reason}`;
  run.context.tracer.report(
    warningAt(`${subject} is unknown until applied`, `it needs ${describeStep(cause)} to be applied first.`),
  );
  // Its properties are not shown, since no resource may have told which of them are secret.
  const states = { state: new Map(), counterpart: new Map(), found: new Map() };
  const body = { ...states, inDesiredState: false, differences: [UNKNOWN_CHANGE], showsSecrets: false };
  step.status = 'done';
  step.outcome = {
    ...{ instance, name: nameOf(step), resource: step.resource, duration: 'PT0S' },
    body: { kind: 'answer', ...body, isNested: level.holder === 'adapter' },
    effect: { kind: 'unknown', message },
  };
  return true;
}
