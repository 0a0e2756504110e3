import { errorAt, type Diagnostic } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';

/** The faults of an input. `unknown` names top-level properties whose values are not known yet, and pass for now. */
export async function validateInput(
  type: string,
  schema: Json,
  input: Json | undefined,
  unknown: ReadonlySet<string> = new Set(),
): Promise<Diagnostic[]> {
  const pending = [...unknown].map((name) => [name, null] as const);
  const whole = pending.length > 0 && isObject(input) ? new Map([...input, ...pending]) : (input ?? null);
  const violations = await (await import('./validator')).validate(type, schema, whole, unknown);
  return violations.map(({ summary, detail, ...place }) => errorAt(`${summary} for '${type}'`, detail, place));
}

/** What is wrong with a state that a resource gave, a sentence for each fault. */
export async function validateState(type: string, schema: Json, state: Json): Promise<string[]> {
  const violations = await (await import('./validator')).validate(type, schema, state);
  return violations.map(({ detail }) => detail);
}
