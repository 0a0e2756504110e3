import type { Context } from '../../base/context';
import type { Diagnostic } from '../../base/diagnostics';
import { discoverWith } from '../extensions/discover';
import type { AdaptedManifest, ExtensionManifest, Manifest, ResourceManifest } from '../manifests/model';
import type { ShippedExtension } from '../resource';
import { compareVersions } from '../versions';
import { remember } from './attempts';
import type { ManifestFile, ManifestGuard } from './manifest-file';

/** A manifest that defines a resource type. */
export type TypeManifest = ResourceManifest | AdaptedManifest;

const definesType = (manifest: Manifest): manifest is TypeManifest => manifest.form !== 'extension';

/** JSON may escape a slash, so only what follows it is sure to be written as it is. */
const nameOf = (type: string): string => type.slice(type.indexOf('/') + 1).toLowerCase();

/** The highest version of each type, in the order of their names. */
function keepHighest<T extends Manifest>(manifests: readonly T[]): T[] {
  const byType = new Map<string, T>();
  for (const manifest of manifests) {
    const rival = byType.get(manifest.type.toLowerCase());
    if (!rival || compareVersions(manifest.version, rival.version) > 0)
      byType.set(manifest.type.toLowerCase(), manifest);
  }
  return [...byType].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, manifest]) => manifest);
}

/** The manifests of one search path and of its discover extensions, as they were when first asked for. */
export class Inventory {
  readonly #files = new Map<'all', Promise<ManifestFile[]>>();
  readonly #adapters = new Map<'all', Promise<ResourceManifest[]>>();
  readonly #byType = new Map<string, Promise<TypeManifest[]>>();

  constructor(
    private readonly scanned: readonly ManifestFile[],
    private readonly shippedExtensions: readonly ShippedExtension[],
    private readonly guard: ManifestGuard,
    /** The files whose manifests count only where no other has their type. */
    private readonly yielding: readonly string[],
  ) {}

  async extensions(context: Context): Promise<ExtensionManifest[]> {
    const files = this.scanned.filter(
      (file) => file.form === 'extension' || (file.form === 'manifests' && file.mentions('extensions')),
    );
    return keepHighest((await this.#load(context, files)).filter((manifest) => manifest.form === 'extension'));
  }

  /** The adapters that are asked for a type with no manifest, in the order in which they are asked. */
  adapters(context: Context): Promise<ResourceManifest[]> {
    return remember(this.#adapters, 'all', async () => {
      const files = this.scanned.filter(
        (file) => (file.form === 'resource' || file.form === 'manifests') && file.mentions('adapter'),
      );
      const resources = (await this.#load(context, files)).filter((manifest) => manifest.form === 'resource');
      return keepHighest(resources.filter((manifest) => manifest.isFallback));
    });
  }

  /** In the order in which they were found. */
  async all(context: Context): Promise<TypeManifest[]> {
    return (await this.#load(context, await this.#typeFiles(context))).filter(definesType);
  }

  /** Every version of a type, in the order in which they were found. */
  named(context: Context, type: string): Promise<TypeManifest[]> {
    const wanted = type.toLowerCase();
    return remember(this.#byType, wanted, async () => {
      const manifests = await this.#load(context, await this.#mentioning(context, type));
      return manifests.filter(definesType).filter((manifest) => manifest.type.toLowerCase() === wanted);
    });
  }

  /** What is wrong with the files that name a type and could not be loaded. */
  async faultsAbout(context: Context, type: string): Promise<Diagnostic[]> {
    const files = await this.#mentioning(context, type);
    return files.filter((file) => file.mentions(type.toLowerCase())).flatMap((file) => file.faults);
  }

  async #load(context: Context, files: readonly ManifestFile[]): Promise<Manifest[]> {
    const loaded: Manifest[][] = [];
    for (const file of files) loaded.push(await file.load(context, this.guard));
    const all = loaded.flat();
    const hasRival = (own: Manifest): boolean =>
      all.some(({ type, file }) => file !== own.file && type.toLowerCase() === own.type.toLowerCase());
    return all.filter((each) => !this.yielding.includes(each.file) || !hasRival(each));
  }

  async #mentioning(context: Context, type: string): Promise<ManifestFile[]> {
    const name = nameOf(type);
    return (await this.#typeFiles(context)).filter((file) => file.mentions(name));
  }

  #typeFiles(context: Context): Promise<ManifestFile[]> {
    return remember(this.#files, 'all', async () => {
      let files = [...this.scanned];
      for (const extension of await this.extensions(context)) {
        const shipped = this.shippedExtensions.find(({ file }) => file === extension.file);
        files = files.concat(await discoverWith(context, extension, shipped));
      }
      return files.filter((file) => file.form !== 'extension');
    });
  }
}
