// `dsc module find`.
import type { Context } from '../../base/context';
import { DscError, failure, isRecoverable, type Diagnostic } from '../../base/diagnostics';
import { matchesWildcard } from '../../base/text/match';
import type { Session } from '../../powershell/session/session';
import { compareNames } from '../files/content';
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

  async #findNamed(repository: Repository, pattern: string): Promise<Listing[]> {
    const { prerelease, allVersions } = this.options;
    if (!pattern.includes('*')) {
      const listings = await this.client.listVersions(repository, pattern);
      return listings
        .filter(({ version }) => prerelease === true || !isPrerelease(version))
        .slice(0, allVersions ? undefined : 1);
    }
    if (repository.api === 'V3') {
      throw failure(`Cannot search ${repository.name}`, 'PSResourceGet asks a NuGet v3 feed only for whole names.');
    }
    const found = await this.client.search(repository, { name: pattern, prerelease });
    const latest = found.filter(({ name }) => matchesWildcard(name, pattern));
    const all: Listing[] = [];
    for (const { name } of allVersions ? latest : []) all.push(...(await this.#findNamed(repository, name)));
    return allVersions ? all : latest;
  }

  /** A folder is not searched by its tags, which few packages have, but by what is in them. */
  async #listTypes(listing: Listing): Promise<string[]> {
    const toTypes = (names: readonly string[]): string[] => names.map((name) => `${listing.name}/${name}`);
    const file = listing.repository.folder === undefined ? undefined : await this.client.fetch(listing, '');
    if (file === undefined) return toTypes(listing.resources);
    try {
      const found = await openPackage(this.context, this.session, file, listing);
      return [...found.types, ...toTypes(await found.listResources())];
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      this.context.tracer.warn(error.message);
      return [];
    }
  }

  async find(repository: Repository, pattern: string): Promise<Listing[]> {
    const { resource, prerelease } = this.options;
    if (resource === undefined) return this.#findNamed(repository, pattern);
    const type = resource.includes('/') ? resource : `*/${resource}`;
    const [owner = '*', name = ''] = type.split('/');
    const isServer = repository.folder === undefined;
    const isByOwner = isServer && !owner.includes('*');
    const candidates =
      isServer && repository.api !== 'V3' && `${owner}${pattern}` === '**' && !name.includes('*')
        ? await this.client.search(repository, { resource: name, prerelease })
        : await this.#findNamed(repository, isByOwner ? owner : pattern);
    const found: Listing[] = [];
    for (const listing of candidates.filter((each) => matchesWildcard(each.name, pattern))) {
      const types = await this.#listTypes(listing);
      if (types.some((each) => matchesWildcard(each, type)) || (isByOwner && types.length === 0)) found.push(listing);
    }
    return found;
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
  return found.sort((a, b) => compareNames(a.name.toLowerCase(), b.name.toLowerCase()));
}
