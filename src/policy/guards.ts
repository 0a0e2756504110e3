import type { Context } from '../base/context';
import { diagnosticsOf, DscError, errorAt, isRecoverable } from '../base/diagnostics';
import { isObject } from '../base/json';
import type { Catalog } from '../resources/catalog';
import { overlay, type Adapter, type Input, type Resource, type ResourceEntry } from '../resources/resource';
import { isRefusal } from './refusal';
import {
  admitDocument,
  allowsManifest,
  allowsType,
  checkDirectOperation,
  checkManifest,
  checkType,
  type Intent,
} from './rules';

/** What policy allows by its place and type may still lack a signature or a bill of materials. */
async function isVouchedFor(context: Context, { type, path }: ResourceEntry): Promise<boolean> {
  try {
    await checkManifest(context, type, path);
    return true;
  } catch (error) {
    if (!isRecoverable(error)) throw error;
    context.tracer.info(`Policy hides ${type}. ${error.message}`);
    return false;
  }
}

export async function keepAllowed(context: Context, entries: ResourceEntry[]): Promise<ResourceEntry[]> {
  if (!context.settings.policy) return entries;
  const kept: ResourceEntry[] = [];
  for (const entry of entries) {
    const isListed = allowsType(context, entry.type) && (await allowsManifest(context, entry.path));
    if (isListed && (await isVouchedFor(context, entry))) kept.push(entry);
  }
  return kept;
}

async function checkEntry(context: Context, { type, path }: ResourceEntry): Promise<void> {
  checkType(context, type);
  await checkManifest(context, type, path);
}

/** The resource as this context may use it. It fails where policy does not allow it at all. */
export async function admitResource(context: Context, resource: Resource): Promise<Resource> {
  if (!context.settings.policy) return resource;
  await checkEntry(context, resource.entry);
  return guardResource(resource);
}

/** Another program's adapter or group runs what it holds out of our sight. PowerShell ones ignore the case of keys. */
function checkNestedTypes(context: Context, input: Input): void {
  const valuesOf = (value: Input, name: string): Input[] =>
    isObject(value) ? [...value].filter(([key]) => key.toLowerCase() === name).map(([, each]) => each) : [];
  for (const item of valuesOf(input, 'resources').flat()) {
    for (const type of valuesOf(item, 'type').flat()) if (typeof type === 'string') checkType(context, type);
    for (const inner of [item, ...valuesOf(item, 'properties')]) checkNestedTypes(context, inner);
  }
}

const holdsResources = ({ kind }: ResourceEntry): boolean => kind === 'adapter' || kind === 'group';

async function admitOperation(context: Context, entry: ResourceEntry, input: Input, intent: Intent): Promise<Context> {
  if (!context.settings.policy) return context;
  await checkEntry(context, entry);
  checkDirectOperation(context, intent);
  if (holdsResources(entry)) checkNestedTypes(context, input);
  // The input of a group or an include is a document.
  return entry.kind === 'group' || entry.kind === 'importer' ? admitDocument(context, intent) : context;
}

/** An adapter whose resources are bound by policy. */
export function guardAdapter(adapter: Adapter): Adapter {
  return overlay(adapter, {
    list: async (context, filter) => keepAllowed(context, await adapter.list(context, filter)),
    async find(context, query) {
      checkType(context, query.type);
      const found = await adapter.find(context, query);
      return found && admitResource(context, found);
    },
    adopt: async (context, entry, file) => admitResource(context, await adapter.adopt(context, entry, file)),
  });
}

/** A resource that asks the policy of each call's context first. Outside an admitted document, a call is direct. */
export function guardResource(resource: Resource): Resource {
  const admit = (context: Context, input: Input, intent: Intent): Promise<Context> =>
    admitOperation(context, resource.entry, input, intent);
  const guarded: Partial<Resource> = {
    adapter: resource.adapter && guardAdapter(resource.adapter),
    async check(context, input, options) {
      try {
        if (holdsResources(resource.entry)) checkNestedTypes(context, input);
      } catch (error) {
        return [...diagnosticsOf(error)];
      }
      return resource.check(context, input, options);
    },
    get: async (context, input) => resource.get(await admit(context, input, { operation: 'get' }), input),
    test: async (context, input) => resource.test(await admit(context, input, { operation: 'test' }), input),
    set: async (context, input, options) =>
      resource.set(await admit(context, input, { operation: 'set', whatIf: options.whatIf }), input, options),
    delete: async (context, input, options) =>
      resource.delete(await admit(context, input, { operation: 'delete', whatIf: options.whatIf }), input, options),
    export: async (context, input) => resource.export(await admit(context, input, { operation: 'export' }), input),
  };
  return overlay(resource, guarded);
}

/** A catalog that lists and gives only what the policy of each call's context allows, and binds all that it gives. */
export function guardCatalog(catalog: Catalog): Catalog {
  return overlay(catalog, {
    list: async (context, options) => keepAllowed(context, await catalog.list(context, options)),
    async find(context, query) {
      checkType(context, query.type);
      try {
        return await admitResource(context, await catalog.find(context, query));
      } catch (error) {
        const { policy } = context.settings;
        if (!policy || !(error instanceof DscError) || error.kind !== 'not-found') throw error;
        // Its manifest is there, and was refused as it was loaded.
        if (error.diagnostics.some(isRefusal)) throw new DscError(error.diagnostics.filter(isRefusal));
        if (!policy.manifests) throw error;
        const hint = errorAt('Policy may hide it', `resource.allowPaths in ${policy.file} limits the manifests.`);
        throw new DscError([...error.diagnostics, hint], error.kind);
      }
    },
  });
}
