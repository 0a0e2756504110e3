import { DscError, type Diagnostic } from '../../base/diagnostics';

/** A program ended with a code that its manifest explains. */
export class ExitCodeError extends DscError {
  constructor(
    diagnostic: Diagnostic,
    readonly exitCode: number,
    /** What the manifest says of the code. */
    readonly meaning: string,
  ) {
    super([diagnostic]);
  }
}
