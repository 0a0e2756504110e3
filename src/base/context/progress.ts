import type { JsonLike } from '../json';

export interface ProgressItem {
  readonly resourceName?: string;
  readonly resourceType?: string;
  /** Its members are announced too. */
  readonly isHolder?: boolean;
  /** For one that is done: what it was announced with. */
  readonly activity?: string;
  /** Already redacted. */
  readonly result?: JsonLike;
  readonly failure?: { readonly message: string; readonly exitCode: number };
}

export interface ProgressBar {
  /** Says what is going on now. */
  announce(activity: string, item?: ProgressItem): void;
  /** Counts one item as done. */
  complete(item?: ProgressItem): void;
  end(): void;
}

export interface Progress {
  start(totalItems: number): ProgressBar;
}

const ignore = (): void => undefined;

export const NO_PROGRESS: Progress = { start: () => ({ announce: ignore, complete: ignore, end: ignore }) };
