import { DscError } from '../../base/diagnostics';
import { isObject, type Json, type JsonObject } from '../../base/json';
import { readData, type Data } from '../../base/json/data';
import { childOf, Disk } from '../../powershell/modules/disk';
import { formOfFile } from '../../resources/manifests/read';

export const BUNDLE_KEY = 'adaptedResources';

/** A file of adapted manifests that is on disk. */
export interface ShippedFile {
  readonly file: string;
  /** Its content, or why it cannot be read. */
  readonly data: Data | DscError;
  /** The adapted manifests in it that are about the module. */
  readonly manifests: readonly JsonObject[];
}

export function textAt(manifest: Json | undefined, key: string): string {
  const value = isObject(manifest) ? manifest.get(key) : undefined;
  return typeof value === 'string' ? value : '';
}

export const isAbout = (moduleName: string, manifest: Json): manifest is JsonObject =>
  textAt(manifest, 'type').toLowerCase().startsWith(`${moduleName.toLowerCase()}/`);

async function readShipped(file: string, moduleName: string): Promise<ShippedFile> {
  try {
    const data = await readData(file);
    const listed = formOfFile(file) === 'manifests' && isObject(data.value) ? data.value.get(BUNDLE_KEY) : [data.value];
    return { file, data, manifests: Array.isArray(listed) ? listed.filter((each) => isAbout(moduleName, each)) : [] };
  } catch (error) {
    if (error instanceof DscError) return { file, data: error, manifests: [] };
    throw error;
  }
}

/** The adapted manifests and the lists of manifests in a folder, whatever they are named and whoever wrote them. */
export function listShipped(folder: string, moduleName: string): Promise<ShippedFile[]> {
  const names = new Disk()
    .list(folder)
    .filter((name) => ['adaptedresource', 'manifests'].includes(formOfFile(name) ?? ''));
  return Promise.all(names.map((name) => readShipped(childOf(folder, name), moduleName)));
}
