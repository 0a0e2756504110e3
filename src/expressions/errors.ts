import { DscError, errorAt } from '../base/diagnostics';

export const ESCAPE_HINT = "If this is text and no expression, start it with '[[' in place of '['.";

/** A fault in an expression. It knows its place in the expression, and the caller knows the expression's own. */
export class ExpressionError extends DscError {
  override readonly name = 'ExpressionError';

  constructor(
    readonly summary: string,
    readonly detail: string,
    /** Where in the expression's text the fault lies. */
    readonly offset: number,
  ) {
    super([errorAt(summary, detail)]);
  }
}

/** What a function throws. The evaluator adds the place: that of argument `argument`, or else of the call. */
export class CallFault extends Error {
  constructor(
    readonly detail: string,
    readonly argument?: number,
    readonly summary?: string,
  ) {
    super(detail);
  }
}

/** Ends an evaluation that is made ahead of its turn and needs what only the run can tell. */
export class NotYetKnown extends Error {}

export function fail(detail: string, argument?: number, summary?: string): never {
  throw new CallFault(detail, argument, summary);
}
