import type { Context } from '../../base/context';
import type { Json } from '../../base/json';
import { Secrets } from '../../base/secrets';
import type { Input, Resource } from '../resource';
import type { GetResult, GroupResult, SetResult, TestResult } from './index';
import { SecretProperties } from './secret-properties';

/** An array is a group's instance results, or the states of an export. */
export type Redactable = GetResult | TestResult | SetResult | GroupResult;

const STATES = ['desiredState', 'beforeState', 'actualState', 'afterState'] as const;
type States = Partial<Record<(typeof STATES)[number], Json>>;

/** What makes the states of one input safe to show. It is given them all, since one may quote another's secret. */
export function prepareRedaction(secrets: Secrets, input: Input, states: readonly Input[]): (state: Json) => Json {
  secrets.collect(input);
  const properties = new SecretProperties(secrets, input);
  for (const state of states) {
    secrets.collect(state);
    properties.note(state);
  }
  return (state) => secrets.redact(properties.hide(state));
}

/**
 * A copy of an operation's result that is safe to show: secure values and known secrets are masked in each state.
 * Where the input asks for its secrets to be shown, what the resource gave stays, and only wrappers that went in are masked.
 */
export function redactResult<T extends Redactable>(context: Context, resource: Resource, input: Input, result: T): T;
export function redactResult(context: Context, resource: Resource, input: Input, result: Redactable): Redactable {
  const shows = resource.showsSecrets?.(input) === true;
  if (Array.isArray(result)) {
    const redact = prepareRedaction(context.secrets, input, result);
    return shows ? result : result.map(redact);
  }
  const states: States = result;
  const all = STATES.map((name) => states[name]);
  const redact = prepareRedaction(context.secrets, input, all);
  const redacted: States = {};
  for (const name of shows ? STATES.slice(0, 2) : STATES) {
    const state = states[name];
    if (state !== undefined) redacted[name] = shows ? new Secrets().redact(state) : redact(state);
  }
  return { ...result, ...redacted };
}
