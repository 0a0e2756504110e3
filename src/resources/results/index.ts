import type { Json } from '../../base/json';

// These are type aliases, not interfaces, so that they count as JsonLike. Keys are printed in the order they are made.

export type GetResult = { readonly actualState: Json };

export type TestResult = {
  readonly desiredState: Json;
  readonly actualState: Json;
  readonly inDesiredState: boolean;
  readonly differingProperties: readonly string[];
};

export type SetResult = {
  readonly beforeState: Json;
  readonly afterState: Json;
  readonly changedProperties: readonly string[] | null;
};

/** What a set did or would do, where its states do not tell. */
export type Effect = {
  /** A script or a command `runs`, or ran and `failed`; or a what-if must leave the instance `unknown`. */
  readonly kind: 'runs' | 'failed' | 'unknown';
  readonly message: string;
  /** No test could tell afterwards whether it took. */
  readonly leavesNoState?: boolean;
};

/** The changed property of an instance that a what-if leaves unknown. */
export const UNKNOWN_CHANGE = '_unknown';

/** The key of an instance's `metadata` under which a result shows its effect. */
export const EFFECT_METADATA = 'dsc-bridge';

/** A set's result as the resource gives it. The effect is no part of the shape that callers know. */
export type SetReport = SetResult & { readonly effect?: Effect };

/** The instance results that a group-like command resource prints in place of one state. */
export type GroupResult = Json[];

export type DeleteResult = {
  /** What a native what-if printed: `{}` or `{_metadata: {whatIf}}`. */
  readonly whatIf?: Json;
  /** The `_restartRequired` that the removal calls for, which no later get would tell. */
  readonly restarts?: Json;
  /** The test that stood in for a what-if that the resource does not have. */
  readonly test?: TestResult;
};

/** The state in a get's result. That of a group is the array itself. */
export const stateOf = (result: GetResult | GroupResult): Json => (Array.isArray(result) ? result : result.actualState);

/** What a set would do, as far as a test tells. A test that fails and names no property still foretells a change. */
export function predictSet({ desiredState, actualState, inDesiredState, differingProperties }: TestResult): SetResult {
  const changes = differingProperties.length > 0 ? differingProperties : ['_inDesiredState'];
  return { beforeState: actualState, afterState: desiredState, changedProperties: inDesiredState ? null : changes };
}
