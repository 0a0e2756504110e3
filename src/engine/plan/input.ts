import { isError } from '../../base/diagnostics';
import { isObject, toObject, type Json, type JsonObject } from '../../base/json';
import type { Input, Resource, ResourceEntry } from '../../resources/resource';
import { evaluateAt, evaluateProperties, NONE_UNKNOWN } from '../bind/evaluate';
import { ENGINE_METADATA } from '../document/model';
import type { Holder } from '../state/outcome';
import type { EvalPoint, Evaluated, Step } from '../state/steps';
import { keepSpellings } from '../../base/json/spelling';

/** What a resource is to the engine, if the engine runs its members. */
export const holderOf = (resource: Resource): Holder | undefined =>
  resource.expand ? 'group' : (resource.container ?? (resource.adapter?.inputKind === 'full' ? 'adapter' : undefined));

/** Whether a step holds others, which its plan could not tell. */
export const hasUnknownMembers = ({ resource, inner }: Step): boolean =>
  resource !== undefined && holderOf(resource) !== undefined && !inner;

/** Whether a step is to run, or nothing while that is unknown. */
export async function evaluateCondition(
  point: EvalPoint,
  { condition, place }: Pick<Step['instance'], 'condition' | 'place'>,
): Promise<boolean | undefined> {
  if (condition === undefined) return true;
  const value = await evaluateAt(point, condition, place.at('condition'));
  if (value !== undefined && typeof value !== 'boolean') {
    point.faults.warn(place.at('condition'), 'Condition is not a boolean', 'it counts as false.');
  }
  return value === undefined ? undefined : value === true;
}

function isFullAdapter({ kind, manifest }: ResourceEntry): boolean {
  const adapter = kind === 'adapter' && isObject(manifest) ? manifest.get('adapter') : undefined;
  return isObject(adapter) && (adapter.get('inputKind') ?? adapter.get('config')) === 'full';
}

function addAdapterMetadata(input: Input, own: JsonObject | undefined): Json {
  const metadata = new Map(own).set(ENGINE_METADATA, toObject({ context: 'configuration' }));
  return isObject(input) ? new Map(input).set('metadata', metadata) : metadata;
}

/** An instance's metadata becomes the property `_metadata` where the resource takes that. */
export async function addMetadata(
  { level, ahead }: EvalPoint,
  { instance }: Step,
  resource: Resource,
  { input, unknown }: Evaluated,
): Promise<Input> {
  const { context } = level.run;
  if (isFullAdapter(resource.entry)) return addAdapterMetadata(input, instance.metadata);
  if (!instance.metadata || (input !== undefined && !isObject(input))) return input;
  if (instance.metadata.size === 0) return input ?? new Map();
  const richer = keepSpellings(input, new Map(input)).set('_metadata', instance.metadata);
  const options = { operation: level.operation, unknown };
  if (resource.takesMetadata ?? !(await resource.check(context, richer, options)).some(isError)) return richer;
  if (!ahead)
    context.tracer.info(`The metadata is not passed to ${instance.type}, whose schema does not take '_metadata'`);
  richer.delete('_metadata');
  return richer;
}

/** The input of a resource that the engine calls as a whole. Another program's group evaluates its own expressions. */
export async function evaluateInput(point: EvalPoint, step: Step, resource: Resource): Promise<Evaluated> {
  const { properties, place } = step.instance;
  const isGroup = resource.entry.kind === 'group' && isObject(properties);
  const evaluated = isGroup
    ? { input: properties, unknown: NONE_UNKNOWN }
    : await evaluateProperties(point, properties, place);
  point.level.run.context.secrets.collect(evaluated.input);
  return evaluated;
}
