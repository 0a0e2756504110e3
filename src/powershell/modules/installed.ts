import path from 'node:path';
import type { Machine } from '../../base/context/machine';
import { compareVersions } from '../../resources/versions';
import { childOf, type Disk } from './disk';
import { compareNumbers, isModuleVersion, toSemVer } from './module-version';
import { NO_VERSION, peekManifest, type ModuleRequest } from './reading/manifest';

/** One version of a module on disk. Its manifest is read only if the name of its folder does not say enough. */
export class Installed {
  private known?: string;

  constructor(
    /** The psd1, or a lone psm1. */
    readonly file: string,
    private readonly machine: Machine,
    private readonly folderVersion?: string,
  ) {}

  get version(): string {
    this.known ??= peekManifest(this.file, this.machine)?.version ?? toSemVer(this.folderVersion ?? NO_VERSION);
    return this.known;
  }

  compare(other: Installed): number {
    const byFolder = compareNumbers(this.folderVersion ?? this.version, other.folderVersion ?? other.version, 3);
    return byFolder || compareVersions(this.version, other.version) || compareNumbers(this.version, other.version);
  }
}

/** Of equal versions, the one that comes first on the module path stays first. */
const sortHighestFirst = (versions: Installed[]): Installed[] => versions.sort((a, b) => b.compare(a));

export interface FunctionResourceFiles {
  readonly schema: string;
  readonly script?: string;
}

/** What lies on one module path. */
export class Shelf {
  private folders?: Map<string, string[]>;

  constructor(
    readonly roots: readonly string[],
    readonly machine: Machine,
    readonly disk: Disk,
  ) {}

  /** The folders of each module, by its name in lower case. */
  private get foldersByName(): Map<string, string[]> {
    if (this.folders) return this.folders;
    const folders = new Map<string, string[]>();
    for (const root of this.roots) {
      for (const name of this.disk.list(root)) {
        const key = name.toLowerCase();
        if (!name.startsWith('.')) folders.set(key, [...(folders.get(key) ?? []), childOf(root, name)]);
      }
    }
    return (this.folders = folders);
  }

  listNames(): string[] {
    return [...this.foldersByName.keys()];
  }

  /** The versions in a module's folder: one in each version folder, and one that lies in the folder itself. */
  listVersionsIn(folder: string, name = path.basename(folder)): Installed[] {
    const versions: Installed[] = [];
    for (const entry of this.disk.list(folder)) {
      const file = isModuleVersion(entry) ? this.disk.find(childOf(folder, entry), `${name}.psd1`) : undefined;
      if (file !== undefined) versions.push(new Installed(file, this.machine, entry));
    }
    const own = this.disk.find(folder, `${name}.psd1`) ?? this.disk.find(folder, `${name}.psm1`);
    if (own !== undefined) versions.push(new Installed(own, this.machine));
    return sortHighestFirst(versions);
  }

  listVersions(name: string): Installed[] {
    const folders = this.foldersByName.get(name.toLowerCase()) ?? [];
    return sortHighestFirst(folders.flatMap((folder) => this.listVersionsIn(folder)));
  }

  /** The one that pwsh would load: the highest that fits in the first folder that has one. */
  resolve({ name, least, greatest }: ModuleRequest): string | undefined {
    const fits = (each: Installed): boolean =>
      (least === undefined || compareNumbers(each.version, least) >= 0) &&
      (greatest === undefined || compareNumbers(each.version, greatest) <= 0);
    const folders = this.foldersByName.get(name.toLowerCase()) ?? [];
    return folders.flatMap((folder) => this.listVersionsIn(folder)).find(fits)?.file;
  }

  /** The schema and the script of each resource under a module's `DSCResources`. A composite one has no MOF. */
  listResourceFolders(moduleFolder: string): FunctionResourceFiles[] {
    const parent = this.disk.find(moduleFolder, 'DSCResources');
    if (parent === undefined) return [];
    return this.disk.list(parent).flatMap((name) => {
      const find = (ending: string): string | undefined => this.disk.find(childOf(parent, name), name + ending);
      const schema = find('.schema.mof') ?? find('.schema.psm1');
      return schema === undefined ? [] : [{ schema, script: find('.psm1') }];
    });
  }
}
