import { failure } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';

const showsSecrets = (input: Input): boolean => isObject(input) && input.get('showSecrets') === true;

/** Secure values stay wrapped unless they are to be shown: `reference()` needs them, and results are redacted. */
function echo(input: Input): Json {
  if (!isObject(input)) throw failure('Missing input', "Microsoft.DSC.Debug/Echo needs the property 'output'.");
  if (!showsSecrets(input)) return input;
  const output = input.get('output') ?? null;
  return new Map(input).set('output', Array.isArray(output) ? output.map(unwrapSecure) : unwrapSecure(output));
}

export const ECHO: InProcessMethods = {
  get: (_context, input) => echo(input),
  test: () => undefined,
  set: () => undefined,
  export: (_context, input) => [echo(input)],
  showsSecrets,
  takesMetadata: false,
};
