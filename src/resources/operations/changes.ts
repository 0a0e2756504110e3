// What goes around a change, for every kind of resource: no failure may hide that it began, and no Get may stop it.
import { type Context, warnOfInstance } from '../../base/context';
import { checkInterrupt, diagnosticsOf, DscError, errorAt } from '../../base/diagnostics';
import { TimeLimitError } from '../../base/process/timers';

/** A program was not started, and so has changed nothing. */
export class UnstartedError extends DscError {}

const PROGRESS = {
  began: 'began and did not finish',
  ran: 'ran to its end, but what it changed could not be read',
};

/** A failure during a set or a delete, or after it. */
export class ChangeError extends DscError {
  /** "its set began and did not finish". */
  readonly progress: string;

  constructor(
    override readonly cause: unknown,
    operation: 'set' | 'delete',
    stage: keyof typeof PROGRESS,
  ) {
    const progress = `its ${operation} ${PROGRESS[stage]}`;
    const told = errorAt('A change may have been made', `${progress}.`);
    super([...diagnosticsOf(cause), told], cause instanceof DscError ? cause.kind : undefined);
    this.progress = progress;
  }
}

/** Makes a change, and then its `report` from what it answered. */
export async function makeChange<Answer, Report>(
  context: Context,
  operation: 'set' | 'delete',
  change: () => Answer | Promise<Answer>,
  report: (answer: Answer) => Report | Promise<Report>,
): Promise<Report> {
  checkInterrupt(context);
  context.instance?.beforeChange?.();
  let stage: keyof typeof PROGRESS = 'began';
  try {
    const answer = await change();
    stage = 'ran';
    return await report(answer);
  } catch (error) {
    const isTold = error instanceof ChangeError || (stage === 'began' && error instanceof UnstartedError);
    throw isTold ? error : new ChangeError(error, operation, stage);
  }
}

/** Whether an operation can go on without a call that failed so: not after a time limit, an interruption or bad input. */
export const canDoWithout = (context: Context, error: unknown): error is DscError =>
  error instanceof DscError &&
  error.diagnostics.every(({ path }) => path === undefined) &&
  !(error instanceof TimeLimitError) &&
  error.kind !== 'interrupted' &&
  !context.signal.aborted;

/** Warns of a Get that failed where only the report needed it. */
export function excuseGet(context: Context, error: unknown): undefined {
  if (!canDoWithout(context, error)) throw error;
  for (const diagnostic of error.diagnostics) {
    const summary = `The state is not known, since ${diagnostic.summary.replace(/^The /, 'the ')}`;
    warnOfInstance(context, { ...diagnostic, severity: 'warning', summary });
  }
}
