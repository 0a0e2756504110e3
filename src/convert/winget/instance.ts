// One unit as an instance, all but its dependencies.
import { toObject, type JsonObject } from '../../base/json';
import { keepSpellings } from '../../base/json/spelling';
import { isTypeName } from '../../resources/manifests/common';
import { writeText } from '../expressions';
import type { ConvertOptions, Obstacle } from '../model';
import type { Names } from '../names';
import { adoptType } from '../windows/types';
import type { Unit } from './model';
import type { SecureParameters } from './secrets';
import { SettingsWriter } from './settings';
import { convertVersions } from './versions';

export interface Draft {
  readonly unit: Unit;
  /** As it is written, with any escape. */
  readonly name: string;
  readonly type: string;
  readonly requireVersion?: string;
  readonly description?: string;
  readonly properties: JsonObject;
  readonly notes: readonly string[];
  readonly obstacle?: Obstacle;
  readonly usesOwnFolder: boolean;
}

const LONGEST_FROM_DESCRIPTION = 80;

/** Names are unique across types too, since Microsoft's engine looks for a dependency by its name first. */
export function nameUnit({ id, description, resource }: Unit, names: Names): string {
  if (id !== undefined) return id;
  const text = description?.trim() ?? '';
  const suits = text.length <= LONGEST_FROM_DESCRIPTION && /^[^[\p{Cc}]\P{Cc}*$/u.test(text);
  return names.claim(suits ? text : resource);
}

function findWaiver(takesPin: boolean, { noPins }: ConvertOptions): string | undefined {
  if (!takesPin) return "since it says nothing of what runs Windows' own resources now";
  return noPins ? 'as --no-pins asks' : undefined;
}

export function draftInstance(unit: Unit, name: string, secure: SecureParameters, options: ConvertOptions): Draft {
  const adopted = adoptType(unit.module, unit.resource, unit.settings, options);
  const settings = new SettingsWriter(name, unit.place.at('settings'), secure);
  const properties = settings.writeObject(keepSpellings(unit.settings, adopted.properties));
  const { requireVersion, notes: onVersions } = convertVersions(unit, findWaiver(adopted.takesPin, options));
  const notes = [...adopted.notes, ...unit.notes, ...onVersions, ...settings.notes];
  if (!isTypeName(adopted.type)) notes.push(`Microsoft's engine refuses a type with the name of this module.`);
  if (unit.phase === 'assertions' && settings.parameters.length > 0) {
    notes.push("Microsoft's engine passes no parameters into an assertion, so this one fails there.");
  }
  return {
    unit,
    name: writeText(name),
    type: adopted.type,
    requireVersion,
    description: unit.description === name ? undefined : unit.description,
    properties,
    notes,
    obstacle: adopted.obstacle,
    usesOwnFolder: settings.usesOwnFolder,
  };
}

export function writeInstance(draft: Draft, dependsOn: readonly string[]): JsonObject {
  const { name, type, requireVersion, description, properties, unit } = draft;
  const head = toObject({
    name,
    type,
    requireVersion,
    metadata: description === undefined ? undefined : { description },
    directives: unit.securityContext && { securityContext: unit.securityContext },
    dependsOn: dependsOn.length > 0 ? dependsOn : undefined,
  });
  // A copy would lose the spellings of numbers.
  return head.set('properties', properties);
}
