import type { Context } from '../base/context';
import { DscError, messageOf } from '../base/diagnostics';

/** Turns the failure of one adapter or extension into a warning, so that the rest go on. An interruption is passed on. */
export function warnOfFailure(context: Context, consequence: string, error: unknown): void {
  if (error instanceof DscError && error.kind === 'interrupted') throw error;
  context.tracer.warn(`${consequence}. ${messageOf(error)}`);
}
