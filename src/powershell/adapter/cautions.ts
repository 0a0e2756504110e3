// Warnings of what an instance will do that its properties do not say.
import { type Context, warnOfInstance } from '../../base/context';
import { type Diagnostic, warningAt } from '../../base/diagnostics';
import type { Json, JsonObject } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { typeOf } from '../modules/entry';
import { findParameters, findRemovingDefault, listUndeclared, readInitialValue } from '../modules/hazards';
import type { FoundResource } from '../modules/model';

export function describeRemoval(found: FoundResource, name: string, value: Json | undefined): Diagnostic {
  const [meant, other] = name === '_exist' ? ['false', 'true'] : [stringifyJson(value ?? null).slice(1, -1), 'Present'];
  const detail = `${typeOf(found)} then takes ${meant}, and so removes the instance. Give ${name}: ${other}, or ${meant} if that is meant.`;
  return warningAt(`${name} was left out`, detail, { path: [] });
}

export function describeUndeclared(
  found: FoundResource,
  verb: string,
  parameters: readonly string[] | undefined,
  isGiven: (name: string) => boolean,
): Diagnostic[] {
  const result = verb === 'Test' ? 'tested' : 'set';
  return listUndeclared(found.resource, parameters)
    .filter(({ name }) => isGiven(name))
    .map(({ name }) => {
      const detail = `${verb}-TargetResource of ${typeOf(found)} has no parameter ${name}, so that is not ${result}.`;
      return warningAt('Property is dropped', detail, { path: [name], atKey: true });
    });
}

/** Those that parsing tells of a set. `pending` names the properties whose values are not known yet. */
export function listCautions(
  found: FoundResource,
  properties: JsonObject,
  pending: Iterable<string> = [],
): Diagnostic[] {
  const { resource } = found;
  const lowered = [...pending].map((name) => name.toLowerCase());
  const isGiven = (name: string): boolean =>
    (properties.get(name) ?? null) !== null || lowered.includes(name.toLowerCase());
  const removing = findRemovingDefault(resource);
  const isRemoved = removing !== undefined && !isGiven(removing.name);
  return [
    ...(isRemoved ? [describeRemoval(found, removing.name, readInitialValue(resource, removing))] : []),
    ...['Test', 'Set'].flatMap((verb) => describeUndeclared(found, verb, findParameters(resource, verb), isGiven)),
  ];
}

/** Warns in a run, unless the check of a document has said so already. */
export function caution(context: Context, warning: Diagnostic): void {
  if (!context.tracer.hasTold(warning)) warnOfInstance(context, warning);
}
