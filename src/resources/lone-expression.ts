import type { Context } from '../base/context';
import type { Json } from '../base/json';

/** Evaluates an expression of a manifest, which has no parameters or variables. `stdout` is an import's output. */
export async function evaluateAlone(context: Context, text: string, stdout?: string): Promise<Json> {
  return (await import('../expressions')).evaluate(text, { context, stdout });
}
