// Where the versions come from that the solver chooses among, and the packages that it has chosen.
import type { Context } from '../../base/context';
import { DscError, errorAt, failure, isRecoverable } from '../../base/diagnostics';
import { sameName } from '../../base/text/match';
import type { Session } from '../../powershell/session/session';
import { remember } from '../../resources/discovery/attempts';
import { RepositoryClient, toListing, type Listing, type Repository } from '../repositories/client';
import { chooseRepositories } from '../repositories/registry';
import { Consent, type ConsentOptions } from './consent';
import { openStock, type Stock } from './installed';
import { openPackage, type Package } from './package';
import { solve, type Offer, type Supply } from './solver';
import { compareReleases, isPrerelease, listWishes, type Wish } from './wishes';

export interface MarketOptions extends ConsentOptions {
  /** The names of the only repositories to ask. */
  readonly repository?: readonly string[];
  readonly prerelease?: boolean;
}

/** One that is `held` is where the caller wants it already. One of `pwsh` or the `machine` is left where it is. */
export type Choice = Offer &
  ({ readonly source: 'held' | 'pwsh' | 'machine' } | { readonly source: 'repository'; readonly listing: Listing });

/** The repository that a locked module came from. */
export interface Origin {
  readonly repository: string;
  readonly url?: string;
}

const isOrigin = ({ name, url }: Repository, origin: Origin): boolean =>
  sameName(name, origin.repository) || url === origin.url;

function describeAbsent({ repository, url = '<folder>' }: Origin): string {
  const add = `dsc repo set --name ${repository} --url ${url}`;
  return `it comes from ${repository}, which is not among the repositories here. To add it, run '${add}'.`;
}

export interface Holdings {
  findOrigin?(name: string): Origin | undefined;
  list(name: string): Promise<readonly Choice[]>;
  /** Whether what is held is the only choice, the first, or one among the others. */
  rank(name: string): 'only' | 'first' | 'equal';
  ignores(wish: Wish): boolean;
  /** Whether a module that no repository has may be left to the machine, though no other module requires it. */
  readonly takesMachine: boolean;
  /** What else to try for a module that is not found, after a space. */
  readonly advice?: string;
}

export const toChoice = (
  source: 'held' | 'pwsh' | 'machine',
  { name, version, requires }: { name: string; version: string; requires: ReadonlyMap<string, string> },
): Choice => ({
  ...{ source, name, version },
  listWishes: () => Promise.resolve(source === 'held' ? listWishes(name, version, requires) : []),
});

const MOST_SHOWN = 8;

/** It starts pwsh only when it is asked for something that is not held. `scratch` is a folder for downloads. */
export class Market {
  readonly client: RepositoryClient;
  readonly #consent: Consent;
  readonly #listings = new Map<string, Promise<Listing[]>>();
  readonly #opened = new Map<Listing, Package>();
  #repositories: Promise<Repository[]> | undefined;
  #stock: Promise<Stock> | undefined;

  constructor(
    private readonly context: Context,
    private readonly session: Session,
    private readonly scratch: string,
    private readonly options: MarketOptions,
  ) {
    this.client = new RepositoryClient(context, session);
    this.#consent = new Consent(options);
  }

