import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { didYouMean } from '../../base/text/match';
import type { AdaptedQuery, Adapter, Resource } from '../../resources/resource';
import { replaceModulePath } from '../locate/module-path';
import type { ModuleIndex } from '../modules';
import { describeProblem, describeResource } from '../modules/entry';
import { findResource, type FoundResource, type ModuleModel, type ResourceModel } from '../modules/model';
import type { Session } from '../session/session';
import type { ClassOptions } from './class-resource';
import { readModulePath } from './instance-input';
import type { BreakPoint } from '../session/protocol';

export const NESTED_ADAPTER = 'Microsoft.DSC/PowerShell';
export const SINGLE_ADAPTER = 'Microsoft.Adapter/PowerShell';

export interface AdapterOptions {
  readonly type: typeof NESTED_ADAPTER | typeof SINGLE_ADAPTER;
  readonly session: Session;
  readonly modules: ModuleIndex;
  readonly breakIn?: BreakPoint;
}

/** What a composite resource is made from. `base` lists it and checks its input, and cannot run it. */
export interface CompositeParts {
  readonly base: Resource;
  readonly found: FoundResource;
  readonly modulePath?: ClassOptions['modulePath'];
}

export interface PowerShellAdapter extends Adapter {
  /** The resource of this type in the module at a path, on the module path or not. */
  findAt(context: Context, type: string, path: string): Promise<Resource>;
}

function reportProblems({ tracer }: Context, module: ModuleModel): void {
  for (const problem of module.problems) tracer.report(describeProblem(module, problem));
}

async function readAt(context: Context, modules: ModuleIndex, type: string, path: string): Promise<FoundResource> {
  const module = await modules.read(context, path);
  const name = type.slice(type.indexOf('/') + 1);
  const resource = findResource(module, name);
  if (resource) return { module, resource };
  reportProblems(context, module);
  const hint = didYouMean(
    name,
    module.resources.map((each) => each.name),
  );
  throw failure(`Resource not found: ${type}`, `${path} has no resource '${name}'.${hint}`, { kind: 'not-found' });
}

/** One of the adapter's two faces. They differ only in their name, and in how the engine gives them instances. */
export function createPowerShellAdapter(
  { type, session, modules, breakIn }: AdapterOptions,
  openComposite: (parts: CompositeParts) => Promise<Resource>,
): PowerShellAdapter {
  const made = new WeakMap<ResourceModel, Map<string | undefined, Resource>>();

  async function toResource(found: FoundResource, modulePath?: ClassOptions['modulePath']): Promise<Resource> {
    const byPath = made.get(found.resource) ?? new Map<string | undefined, Resource>();
    made.set(found.resource, byPath);
    let resource = byPath.get(modulePath?.given);
    if (!resource) {
      const { ClassResource } = await import('./class-resource');
      resource = new ClassResource(describeResource(found, type), found, { session, modules, modulePath, breakIn });
      if (found.resource.implementation === 'composite')
        resource = await openComposite({ base: resource, found, modulePath });
      byPath.set(modulePath?.given, resource);
    }
    return resource;
  }

  async function readOwnPath(context: Context, { properties }: AdaptedQuery): Promise<ClassOptions['modulePath']> {
    const given = readModulePath(properties);
    if (given === undefined) return undefined;
    const usual = await modules.modulePath(context);
    return { given, applyTo: (to) => replaceModulePath(to, given, usual) };
  }

  return {
    inputKind: type === NESTED_ADAPTER ? 'full' : 'single',
    async list(context, filter = '*') {
      // A `*` may span the slash, so only what comes before the first one tells of the module's name.
      const namePattern = filter.replace(/\/.*|(?<=\*).*/, '');
      return (await modules.list(context, namePattern)).flatMap((module) => {
        reportProblems(context, module);
        return module.resources.map((resource) => describeResource({ module, resource }, type));
      });
    },
    async find(context, query) {
      const modulePath = await readOwnPath(context, query);
      const found = await modules.find(modulePath?.applyTo(context) ?? context, query.type, query.version);
      return found && toResource(found, modulePath);
    },
    explainMiss: async (context, query) =>
      modules.explainMiss((await readOwnPath(context, query))?.applyTo(context) ?? context, query.type, query.version),
    redirects: (query) => readModulePath(query.properties) !== undefined,
    findAt: async (context, wanted, path) => toResource(await readAt(context, modules, wanted, path)),
    async adopt(context, entry, manifestFile) {
      const found = await readAt(context, modules, entry.type, entry.path);
      const stale = (await import('../schema/staleness')).checkShippedManifest(found, entry, manifestFile);
      if (stale) context.tracer.report(stale);
      return toResource(found);
    },
    refresh: () => modules.refresh(),
  };
}
