// `dsc module find`.
import type { Context } from '../../base/context';
import { DscError, failure, isRecoverable, type Diagnostic } from '../../base/diagnostics';
import { compareByName, matchesWildcard, sameName } from '../../base/text/match';
import type { Session } from '../../powershell/session/session';
import { openPackage } from '../install/package';
import { isPrerelease } from '../install/wishes';
import { checkModuleName } from '../names';
import { RepositoryClient, type Listing, type Repository } from './client';
import { chooseRepositories } from './registry';

export interface FindOptions {
  /** A resource's name or type, or a pattern with `*`. */
  readonly resource?: string;
  readonly repository?: readonly string[];
  readonly prerelease?: boolean;
  readonly allVersions?: boolean;
}

class Finder {
  readonly client: RepositoryClient;

  constructor(
    private readonly context: Context,
    private readonly session: Session,
    private readonly options: FindOptions,
  ) {
    this.client = new RepositoryClient(context, session);
  }

  /** The versions that are asked for, of the names that fit. */
  #keepWanted(listings: readonly Listing[], pattern: string): Listing[] {
    const { prerelease = false, allVersions = false } = this.options;
    return listings
      .filter(({ name, version }) => matchesWildcard(name, pattern) && (prerelease || !isPrerelease(version)))
      .filter((each, index, all) => allVersions || all.findIndex(({ name }) => sameName(name, each.name)) === index);
  }

  /** Few packages have tags for their resources, so those of a folder are looked into. */
  async #findInFolder(repository: Repository, pattern: string): Promise<Listing[]> {
    const { context, session, client } = this;
    const found: Listing[] = [];
    for (const listing of this.#keepWanted(await client.search(repository, { name: pattern }), pattern)) {
      try {
        const opened = await openPackage(context, session, (await client.fetch(listing, '')) ?? '', listing);
        const resources =
          this.options.resource === undefined ? [] : [...opened.types, ...(await opened.listResources())];
        found.push({ ...listing, name: opened.name, description: opened.description, resources });
      } catch (error) {
        if (!isRecoverable(error)) throw error;
        context.tracer.warn(error.message);
      }
    }
    return found;
  }

  async #findNamed(repository: Repository, pattern: string): Promise<Listing[]> {
    const { prerelease, allVersions } = this.options;
    if (repository.folder !== undefined) return this.#findInFolder(repository, pattern);
    if (!pattern.includes('*')) return this.#keepWanted(await this.client.listVersions(repository, pattern), pattern);
    if (repository.api === 'V3') {
      throw failure(`Cannot search ${repository.name}`, 'PSResourceGet asks a NuGet v3 feed only for whole names.');
    }
    const latest = this.#keepWanted(await this.client.search(repository, { name: pattern, prerelease }), pattern);
    if (!allVersions) return latest;
    const all: Listing[] = [];
    for (const { name } of latest) all.push(...(await this.#findNamed(repository, name)));
    return all;
  }

  async find(repository: Repository, pattern: string): Promise<Listing[]> {
    const { resource, prerelease } = this.options;
    if (resource === undefined) return this.#findNamed(repository, pattern);
    const type = resource.includes('/') ? resource : `*/${resource}`;
    const [owner = '*', name = ''] = type.split('/');
    const isServer = repository.folder === undefined;
    const isByOwner = isServer && !owner.includes('*');
    const isByTag = isServer && repository.api !== 'V3' && `${owner}${pattern}` === '**' && !name.includes('*');
    const candidates = isByTag
      ? await this.client.search(repository, { resource: name, prerelease })
      : await this.#findNamed(repository, isByOwner ? owner : pattern);
    const hasIt = ({ name: module, resources }: Listing): boolean =>
      resources.length === 0
        ? isByOwner
        : resources.some((each) => matchesWildcard(each.includes('/') ? each : `${module}/${each}`, type));
    return this.#keepWanted(candidates.filter(hasIt), pattern);
  }
}

/** A repository that cannot be asked is a warning, as long as another can be. */
export async function findModules(
  context: Context,
  session: Session,
  pattern: string,
  options: FindOptions,
): Promise<Listing[]> {
  if (!pattern.includes('*')) checkModuleName(pattern);
  const finder = new Finder(context, session, options);
  const repositories = await chooseRepositories(context, finder.client, options.repository);
  if (repositories.length === 0)
    throw failure('There is no repository', "add one with 'dsc repo set --name <name> --url <url>'.");
  const found: Listing[] = [];
  const failures: (readonly Diagnostic[])[] = [];
  for (const repository of repositories) {
    try {
      found.push(...(await finder.find(repository, pattern)));
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      failures.push(error.diagnostics);
    }
  }
  if (failures.length === repositories.length) throw new DscError(failures.flat());
  for (const fault of failures.flat()) context.tracer.report({ ...fault, severity: 'warning' });
  return found.sort(compareByName);
}
