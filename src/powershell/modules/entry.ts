import path from 'node:path';
import type { Diagnostic } from '../../base/diagnostics';
import { CAPABILITIES, createEntry, type Capability, type ResourceEntry } from '../../resources/resource';
import type { ResourceAddress } from '../session/protocol';
import type { FoundResource, ModuleModel, ModuleProblem, ResourceModel } from './model';

export const typeOf = ({ module, resource }: FoundResource): string => `${module.name}/${resource.name}`;

export const addressOf = ({ module, resource }: FoundResource): ResourceAddress => ({
  module: module.path,
  file: resource.position.file,
  name: resource.name,
});

/** `setWhatIf` says that the class previews by itself. A preview from `Test` and `Get` needs no capability. */
export function listCapabilities({ operations, properties, hidesWhatIf }: ResourceModel): Capability[] {
  const { get, set, test, whatIf, filteredExport } = operations;
  const has: Partial<Record<Capability, unknown>> = {
    get,
    set,
    setHandlesExist: set && properties.some(({ name }) => name.toLowerCase() === '_exist'),
    setWhatIf: set && !hidesWhatIf && (whatIf || set === 'static-what-if'),
    test,
    delete: operations.delete,
    export: operations.export ?? filteredExport,
  };
  return CAPABILITIES.filter((name) => has[name]);
}

/** DSC 3.2 and 3.3 name what-if differently, and each refuses the other's name. The adapter's manifest offers it anyway. */
export const keepPortable = (capabilities: readonly Capability[]): Capability[] =>
  capabilities.filter((name) => !name.endsWith('WhatIf'));

/** The class's own help, or else the first line of what its module says of itself. */
export const summarize = ({ module, resource }: FoundResource): string | undefined =>
  resource.description ?? module.description?.split(/[\r\n]/, 1)[0];

const IMPLEMENTED_AS = { class: 'ClassBased', functions: 'ScriptBased', composite: 'Composite' } as const;

/** The line of `dsc resource list` for a resource, as the adapter of that type offers it. */
export function describeResource(found: FoundResource, adapterType: string): ResourceEntry {
  const { module, resource } = found;
  return createEntry({
    type: typeOf(found),
    version: module.version,
    capabilities: listCapabilities(resource),
    path: module.path,
    description: summarize(found),
    directory: path.dirname(module.path),
    implementedAs: IMPLEMENTED_AS[resource.implementation],
    author: module.author,
    properties: resource.properties.map(({ name }) => name),
    requireAdapter: adapterType,
  });
}

/** A module's trouble is its own, so to anyone who only lists or looks up, it is a warning. */
export function describeProblem(module: ModuleModel, { message, position }: ModuleProblem): Diagnostic {
  return { severity: 'warning', summary: `Module ${module.name} ${module.version}`, detail: message, range: position };
}
