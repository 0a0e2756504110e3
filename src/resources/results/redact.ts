import type { Context } from '../../base/context';
import type { Json } from '../../base/json';
import { Secrets } from '../../base/secrets';
import type { Input, Resource } from '../resource';
import type { GetResult, GroupResult, SetResult, TestResult } from './index';

/** An array is a group's instance results, or the states of an export. */
export type Redactable = GetResult | TestResult | SetResult | GroupResult;

const STATES = ['desiredState', 'beforeState', 'actualState', 'afterState'] as const;
type States = Partial<Record<(typeof STATES)[number], Json>>;

/**
 * A copy of an operation's result that is safe to show: secure values and known secrets are masked in each state.
 * Where the input asks for its secrets to be shown, what the resource gave stays, and only wrappers that went in are masked.
 */
export function redactResult<T extends Redactable>(context: Context, resource: Resource, input: Input, result: T): T;
export function redactResult(context: Context, resource: Resource, input: Input, result: Redactable): Redactable {
  const { secrets } = context;
  const shows = resource.showsSecrets?.(input) === true;
  secrets.collect(input);
  if (Array.isArray(result)) {
    secrets.collect(result);
    return shows ? result : result.map((item) => secrets.redact(item));
  }
  const states: States = result;
  for (const name of STATES) secrets.collect(states[name]);
  const redacted: States = {};
  for (const name of shows ? STATES.slice(0, 2) : STATES) {
    const state = states[name];
    if (state !== undefined) redacted[name] = (shows ? new Secrets() : secrets).redact(state);
  }
  return { ...result, ...redacted };
}
