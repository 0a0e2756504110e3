// The user's repositories, which are those that PSResourceGet has.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { statFile } from '../../base/system/files';
import { compareByName, didYouMean, sameName } from '../../base/text/match';
import { allowsRepository, checkRepository } from '../../policy/repositories';
import { variableOf, type Repository, type RepositoryClient } from './client';

const GALLERY = { name: 'PSGallery', url: 'https://www.powershellgallery.com/api/v2' };

const isGallery = ({ name }: Pick<Repository, 'name'>): boolean => sameName(name, GALLERY.name);

/** In the order in which they are asked. Among equals the Gallery is last, since anyone can publish any name there. */
export async function listRepositories(client: RepositoryClient): Promise<Repository[]> {
  return (await client.listRepositories()).sort(
    (a, b) =>
      a.priority - b.priority ||
      Number(isGallery(a)) - Number(isGallery(b)) ||
      Number(b.trusted) - Number(a.trusted) ||
      compareByName(a, b),
  );
}

function findNamed(all: readonly Repository[], name: string): Repository {
  const found = all.find((each) => sameName(each.name, name));
  if (found) return found;
  const hint = didYouMean(
    name,
    all.map((each) => each.name),
  );
  throw failure(`There is no repository '${name}'`, `'dsc repo list' shows those that there are.${hint}`);
}

export const isUsable = (context: Context, repository: Repository): boolean =>
  repository.isAllowed && allowsRepository(context, repository.url);

/** Those that are named, or else all that policy allows. */
export async function chooseRepositories(
  context: Context,
  client: RepositoryClient,
  names: readonly string[] = [],
): Promise<Repository[]> {
  const all = await listRepositories(client);
  const chosen =
    names.length > 0 ? names.map((name) => findNamed(all, name)) : all.filter((each) => isUsable(context, each));
  // Where policy leaves none, that is the reason to give.
  for (const { name, url } of chosen.length > 0 ? chosen : all) checkRepository(context, name, url);
  return chosen;
}

export interface RepositorySettings {
  readonly name: string;
  readonly url?: string;
  readonly trusted?: boolean;
  readonly priority?: number;
}

function readAddress(context: Context, name: string, given: string): string {
  const refuse = (detail: string): Error => failure(`Cannot set the repository ${name}`, detail);
  if (/^(?!file:)[a-z][\w+.-]+:\/\//i.test(given)) {
    const url = URL.canParse(given) ? new URL(given) : undefined;
    if (!url || !/^https?:$/.test(url.protocol)) throw refuse('--url takes an http or https address, or a folder.');
    if (url.username === '' && url.password === '') return given;
    throw refuse(
      `a password does not belong in its address. Set ${variableOf({ name }, 'USER')} and ${variableOf({ name }, 'PASSWORD')}.`,
    );
  }
  const folder = /^file:/i.test(given) && URL.canParse(given) ? fileURLToPath(given) : path.resolve(context.cwd, given);
  if (statFile(folder)?.isDirectory()) return folder;
  throw refuse(`there is no folder ${folder}. The address of a server starts with https://.`);
}

/** Adds a repository, or changes what is given of one. Trust is in an address, so a new one starts without. */
export async function setRepository(
  context: Context,
  client: RepositoryClient,
  given: RepositorySettings,
): Promise<Repository> {
  const old = (await client.listRepositories()).find((each) => sameName(each.name, given.name));
  const name = old?.name ?? given.name;
  const refuse = (detail: string): Error => failure(`Cannot set the repository ${name}`, detail);
  if (!/^\w[\w .-]*$/.test(name)) throw refuse('a name has letters, digits, spaces, dots and dashes.');
  const usual = old?.url ?? (isGallery(given) ? GALLERY.url : undefined);
  const url = given.url === undefined ? usual : readAddress(context, name, given.url);
  if (url === undefined) throw refuse('it is new, so it needs --url.');
  const isSame = url.replace(/\/$/, '') === usual?.replace(/\/$/, '');
  if (isGallery(given) && !isSame) throw refuse('the address of the PowerShell Gallery is fixed. Use another name.');
  checkRepository(context, name, url);
  await client.setRepository({
    ...{ name, url: isGallery(given) || (old && isSame) ? undefined : url, isNew: !old || !isSame },
    ...{ trusted: given.trusted ?? (isSame && old?.trusted === true), priority: given.priority ?? old?.priority },
  });
  const made = findNamed(await client.listRepositories(), name);
  if (made.api === 'Unknown') {
    context.tracer.warn(
      `PSResourceGet cannot tell what ${url} is. A feed's address ends in /index.json, /v2 or /nuget.`,
    );
  }
  return made;
}

export async function removeRepository(client: RepositoryClient, name: string): Promise<void> {
  await client.removeRepository(findNamed(await client.listRepositories(), name).name);
}
