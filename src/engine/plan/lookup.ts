import { DscError, failure } from '../../base/diagnostics';
import { isObject } from '../../base/json';
import { didYouMean } from '../../base/text/match';
import { adviseOnGetting } from '../../resources/discovery/advice';
import type { AdaptedQuery, Adapter, Input, Resource } from '../../resources/resource';
import { checkRequirement } from '../../resources/versions';
import { evaluateProperties, holdsBracket, NONE_UNKNOWN } from '../bind/evaluate';
import { FaultLog, Faults } from '../faults';
import { omit } from '../state/canonical';
import type { EvalPoint, Evaluated, Level, Step } from '../state/steps';

export const isNotFound = (error: unknown): boolean => error instanceof DscError && error.kind === 'not-found';

async function findNested({ run, owner }: Level, adapter: Adapter, query: AdaptedQuery): Promise<Resource> {
  const found = await adapter.find(run.context, query);
  if (found) return found;
  const entries = await adapter.list(run.context);
  const namesake = entries.find(({ type }) => type.toLowerCase() === query.type.toLowerCase());
  const types = entries.map(({ type }) => type);
  const detail =
    namesake && query.version !== undefined
      ? `no version of ${query.type} meets '${query.version}'. The highest installed is ${namesake.version}.`
      : `${owner?.instance.type ?? 'the adapter'} finds no '${query.type}'.${didYouMean(query.type, types)}`;
  const cause = await adapter.explainMiss?.(run.context, query);
  throw failure(
    'Resource not found',
    detail + (cause ? ` ${cause}` : adviseOnGetting(run.context, query, detail.endsWith('?'))),
    { kind: 'not-found' },
  );
}

/** Finds the resource of a step with these properties, which may say where to look. It fails with the kind `not-found`. */
export function lookUpWith({ level, instance }: Step, input: Input): Promise<Resource> {
  const { type, requireVersion: version, requireAdapter: adapter } = instance;
  if (level.adapter) return findNested(level, level.adapter, { type, version, properties: level.properties });
  const { catalog, context } = level.run;
  return catalog.find(context, { type, version, adapter, properties: isObject(input) ? input : undefined });
}

/** What is known so far of a step's properties. It reports no fault. */
export async function tryProperties(step: Step, written: Input): Promise<Evaluated> {
  const { level, instance } = step;
  if (written === undefined || !holdsBracket(written)) return { input: written, unknown: NONE_UNKNOWN };
  const trial: EvalPoint = { level, step, ahead: true, faults: new Faults(new FaultLog(false)) };
  return evaluateProperties(trial, written, instance.place);
}

/** Only the resource tells whether its properties are ours to evaluate, so that is done on trial, with no effect. */
export async function lookUp(step: Step): Promise<Resource> {
  const { level, instance } = step;
  const written = level.adapter ? undefined : instance.properties && omit(instance.properties, 'resources');
  return lookUpWith(step, (await tryProperties(step, written)).input);
}

/** Reports a version requirement that is not one, and tells whether it is sound. */
export function checkRequiredVersion(faults: Faults, { instance }: Step): boolean {
  try {
    if (instance.requireVersion !== undefined) checkRequirement(instance.requireVersion);
    return true;
  } catch (error) {
    faults.addFailure(instance.place.at(instance.written.has('apiVersion') ? 'apiVersion' : 'requireVersion'), error);
    return false;
  }
}
