import type { Context } from '../../base/context';
import { matchesWildcard } from '../../base/text/match';
import { LookupTable } from '../adapters/lookup-table';
import type { Catalog } from '../catalog';
import type { ExtensionManifest } from '../manifests/model';
import type { Adapter, Resource, Shipped, ShippedExtension } from '../resource';
import { checkRequirement } from '../versions';
import { remember } from './attempts';
import { Inventory } from './inventory';
import { listResources } from './list';
import type { ManifestGuard } from './manifest-file';
import { explainNotFound } from './not-found';
import { Resolver, type ShippedLoader } from './resolver';
import { scanDirectories } from './scan';
import { searchPathOf } from './search-path';

export interface CatalogOptions {
  readonly shipped: readonly Shipped[];
  readonly shippedExtensions: readonly ShippedExtension[];
  readonly guard: ManifestGuard;
  /** It is told the adapter in place of a type that an adapter had last time. */
  readonly expect?: Catalog['expect'];
  readonly release?: Catalog['release'];
}

export function createCatalog({
  shipped,
  shippedExtensions,
  guard,
  expect = () => undefined,
  release = () => Promise.resolve(),
}: CatalogOptions): Catalog {
  // In-process resources outlive a refresh, and only their adapters are told of it.
  const loaded = new Map<Shipped, Promise<Resource>>();
  const adapters = new Set<Adapter>();
  const resolvers = new Map<string, Promise<Resolver>>();
  let table = new LookupTable();

  const openShipped: ShippedLoader = ({ file, entry }) => {
    const own = shipped.find((each) => each.file === file);
    return (
      own &&
      remember(loaded, own, async () => {
        const resource = await own.load(entry);
        if (resource.adapter) adapters.add(resource.adapter);
        return resource;
      })
    );
  };

  function resolverFor(context: Context): Promise<Resolver> {
    const { directories } = searchPathOf(context);
    return remember(resolvers, JSON.stringify([directories, context.lock?.root]), async () => {
      const here = shipped.filter(({ platform = context.platform }) => platform === context.platform);
      const own = [...here, ...shippedExtensions].map(({ file }) => file);
      const yielding = here.flatMap(({ file, yields }) => (yields ? file : []));
      const files = await scanDirectories(context, directories, own);
      return new Resolver(new Inventory(files, shippedExtensions, guard, yielding), openShipped, table);
    });
  }

  const extensionsOf = async (context: Context): Promise<ExtensionManifest[]> =>
    (await resolverFor(context)).inventory.extensions(context);

  return {
    list: async (context, options = {}) => listResources(context, await resolverFor(context), options),
    async find(context, query) {
      if (query.version !== undefined) checkRequirement(query.version);
      const resolver = await resolverFor(context);
      const found = await resolver.find(context, query);
      if (!found) throw await explainNotFound(context, resolver, query);
      const { type, version, path, requireAdapter } = found.entry;
      context.tracer.debug(
        `Using '${type}' ${version} from ${path}${requireAdapter ? `, through '${requireAdapter}'` : ''}`,
      );
      return found;
    },
    refresh() {
      resolvers.clear();
      table = new LookupTable();
      for (const adapter of adapters) adapter.refresh();
    },
    expect: (context, type) => expect(context, table.recall(context, type) ?? type),
    release,
    async listExtensions(context, filter = '*') {
      return (await extensionsOf(context))
        .filter(({ type }) => matchesWildcard(type, filter))
        .map(({ entry }) => entry);
    },
    readSecret: async (context, name, vault) =>
      (await import('../extensions/secret')).readSecret(context, await extensionsOf(context), name, vault),
    importFile: async (context, file, options) =>
      (await import('../extensions/import')).importFile(
        context,
        await extensionsOf(context),
        shippedExtensions,
        file,
        options,
      ),
  };
}
