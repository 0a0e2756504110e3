import type { Json, JsonObject } from '../../base/json';
import type { Resource } from '../../resources/resource';
import { allPass } from '../../resources/results/groups';
import type { Instance } from '../document/model';
import type { Effect } from '../../resources/results';
import type { SecretProperties } from '../../resources/results/secret-properties';

/** What holds instances that the engine runs itself. */
export type Holder = NonNullable<Resource['container']> | 'adapter';

/** What a resource answered, in one form for all operations. */
export interface Answer {
  readonly kind: 'answer';
  /** The actual state, the state after a set, or the array of exported states. */
  readonly state: Json;
  /** The desired state of a test, or the state before a set. */
  readonly counterpart: Json;
  /** The state that the instance was found in. */
  readonly found: Json;
  readonly inDesiredState: boolean;
  /** The differing or changed properties. Null where a set found nothing to do. */
  readonly differences: readonly string[] | null;
  readonly showsSecrets: boolean;
  readonly secretProperties?: SecretProperties;
  /** Whether it is an item of an adapter. */
  readonly isNested: boolean;
}

/** The instance results that another program's group printed. */
export interface Relayed {
  readonly kind: 'relayed';
  readonly results: Json[];
}

export interface Held {
  readonly kind: Holder;
  readonly members: readonly Outcome[];
  /** The holder's own properties. An include has none here, since its text may hold any password. */
  readonly properties: JsonObject;
  /** Whether a member failed, so that `members` is not all of them. */
  readonly isPartial: boolean;
}

/** What an instance tells the engine beside its state. */
export interface Remarks {
  readonly metadata?: JsonObject;
  readonly whatIf?: Json;
  readonly restarts?: Json[];
  /** A test after the run may still turn it into `failed`. */
  effect?: Effect;
}

/** An instance that has run. It holds secrets in the clear until it is presented. */
export interface Outcome extends Remarks {
  readonly instance: Instance;
  readonly name: string;
  /** Absent where a what-if could not find it, since it is yet to be installed. */
  readonly resource?: Resource;
  readonly duration: string;
  readonly body: Answer | Relayed | Held;
}

/** One that is unknown until applied is not said to. */
export function hasChanged(outcome: Outcome): boolean {
  const { body } = outcome;
  if (body.kind === 'answer') return !isUnknown(outcome) && (body.differences?.length ?? 0) > 0;
  return body.kind !== 'relayed' && body.kind !== 'assertion' && body.members.some(hasChanged);
}

/** Whether an outcome, or one that it holds, is of such an instance. */
export function holdsOutcome(outcome: Outcome, isSuch: (outcome: Outcome) => boolean): boolean {
  return (
    isSuch(outcome) || ('members' in outcome.body && outcome.body.members.some((each) => holdsOutcome(each, isSuch)))
  );
}

/** Whether it has changed, or runs something, or is unknown until applied. */
export const mayChange = (outcome: Outcome): boolean =>
  hasChanged(outcome) || holdsOutcome(outcome, ({ effect }) => effect !== undefined);

export const isUnknown = ({ effect }: Outcome): boolean => effect?.kind === 'unknown';

export function isPassed({ body }: Outcome): boolean {
  if (body.kind === 'answer') return body.inDesiredState;
  return body.kind === 'relayed' ? allPass(body.results) : !body.isPartial && body.members.every(isPassed);
}
