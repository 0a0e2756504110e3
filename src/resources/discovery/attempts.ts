import type { Context } from '../../base/context';
import { DscError, messageOf } from '../../base/diagnostics';

/** The answer for a key, made once. A failure is forgotten, since it may be that of one caller alone. */
export function remember<Key, Value>(
  answers: Map<Key, Promise<Value>>,
  key: Key,
  make: () => Promise<Value>,
): Promise<Value> {
  let answer = answers.get(key);
  if (!answer) {
    answer = make();
    answers.set(key, answer);
    answer.catch(() => answers.delete(key));
  }
  return answer;
}

/** Turns the failure of one adapter or extension into a warning, so that the rest go on. An interruption is passed on. */
export function warnOfFailure(context: Context, consequence: string, error: unknown): void {
  if (error instanceof DscError && error.kind === 'interrupted') throw error;
  context.tracer.warn(`${consequence}. ${messageOf(error)}`);
}
