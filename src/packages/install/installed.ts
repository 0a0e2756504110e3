// The modules of the machine, with resources or not.
import path from 'node:path';
import type { Context } from '../../base/context';
import { isRecoverable } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { pathWithin } from '../../base/system/files';
import { compareByName, matchesWildcard } from '../../base/text/match';
import { buildModulePath, findScopeFolders, type Scope } from '../../powershell/locate/module-path';
import { readPlaces } from '../../powershell/locate/places';
import { Disk } from '../../powershell/modules/disk';
import { InstalledModules, isManifestFile, type Candidate } from '../../powershell/modules/installed';
import { NO_VERSION } from '../../powershell/modules/module-version';
import type { Session } from '../../powershell/session/session';
import { readManifest, type PackageManifest } from './manifest';
import { compareReleases, readVersion } from './wishes';

export interface Installed extends Pick<PackageManifest, 'version' | 'description' | 'requires'> {
  readonly name: string;
  /** `pwsh` for one that comes with it, and `other` for one in any other folder of the module path. */
  readonly scope: Scope | 'pwsh' | 'other';
  readonly folder: string;
  readonly hasVersionFolder: boolean;
}

export interface Stock {
  readonly folders: Readonly<Record<Scope, string>>;
  /** By name, and the highest version first. */
  list(pattern: string): Promise<Installed[]>;
}

export async function openStock(context: Context, session: Session): Promise<Stock> {
  const { psHome } = await session.describe(context);
  const places = readPlaces(context, psHome);
  const folders = findScopeFolders(context, places);
  const scopes = [...Object.entries(folders), ['pwsh', psHome]] as [Installed['scope'], string][];
  const installed = new InstalledModules(buildModulePath(context, places), context, new Disk());

  async function read({ file, folderVersion = '' }: Candidate): Promise<Installed> {
    const { dir: folder, name } = path.parse(file);
    const [scope = 'other'] = scopes.find(([, root]) => pathWithin(root, file) !== undefined) ?? [];
    const known = { name, scope, folder, hasVersionFolder: folderVersion !== '' };
    const bare = {
      version: readVersion(folderVersion) ?? NO_VERSION,
      description: '',
      requires: new Map<string, string>(),
    };
    try {
      return {
        ...(isManifestFile(file) ? await readManifest(context, session, file, readBytes(file)) : bare),
        ...known,
      };
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      context.tracer.warn(error.message);
      return { ...bare, ...known };
    }
  }

  return {
    folders,
    async list(pattern) {
      const names = installed.listNames().filter((name) => matchesWildcard(name, pattern));
      const all: Installed[] = [];
      for (const candidate of names.flatMap((name) => installed.listNamed(name))) all.push(await read(candidate));
      return all.sort((a, b) => compareByName(a, b) || compareReleases(b.version, a.version));
    },
  };
}
