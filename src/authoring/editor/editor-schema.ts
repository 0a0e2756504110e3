import type { Context } from '../../base/context';
import { DscError, messageOf } from '../../base/diagnostics';
import { isObject, toJson, toObject, type Json, type JsonLike, type JsonObject } from '../../base/json';
import type { Catalog } from '../../resources/catalog';
import type { Resource, ResourceEntry } from '../../resources/resource';
import { Embedding, EXPRESSION } from './embed';

const INSTANCE = 'Resource';
const GROUP = 'GroupDocument';
const MODULE_PATH = { type: 'string', description: 'The folders to search for modules, in place of PSModulePath.' };
const RUN_AS = { type: ['object', 'string'], description: 'The user to run this instance as: {username, password}.' };

function objectAt(parent: Json | undefined, key: string): JsonObject {
  const value = isObject(parent) ? parent.get(key) : undefined;
  return isObject(value) ? value : new Map<string, Json>();
}

/** One entry for each type. A manifest comes before what an adapter lists, as it does in a run. */
async function listEntries(context: Context, catalog: Catalog): Promise<ResourceEntry[]> {
  const adapted = await catalog.list(context, { adapter: '*' });
  const entries = [...adapted, ...(await catalog.list(context))];
  const byType = new Map(entries.map((entry) => [entry.type.toLowerCase(), entry]));
  return [...byType.keys()].sort().flatMap((type) => byType.get(type) ?? []);
}

async function describeProperties(
  context: Context,
  resource: Resource,
  key: string,
  definitions: JsonObject,
): Promise<JsonLike> {
  const { kind, requireAdapter } = resource.entry;
  if (kind === 'group') return { $ref: `#/$defs/${GROUP}` };
  if (kind === 'adapter') {
    const resources = { type: 'array', description: 'The instances to run.', items: { $ref: `#/$defs/${INSTANCE}` } };
    return { type: 'object', properties: { resources, ...(resource.adapter && { psmodulepath: MODULE_PATH }) } };
  }
  new Embedding(await resource.schema(context), key, definitions).define();
  if (/^Microsoft\.(Adapter|DSC)\/PowerShell$/.test(requireAdapter ?? '')) {
    objectAt(definitions.get(key), 'properties')
      .set('psmodulepath', toJson(MODULE_PATH))
      .set('PsDscRunAsCredential', toJson(RUN_AS));
  }
  return { $ref: `#/$defs/${key}` };
}

/**
 * The schema of documents, taught the properties of every resource of this machine. `documentSchema` is the one that
 * `dsc schema` prints. A type that is not here stays allowed, since a document may install it.
 */
export async function buildEditorSchema(
  context: Context,
  catalog: Catalog,
  documentSchema: JsonObject,
): Promise<JsonObject> {
  const schema = toObject(documentSchema).set('$schema', 'http://json-schema.org/draft-07/schema#');
  const definitions = objectAt(schema, '$defs');
  // A group holds a document that needs no `$schema`.
  const group = [...schema].filter(([key]) => !['$schema', '$defs', 'title'].includes(key));
  definitions.set(GROUP, new Map(group).set('required', ['resources']));
  const entries = await listEntries(context, catalog);
  const rules: JsonLike[] = [];
  for (const { type } of entries) {
    try {
      const resource = await catalog.find(context, { type });
      const key = type.replace(/[^\w.]/g, (mark) => (mark === '/' ? '--' : `-${mark.charCodeAt(0)}`));
      const properties = await describeProperties(context, resource, key, definitions);
      rules.push({
        if: { properties: { type: { const: type } }, required: ['type'] },
        then: { properties: { properties: { anyOf: [properties, EXPRESSION] } } },
      });
    } catch (error) {
      if (!(error instanceof DscError) || context.signal.aborted) throw error;
      context.tracer.warn(`The properties of ${type} are left open: ${messageOf(error)}`);
    }
  }
  const instance = objectAt(definitions, INSTANCE);
  const members = objectAt(instance, 'properties');
  const known = {
    enum: entries.map(({ type }) => type),
    enumDescriptions: entries.map(({ description }) => description ?? ''),
  };
  members.set('type', toJson({ anyOf: [...(entries.length > 0 ? [known] : []), objectAt(members, 'type')] }));
  if (rules.length > 0) instance.set('allOf', toJson(rules));
  return schema;
}
