import path from 'node:path';
import type { Machine } from '../../base/context/machine';
import { findFiles } from '../../base/system/files';
import { childOf, type Disk } from './disk';
import { compareNumbers, isModuleVersion } from './module-version';

/** One version of a module on disk, as far as the names of files tell. */
export interface Candidate {
  /** The psd1, or a lone psm1. */
  readonly file: string;
  readonly folderVersion?: string;
}

export interface FunctionResourceFiles {
  readonly schema: string;
  readonly script?: string;
}

export const isManifestFile = (file: string): boolean => /\.psd1$/i.test(file);

/** The name of the version folder that a manifest lies in, if it does. */
export function folderVersionOf(file: string): string | undefined {
  const { dir, name } = path.parse(file);
  const isOwn = path.basename(path.dirname(dir)).toLowerCase() === name.toLowerCase();
  return isOwn && isManifestFile(file) && isModuleVersion(path.basename(dir)) ? path.basename(dir) : undefined;
}

/** What lies on one module path. It reads folders, and no file. */
export class InstalledModules {
  private folders?: Map<string, string[]>;
  private readonly resourceFiles = new Map<string, readonly string[]>();

  constructor(
    readonly roots: readonly string[],
    readonly machine: Machine,
    readonly disk: Disk,
  ) {}

  /** The folders of each module, by its name in lower case. A locked module hides all others of its name. */
  private get foldersByName(): Map<string, string[]> {
    if (this.folders) return this.folders;
    const folders = new Map<string, string[]>();
    const lock = this.roots.includes(this.machine.lock?.root ?? '') ? this.machine.lock : undefined;
    for (const root of this.roots) {
      for (const name of this.disk.list(root)) {
        const key = name.toLowerCase();
        const isHidden = name.startsWith('.') || (root !== lock?.root && lock?.modules.has(key) === true);
        if (!isHidden) folders.set(key, [...(folders.get(key) ?? []), childOf(root, name)]);
      }
    }
    return (this.folders = folders);
  }

  listNames(): string[] {
    return [...this.foldersByName.keys()];
  }

  /** What a module's folder holds, in the order in which pwsh tries it: version folders from the highest, then itself. */
  listIn(folder: string): Candidate[] {
    const name = path.basename(folder);
    const versions = this.disk.list(folder).filter(isModuleVersion);
    const candidates = versions
      .sort((a, b) => compareNumbers(b, a))
      .flatMap((folderVersion): Candidate[] => {
        const file = this.disk.find(childOf(folder, folderVersion), `${name}.psd1`);
        return file === undefined ? [] : [{ file, folderVersion }];
      });
    const own = this.disk.find(folder, `${name}.psd1`) ?? this.disk.find(folder, `${name}.psm1`);
    return own === undefined ? candidates : [...candidates, { file: own }];
  }

  /** The folders of this name, in the order of the path. */
  listFolders(name: string): readonly string[] {
    return this.foldersByName.get(name.toLowerCase()) ?? [];
  }

  /** What all the folders of this name hold. */
  listNamed(name: string): Candidate[] {
    return this.listFolders(name).flatMap((folder) => this.listIn(folder));
  }

  /** The schema and the script of each resource under a module's `DSCResources`. A composite one has no MOF. */
  async listResourceFiles(moduleFolder: string): Promise<FunctionResourceFiles[]> {
    const parent = this.disk.find(moduleFolder, 'DSCResources');
    if (parent === undefined) return [];
    const files = this.resourceFiles.get(parent) ?? (await findFiles(parent, '*/*.(mof|psm1)'));
    this.resourceFiles.set(parent, files);
    const byName = new Map(files.map((file) => [file.toLowerCase(), file]));
    return [...new Set(files.map((file) => path.dirname(file)))].sort().flatMap((folder) => {
      const find = (ending: string): string | undefined =>
        byName.get(childOf(folder, path.basename(folder) + ending).toLowerCase());
      const schema = find('.schema.mof') ?? find('.schema.psm1');
      return schema === undefined ? [] : [{ schema, script: find('.psm1') }];
    });
  }
}