  get stock(): Promise<Stock> {
    return (this.#stock ??= openStock(this.context, this.session));
  }

  get repositories(): Promise<Repository[]> {
    return (this.#repositories ??= chooseRepositories(this.context, this.client, this.options.repository));
  }

  /** A locked module stays with its repository, unless the user names others. */
  async #listSources(name: string, holdings: Holdings): Promise<Repository[]> {
    const all = await this.repositories;
    const origin = this.options.repository ? undefined : holdings.findOrigin?.(name);
    const sources = origin ? all.filter((each) => isOrigin(each, origin)) : all;
    if (!origin || sources.length > 0) return sources;
    throw failure(
      `Cannot look for other versions of ${name}`,
      `${describeAbsent(origin)} Or name another with --repository.`,
    );
  }

  /** The first repository that has a name has all of it, so that a stranger's higher version cannot take its place. */
  #listVersions(name: string, holdings: Holdings): Promise<Listing[]> {
    return remember(this.#listings, name.toLowerCase(), async () => {
      const all = await this.#listSources(name, holdings);
      for (const repository of all) {
        const listings = await this.client.listVersions(repository, name).catch((error: unknown) => {
          if (!isRecoverable(error) || all.length === 1) throw error;
          const advice = `${repository.name} may have it. To ask only others, name them with --repository.`;
          throw new DscError([...error.diagnostics, errorAt(`Cannot tell where ${name} comes from`, advice)]);
        });
        if (listings.length > 0) return listings;
      }
      return [];
    });
  }

  async #open(listing: Listing): Promise<Package | undefined> {
    const known = this.#opened.get(listing);
    const file = known ? undefined : await this.client.fetch(listing, this.scratch);
    if (file !== undefined) this.#opened.set(listing, await openPackage(this.context, this.session, file, listing));
    return this.#opened.get(listing);
  }

  async #require(listing: Listing): Promise<Package> {
    const found = await this.#open(listing);
    if (found) return found;
    throw failure(
      `Cannot get ${listing.name} ${listing.version}`,
      `${listing.repository.name} lists it, but does not have it.`,
    );
  }

  /** A server may leave requirements out, so a package's own count from when it has been opened. */
  #offer(listing: Listing): Choice {
    const { name, version, repository } = listing;
    const read = async (): Promise<Wish[]> => {
      const opened = repository.folder === undefined ? this.#opened.get(listing) : await this.#require(listing);
      return listWishes(name, version, (opened ?? listing).requires);
    };
    return { source: 'repository', name, version, listing, listWishes: read };
  }

  async *#listOffers(holdings: Holdings, name: string, wishes: readonly Wish[]): AsyncGenerator<Choice> {
    const held = await holdings.list(name);
    const rank = held.length > 0 ? holdings.rank(name) : 'equal';
    if (rank !== 'equal') yield* held;
    if (rank === 'only') return;
    const isDependency = wishes.every(({ module }) => module !== undefined);
    const installed = await (await this.stock).list(name);
    if (isDependency) yield* installed.filter(({ scope }) => scope === 'pwsh').map((each) => toChoice('pwsh', each));
    const listings = await this.#listVersions(name, holdings);
    const isNew = ({ version }: Listing): boolean => !held.some((each) => compareReleases(each.version, version) === 0);
    const all = [...(rank === 'equal' ? held : []), ...listings.filter(isNew).map((each) => this.#offer(each))];
    yield* all.sort((a, b) => compareReleases(b.version, a.version));
    if (all.length === 0 && (isDependency || holdings.takesMachine))
      yield* installed.map((each) => toChoice('machine', each));
  }

  async #describe(name: string, holdings: Holdings): Promise<string> {
    const listings = await this.#listVersions(name, holdings);
    const asked = (await this.#listSources(name, holdings)).map((each) => each.name);
    const [first] = listings;
    if (asked.length === 0)
      return "there is no repository to ask. Add one with 'dsc repo set --name <name> --url <url>'.";
    if (!first)
      return `it is not in ${asked.join(' or ')}. 'dsc module find' searches by name or by resource.${holdings.advice ?? ''}`;
    const versions = listings.map(({ version }) => version);
    const rest = versions.length > MOST_SHOWN ? ` and ${versions.length - MOST_SHOWN} lower ones` : '';
    return [
      `${first.repository.name} has ${versions.slice(0, MOST_SHOWN).join(', ')}${rest}.`,
      ...(!this.options.prerelease && versions.some(isPrerelease) ? ['A prerelease needs --prerelease.'] : []),
      ...(asked.at(-1) === first.repository.name ? [] : ['Later repositories are asked only with --repository.']),
    ].join(' ');
  }

  /** Chooses versions, and has the packages of those that come from a repository at hand. */
  async choose(wishes: readonly Wish[], holdings: Holdings): Promise<Choice[]> {
    const supply: Supply<Choice> = {
      listOffers: (name, own) => this.#listOffers(holdings, name, own),
      ignores: (wish) => holdings.ignores(wish),
      describe: (name) => this.#describe(name, holdings),
      takesPrerelease: this.options.prerelease === true,
    };
    for (;;) {
      const choices = await solve(supply, wishes);
      const listings = choices.flatMap((choice) => (choice.source === 'repository' ? choice.listing : []));
      await this.#consent.toRepositories(listings);
      const pending = listings.filter((listing) => !this.#opened.has(listing));
      if (pending.length === 0) return choices;
      await this.#withProgress(pending, (listing) => this.#require(listing));
    }
  }

  async #withProgress<T>(listings: readonly Listing[], work: (listing: Listing) => Promise<T>): Promise<T[]> {
    const bar = this.context.progress.start(listings.length);
    const results: T[] = [];
    try {
      for (const listing of listings) {
        bar.announce(`Downloading ${listing.name} ${listing.version} from ${listing.repository.name}`);
        results.push(await work(listing));
        bar.complete();
      }
      return results;
    } finally {
      bar.end();
    }
  }

  listPackages(choices: readonly Choice[]): Package[] {
    return choices.flatMap((choice) =>
      choice.source === 'repository' ? (this.#opened.get(choice.listing) ?? []) : [],
    );
  }

  /** The package of a choice, to be installed. */
  async take(listing: Listing): Promise<Package> {
    const found = await this.#require(listing);
    await this.#consent.toLicence(found);
    return found;
  }

  /** One version, from the repository of this name or address. Where the machine has no such one, any may give it. */
  async takeExact(name: string, version: string, from: Origin): Promise<[Package, Repository]> {
    const all = await this.repositories;
    const named = all.filter((each) => isOrigin(each, from));
    for (const repository of named.length > 0 ? named : all) {
      const listing = toListing(repository, name, version);
      const isThere = async (): Promise<boolean> =>
        (await this.client.listVersions(repository, name)).some((each) => compareReleases(each.version, version) === 0);
      // A server may give a version that it no longer lists.
      if (named.length === 0 && !(await isThere())) continue;
      await this.#consent.toRepositories([listing]);
      const [found] = await this.#withProgress([listing], () => this.#open(listing));
      if (found) return [await this.take(listing), repository];
    }
    throw failure(
      `Cannot get ${name} ${version}`,
      named.length > 0
        ? `${from.repository} no longer has it. --upgrade ${name} takes another version.`
        : describeAbsent(from),
    );
  }
}
