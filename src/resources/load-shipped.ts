import { readData } from '../base/data';
import { readFields } from './manifests/fields';
import { readResourceManifest } from './manifests/resource-manifest';
import type { Resource, Shipped } from './resource';

/** One resource that we ship, whatever the search path is and whatever its condition says. */
export async function loadShipped(shipped: Shipped): Promise<Resource> {
  const data = await readData(shipped.file);
  return shipped.load(readFields(data, 'Invalid manifest', (root) => readResourceManifest(root, shipped.file)).entry);
}
