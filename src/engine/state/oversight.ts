import type { ReadFile } from '../../base/context/origin';

/** What a journal and a saved plan ask of a run, and learn of it. */
export interface Oversight<Step> {
  /** Whether an earlier run has changed this instance, or one that it holds, and did not finish. */
  isCarried?(step: Step): boolean;
  /** Whether this instance has already ended one of those runs for a restart. */
  hasRestarted?(step: Step): boolean;
  /** An instance that may not change is only previewed, and any difference ends the run. */
  mayChange?(step: Step): boolean;
  /** It may fail, and the file is then not used. */
  checkFile?(file: ReadFile): void;
  /** A Set or a Delete is about to begin. If this fails, it does not. */
  beforeChange?(step: Step): void;
  /** The step has had its turn, however that went. */
  afterStep?(step: Step): void;
}
