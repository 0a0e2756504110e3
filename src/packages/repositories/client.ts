// Talks to servers through pwsh's own PSResourceGet, which knows their protocols, proxies and credentials.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Context } from '../../base/context';
import { readVariable } from '../../base/context/machine';
import { failure } from '../../base/diagnostics';
import { listFolder } from '../../base/system/files';
import { sameName } from '../../base/text/match';
import type { PackageActions, PackageRecord } from '../../powershell/session/protocol-packages';
import { startTimeLimit } from '../../powershell/session/pwsh-process';
import type { Session } from '../../powershell/session/session';
import { CallError } from '../../powershell/session/streams';
import { compareReleases, readVersion, toNuGetVersion } from '../install/wishes';
import { isModuleName } from '../names';
import { listFolderPackages } from './folder';

export type Repository = {
  readonly name: string;
  /** Without any user name or password. */
  readonly url: string;
  readonly trusted: boolean;
  /** The lowest is asked first. */
  readonly priority: number;
  /** Its path, where it is a folder. */
  readonly folder?: string;
  /** PSResourceGet's name for its protocol. */
  readonly api: string;
  /** The group policy of PSResourceGet allows it. */
  readonly isAllowed: boolean;
};

/** What a repository says of one version of a module. */
export interface Listing {
  readonly name: string;
  readonly version: string;
  readonly repository: Repository;
  readonly description: string;
  /** A range of NuGet for each name. */
  readonly requires: ReadonlyMap<string, string>;
  /** The names or types of its resources, as far as they are known. */
  readonly resources: readonly string[];
}

export const variableOf = ({ name }: Pick<Repository, 'name'>, part: 'USER' | 'PASSWORD'): string =>
  `DSC_REPO_${name.toUpperCase().replace(/[^A-Z\d]/g, '_')}_${part}`;

/** One of which nothing more is known. */
export const toListing = (repository: Repository, name: string, version: string): Listing => ({
  ...{ name, version, repository },
  ...{ description: '', requires: new Map(), resources: [] },
});

const byHighest = (a: Listing, b: Listing): number => compareReleases(b.version, a.version);

function toListings(repository: Repository, records: readonly PackageRecord[]): Listing[] {
  const listings = records.flatMap(({ name, version: text, description, requires, resources }): Listing[] => {
    const version = readVersion(text);
    const ranges = new Map(Object.entries(requires).filter(([required]) => isModuleName(required)));
    return version && isModuleName(name)
      ? [{ name, version, repository, description, requires: ranges, resources }]
      : [];
  });
  return listings.sort(byHighest);
}

const describeAsking = ({ name, url }: Repository): string => `Cannot ask the repository ${name} (${url})`;

export class RepositoryClient {
  constructor(
    private readonly context: Context,
    private readonly session: Session,
  ) {}

  async #call<Action extends keyof PackageActions>(
    summary: string,
    action: Action,
    fields: PackageActions[Action]['request'],
    advise?: (reason: string) => string,
  ): Promise<PackageActions[Action]['reply']> {
    const { context, session } = this;
    const options = {
      timeLimit: startTimeLimit(context.settings.timeoutSeconds),
      levels: { warning: 'debug' },
    } as const;
    try {
      return (await session.call(
        context,
        { kind: 'packages', action, ...fields },
        options,
      )) as PackageActions[Action]['reply'];
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      throw failure(summary, `${error.reason.replace(/\.?$/, '.')}${advise?.(error.reason) ?? ''}`);
    }
  }

  #ask<Action extends 'find' | 'save'>(
    summary: string,
    repository: Repository,
    action: Action,
    fields: Omit<PackageActions[Action]['request'], 'repository'>,
  ): Promise<PackageActions[Action]['reply']> {
    const { context } = this;
    const [user, password] = (['USER', 'PASSWORD'] as const).map((part) =>
      readVariable(context, variableOf(repository, part)),
    );
    if (password) context.secrets.add(password);
    const advise = (reason: string): string => {
      if (!/\b40[13]\b|Unauthorized|Forbidden/i.test(reason)) return '';
      const names = `${variableOf(repository, 'USER')} and ${variableOf(repository, 'PASSWORD')}`;
      return password
        ? ` It refuses ${names}.`
        : ` It wants a password: set ${names}, or give it a CredentialInfo in PowerShell.`;
    };
    const request = { ...fields, repository: repository.name, user, password } as PackageActions[Action]['request'];
    return this.#call(summary, action, request, advise);
  }

  async listRepositories(): Promise<Repository[]> {
    return (await this.#call('Cannot list the repositories', 'repositories', {})).map((each) => {
      const folder = each.url.startsWith('file:') ? fileURLToPath(each.url) : undefined;
      this.context.secrets.add(/\/\/[^/:@]*:([^/]+)@/.exec(each.url)?.[1] ?? '');
      return { ...each, url: folder ?? each.url.replace(/(?<=\/\/)[^/]*@/, ''), folder };
    });
  }

  async setRepository(fields: PackageActions['register']['request']): Promise<void> {
    await this.#call(`Cannot set the repository ${fields.name}`, 'register', fields);
  }

  async removeRepository(name: string): Promise<void> {
    await this.#call(`Cannot remove the repository ${name}`, 'unregister', { name });
  }

  /** The highest first. A folder gives all its versions of a name or a pattern, and nothing of them but that. */
  async search(
    repository: Repository,
    query: Omit<PackageActions['find']['request'], 'repository'>,
  ): Promise<Listing[]> {
    if (repository.folder !== undefined) {
      const found = listFolderPackages(repository.folder, query.name ?? '*', describeAsking(repository));
      return found.map(({ name, version }) => toListing(repository, name, version)).sort(byHighest);
    }
    const bar = this.context.progress.start(1);
    bar.announce(`Asking ${repository.name} for ${query.name ?? query.resource ?? ''}`);
    try {
      return toListings(repository, await this.#ask(describeAsking(repository), repository, 'find', query));
    } finally {
      bar.end();
    }
  }

  /** The highest first, with prereleases. */
  async listVersions(repository: Repository, name: string): Promise<Listing[]> {
    const listings = await this.search(repository, { name, allVersions: true, prerelease: true });
    return listings.filter((each) => sameName(each.name, name));
  }

  /** The path of a package, which is downloaded to below `scratch` unless it lies in a folder. */
  async fetch(listing: Listing, scratch: string): Promise<string | undefined> {
    const { name, version, repository } = listing;
    if (repository.folder !== undefined) {
      const found = listFolderPackages(repository.folder, name, describeAsking(repository));
      return found.find((each) => compareReleases(each.version, version) === 0)?.file;
    }
    const folder = fs.mkdtempSync(path.join(scratch, 'package-'));
    const summary = `Cannot download ${name} ${version} from ${repository.name} (${repository.url})`;
    await this.#ask(summary, repository, 'save', { name, version: toNuGetVersion(version), folder, scratch });
    const file = listFolder(folder).find((entry) => /\.nupkg$/i.test(entry.name));
    return file && path.join(folder, file.name);
  }

  /** Writes the file by which PSResourceGet knows a module for one that it can update and uninstall. */
  async writeRecord({ name, version, repository }: Listing, folder: string, root: string): Promise<void> {
    const fields = { name, version: toNuGetVersion(version), repository: repository.name, folder, root };
    await this.#call(`Cannot install ${name}`, 'record', fields);
  }
}
