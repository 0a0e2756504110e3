import { warningAt, type Diagnostic } from '../../base/diagnostics';
import { isObject, jsonEquals, type Json, type JsonObject } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import type { ResourceEntry } from '../../resources/resource';
import { listCapabilities } from '../modules/entry';
import type { FoundResource } from '../modules/model';
import { buildSchema } from './index';

/** In a schema that is not the generated one as it is: the digest of the generated one that it started from. */
export const DIGEST_KEYWORD = 'x-dsc-class-digest';

const objectAt = (value: Json | undefined, key: string): JsonObject | undefined => {
  const member = isObject(value) ? value.get(key) : undefined;
  return isObject(member) ? member : undefined;
};

/** Only `buildSchema` marks keys in this way, and a digest is only added to what it made. */
export const isGenerated = (schema: Json | undefined): boolean =>
  (isObject(schema) && schema.has(DIGEST_KEYWORD)) ||
  [...(objectAt(schema, 'properties')?.values() ?? [])].some((each) => isObject(each) && each.has('x-dsc-key'));

/** New wording changes nothing that a document depends on. A property named `description` is an object, and stays. */
function dropProse(schema: Json): Json {
  if (Array.isArray(schema)) return schema.map(dropProse);
  if (!isObject(schema)) return schema;
  const kept = [...schema].filter(([key, value]) => key !== 'description' || typeof value !== 'string');
  return new Map(kept.map(([key, value]) => [key, dropProse(value)]));
}

/** FNV-1a. It guards against forgetfulness and not against malice, and node:crypto is slow to load. */
export function digestSchema(schema: JsonObject): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(stringifyJson(dropProse(schema)))) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

const propertiesOf = (schema: JsonObject): Map<string, [string, Json]> =>
  new Map(Array.from(objectAt(schema, 'properties') ?? [], (property) => [property[0].toLowerCase(), property]));

function listMembers(schema: Json): string | undefined {
  const members = (objectAt(schema, 'items') ?? (isObject(schema) ? schema : undefined))?.get('enum');
  if (!Array.isArray(members)) return undefined;
  return members
    .flatMap((each) => (each === null ? [] : stringifyJson(each).toLowerCase()))
    .sort()
    .join();
}

/** A schema from another tool or a person spells things its own way, so only names and allowed values are held to. */
function differsLoosely(shipped: Json, current: Json): boolean {
  const [old, now] = [listMembers(shipped), listMembers(current)];
  return old !== undefined && now !== undefined && old !== now;
}

function compareSchemas(shipped: JsonObject, current: JsonObject): string[] {
  const digest = shipped.get(DIGEST_KEYWORD);
  if (digest !== undefined) return digest === digestSchema(current) ? [] : ['its properties have changed'];
  if (!shipped.has('properties')) return [];
  const [old, now] = [propertiesOf(shipped), propertiesOf(current)];
  const isOurs = isGenerated(shipped);
  const differsExactly = (a: Json = null, b: Json = null): boolean => !jsonEquals(dropProse(a), dropProse(b));
  const differs = isOurs ? differsExactly : differsLoosely;
  const reasons = [...now].flatMap(([key, [name, schema]]) => {
    const before = old.get(key);
    return !before
      ? `it lacks the property ${name}`
      : differs(before[1], schema)
        ? `the property ${name} has changed`
        : [];
  });
  const isOpen = current.get('additionalProperties') === true;
  for (const [key, [name]] of old) if (!now.has(key) && !isOpen) reasons.push(`the class has no property ${name}`);
  const othersDiffer =
    isOurs && ['required', '$defs'].some((key) => differsExactly(shipped.get(key), current.get(key)));
  return reasons.length === 0 && othersDiffer ? ['its required or embedded properties have changed'] : reasons;
}

/** How an adapted manifest departs from its class, in words. */
export function findDepartures(
  found: FoundResource,
  manifest: Pick<ResourceEntry, 'schema' | 'capabilities'>,
): string[] {
  const { schema } = manifest;
  const shipped = objectAt(schema, 'embedded') ?? schema;
  const capabilities = listCapabilities(found.resource);
  const lost = manifest.capabilities.filter((name) => !capabilities.includes(name) && !name.endsWith('WhatIf'));
  return [
    ...(isObject(shipped) ? compareSchemas(shipped, buildSchema(found.resource)) : []),
    ...lost.map((name) => `the class has no capability ${name}`),
  ];
}

/** The warning for a shipped manifest that no longer matches its class, if it does not. */
export function checkShippedManifest(found: FoundResource, entry: ResourceEntry, file: string): Diagnostic | undefined {
  const reasons = findDepartures(found, entry);
  if (reasons.length === 0) return undefined;
  return warningAt(
    'Stale manifest',
    `${file} no longer matches ${entry.type}: ${reasons.join('; ')}. The class is used. Run \`dsc-bridge manifest\` on the module.`,
  );
}
