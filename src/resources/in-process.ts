import { isObject, type Json } from '../base/json';
import type { Methods } from './methods';
import type { Resource, ResourceEntry } from './resource';
import { SequencedResource } from './sequences';
import { validateInput } from './validation/validate';

/**
 * The functions behind a shipped manifest. The schema is the manifest's embedded one unless `schema` is given, and
 * input is checked against it unless `check` is given, which saves the time that loading a validator takes.
 */
export type InProcessMethods = Partial<Omit<Methods, 'implementsPretest' | 'supportsFiltering'>> &
  Pick<Resource, 'showsSecrets' | 'takesMetadata' | 'identify' | 'prepare'>;

function readManifest({ manifest }: ResourceEntry, section: string, key: string): Json | undefined {
  const found = isObject(manifest) ? manifest.get(section) : undefined;
  return isObject(found) ? found.get(key) : undefined;
}

/** A resource that runs in this process, through the same steps as it would as a program. */
export function createInProcess(entry: ResourceEntry, given: InProcessMethods): Resource {
  const { showsSecrets, takesMetadata, identify, prepare, ...methods } = given;
  const schema = methods.schema ?? (() => Promise.resolve(readManifest(entry, 'schema', 'embedded')));
  const resource = new SequencedResource(entry, {
    check: async (context, input, options) =>
      validateInput(entry.type, (await schema(context)) ?? true, input, options.unknown),
    ...methods,
    schema,
    implementsPretest: readManifest(entry, 'set', 'implementsPretest') === true,
    supportsFiltering: readManifest(entry, 'export', 'supportsFiltering') !== false,
  });
  return Object.assign(resource, { showsSecrets, takesMetadata, identify, prepare });
}
