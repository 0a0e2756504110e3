import { isObject, type Json } from '../../base/json';
import { readData } from '../../base/json/data';
import { readFields } from '../manifests/fields';
import { readResourceManifest } from '../manifests/resource-manifest';
import type { Resource, ResourceEntry, Shipped } from '../resource';
import { validateInput } from '../validation/validate';
import { SequencedResource, type Methods } from './sequences';

/**
 * The functions behind a shipped manifest. The schema is the manifest's embedded one unless `schema` is given, and
 * input is checked against it unless `check` is given, which saves the time that loading a validator takes.
 */
export type InProcessMethods = Partial<Omit<Methods, 'implementsPretest' | 'supportsFiltering'>> &
  Pick<Resource, 'showsSecrets' | 'takesMetadata' | 'identify' | 'claim' | 'prepare'>;

function readManifest({ manifest }: ResourceEntry, section: string, key: string): Json | undefined {
  const found = isObject(manifest) ? manifest.get(section) : undefined;
  return isObject(found) ? found.get(key) : undefined;
}

/** A resource that runs in this process, through the same steps as it would as a program. */
export function createInProcess(entry: ResourceEntry, given: InProcessMethods): Resource {
  const { showsSecrets, takesMetadata, identify, claim, prepare, ...methods } = given;
  const schema = methods.schema ?? (() => Promise.resolve(readManifest(entry, 'schema', 'embedded')));
  const resource = new SequencedResource(entry, {
    check: async (context, input, options) =>
      validateInput(entry.type, (await schema(context)) ?? true, input, options.unknown),
    ...methods,
    schema,
    implementsPretest: readManifest(entry, 'set', 'implementsPretest') === true,
    supportsFiltering: readManifest(entry, 'export', 'supportsFiltering') !== false,
  });
  return Object.assign(resource, { showsSecrets, takesMetadata, identify, claim, prepare });
}

/** One resource that we ship, whatever the search path is and whatever its condition says. */
export async function loadShipped(shipped: Shipped): Promise<Resource> {
  const data = await readData(shipped.file);
  return shipped.load(readFields(data, 'Invalid manifest', (root) => readResourceManifest(root, shipped.file)).entry);
}
