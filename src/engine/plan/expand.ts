import { Turn } from '../../base/context/turn';
import { DscError } from '../../base/diagnostics';
import { isObject, type Json, type JsonObject } from '../../base/json';
import type { Resource } from '../../resources/resource';
import { escapeStrings } from '../bind/evaluate';
import { Place } from '../faults';
import { isSkipped, type EvalPoint, type Preflight, type Step } from '../state/steps';
import { checkProperties } from './check';

/** The document that a composite instance stands for, and the instance's own properties. */
export interface Expansion {
  readonly value: JsonObject;
  readonly place: Place;
  readonly properties: JsonObject;
}

/** There is none while a property is unknown or faulty, and in a validation, which runs no code of a resource. */
export async function expandStep(
  point: EvalPoint,
  step: Step,
  resource: Resource,
  preflight: Preflight,
): Promise<Expansion | undefined> {
  const { level, instance } = step;
  const { context, purpose } = level.run;
  const checked = await checkProperties(point, step, resource, preflight);
  if (!checked?.isSound || checked.unknown.size > 0 || purpose.onlyValidates || isSkipped(step)) return undefined;
  const { input } = checked;
  const turn = new Turn();
  try {
    const members = (await resource.expand?.({ ...context, turn }, input)) ?? [];
    const { source, path } = instance.place;
    return {
      value: escapeStrings(new Map<string, Json>([['resources', members]])),
      place: new Place(source && { file: source.file, locate: () => source.locate(path) }, path),
      properties: isObject(input) ? input : new Map<string, Json>(),
    };
  } catch (error) {
    // An earlier instance may yet install what it imports, or make what it reads.
    const isEarly = error instanceof DscError && point.ahead && preflight.hasEarlier;
    (isEarly ? point.faults.tentative() : point.faults).addFailure(instance.place, error);
    return undefined;
  } finally {
    turn.end();
  }
}
