import path from 'node:path';
import { PACKAGE_ROOT } from '../../base/paths';
import type { Catalog } from '../../resources/catalog-types';
import type { Shipped } from '../../resources/resource';

/** Group, Assertion and Include. `getCatalog` gives the catalog that they are part of, where they find their members. */
export function createContainerBuiltins(getCatalog: () => Catalog): Shipped[] {
  return (['group', 'assertion', 'include'] as const).map((container) => ({
    file: path.join(PACKAGE_ROOT, 'manifests', 'builtin', `${container}.dsc.resource.json`),
    load: async (entry) => new (await import('./resource')).ContainerResource(entry, container, getCatalog),
  }));
}
