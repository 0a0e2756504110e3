import type { Context } from '../base/context';
import type { JsonLike } from '../base/json';
import type { Runtime } from '../builtin/runtime';

/** Runs one call of the public interface in its turn, and gives its result as ordinary values. */
export type Caller = <Result>(
  signal: AbortSignal | undefined,
  work: (context: Context, runtime: Runtime) => Promise<JsonLike>,
) => Promise<Result>;
