import type { Json } from '../../../base/json';

/** How input is read for one type of single value. */
export interface Scalar {
  /** What it takes, for a message: "an integer from 0 to 255". */
  readonly expected: string;
  /** The value as the class would give it back, or `undefined` where converting would change its meaning. */
  read(value: Json): Json | undefined;
}
