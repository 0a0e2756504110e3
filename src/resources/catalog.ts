import type { Context } from '../base/context';
import type { Catalog } from './catalog-types';
import { Inventory } from './discovery/inventory';
import { listResources } from './discovery/list';
import { explainNotFound } from './discovery/not-found';
import { remember } from './discovery/remember';
import { Resolver, type ShippedLoader } from './discovery/resolver';
import { scanDirectories } from './discovery/scan';
import { searchPathOf } from './discovery/search-path';
import type { ExtensionManifest } from './manifests/model';
import type { Adapter, Resource, Shipped, ShippedExtension } from './resource';
import { checkRequirement } from './versions';
import { matchesWildcard } from './wildcard';

export type { ShippedExtension } from './resource';

export interface CatalogOptions {
  readonly shipped: readonly Shipped[];
  readonly shippedExtensions: readonly ShippedExtension[];
  readonly release?: Catalog['release'];
}

export function createCatalog({
  shipped,
  shippedExtensions,
  release = () => Promise.resolve(),
}: CatalogOptions): Catalog {
  // In-process resources outlive a refresh, and only their adapters are told of it.
  const loaded = new Map<Shipped, Promise<Resource>>();
  const adapters = new Set<Adapter>();
  const resolvers = new Map<string, Resolver>();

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

  function resolverFor(context: Context): Resolver {
    const { directories } = searchPathOf(context);
    const key = directories.join('\0');
    let resolver = resolvers.get(key);
    if (!resolver) {
      const files = [...shipped, ...shippedExtensions].map(({ file }) => file);
      resolver = new Resolver(
        new Inventory(scanDirectories(context, directories, files), shippedExtensions),
        openShipped,
      );
      resolvers.set(key, resolver);
    }
    return resolver;
  }

  const extensionsOf = (context: Context): Promise<ExtensionManifest[]> =>
    resolverFor(context).inventory.extensions(context);

  return {
    list: (context, options = {}) => listResources(context, resolverFor(context), options),
    async find(context, query) {
      if (query.version !== undefined) checkRequirement(query.version);
      const resolver = resolverFor(context);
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
      for (const adapter of adapters) adapter.refresh();
    },
    release,
    async listExtensions(context, filter = '*') {
      return (await extensionsOf(context))
        .filter(({ type }) => matchesWildcard(type, filter))
        .map(({ entry }) => entry);
    },
    readSecret: async (context, name, vault) =>
      (await import('./extensions/secret')).readSecret(context, await extensionsOf(context), name, vault),
    importFile: async (context, file, options) =>
      (await import('./extensions/import')).importFile(context, await extensionsOf(context), file, options),
  };
}
