import { diagnosticsOf, DscError, errorAt, formatDiagnostic, isRecoverable } from '../../base/diagnostics';
import { redactDiagnostic, type Faults } from '../faults';
import { isPassed } from '../state/outcome';
import { describeStep, listRestarts, nameOf, pointOf, type Level, type Step, type Run } from '../state/steps';
import type { Message } from '../types';
import type { Effect } from '../../resources/results';

export const canGoOn = ({ context }: Run, error: unknown): error is DscError =>
  isRecoverable(error) && !context.signal.aborted;

export const describeFailure = ({ diagnostics }: DscError): string =>
  diagnostics.map((diagnostic) => formatDiagnostic({ ...diagnostic, range: undefined })).join('\n');

/** Traces a failure that the run goes on after, and gives it for the result. Any other is thrown on. */
export function tolerate(run: Run, error: unknown, subject: Pick<Message, 'name' | 'type'>): Message {
  if (!canGoOn(run, error) || !run.purpose.continueOnError || run.isAborted) throw error;
  for (const diagnostic of error.diagnostics) run.context.tracer.report(diagnostic);
  return { ...subject, message: describeFailure(error), level: 'error' };
}

export function recordFailure(step: Step, error: unknown): void {
  step.status = 'failed';
  step.message = tolerate(step.level.run, error, { name: nameOf(step), type: step.instance.type });
}

export function recordSkip(step: Step, failed: Step): void {
  const { run } = step.level;
  const message = `Instance ${describeStep(step)} is left out, since it depends on ${describeStep(failed)}, which did not finish.`;
  step.status = 'failed';
  run.context.tracer.warn(message);
  step.message = { name: nameOf(step), type: step.instance.type, message, level: 'warning' };
}

/** Reports each instance of a level that failed its test. */
export function checkAssertions({ steps }: Level, faults: Faults): void {
  for (const step of steps) {
    const { outcome, instance } = step;
    if (!outcome || isPassed(outcome)) continue;
    const differing = outcome.body.kind === 'answer' ? (outcome.body.differences ?? []) : [];
    const detail = `it is not in its desired state${differing.length > 0 ? `, and differs in ${differing.join(', ')}` : ''}.`;
    pointOf(step, false, faults).faults.error(instance.place, 'Assertion failed', detail);
  }
}

export function noteChange(step: Step, what: string): void {
  step.change = what;
  step.level.run.changeCount++;
}

export function describeChange(changed: readonly string[], effect?: Effect): string {
  const named = changed.filter((name) => name !== '_inDesiredState').join(', ');
  return effect ? 'its set ran' : named || 'its set ran, and named no change';
}

/** The failures of steps that ran side by side, as one. */
export function joinFailures(errors: readonly unknown[]): unknown {
  const ours = errors.filter((error) => error instanceof DscError);
  if (errors.length === 1 || ours.length < errors.length)
    return errors.find((error) => !(error instanceof DscError)) ?? errors[0];
  // Each step that an interruption finds waiting says the same.
  const said = new Map(ours.flatMap(({ diagnostics }) => diagnostics).map((each) => [formatDiagnostic(each), each]));
  return new DscError([...said.values()], (ours.find(({ kind }) => kind === 'interrupted') ?? ours[0])?.kind);
}

/** The failure that ended a set, with what had been changed by then. */
export function addChanges(run: Run, error: unknown): unknown {
  const { context, purpose, finished } = run;
  if (purpose.operation !== 'set' || purpose.whatIf) return error;
  const changes = finished.flatMap((step) =>
    step.change === undefined ? [] : `${describeStep(step)}: ${step.change}`,
  );
  if (!(error instanceof DscError) && changes.length === 0) return error;
  const restart = listRestarts(run).length > 0 ? ', and a restart is required' : '';
  const told =
    changes.length > 0
      ? errorAt(`The run ended early${restart}`, `these instances had already changed:\n  ${changes.join('\n  ')}`)
      : errorAt('The run ended early', 'no earlier instance had changed anything.');
  const diagnostics = [...diagnosticsOf(error), told].map((each) => redactDiagnostic(context.secrets, each));
  return new DscError(diagnostics, error instanceof DscError ? error.kind : undefined);
}
