import type { FailureKind } from '../../base/diagnostics';

export const EXIT_CODES = {
  arguments: 1,
  operation: 2,
  output: 3,
  input: 4,
  invalid: 5,
  interrupted: 6,
  'not-found': 7,
  drift: 8,
  server: 9,
} as const satisfies Record<FailureKind | 'output', number>;

/** The result could not be written out. Whatever the command changed stays changed. */
export class OutputError extends Error {}
