import path from 'node:path';
import type { Context } from '../../../base/context';
import { failure } from '../../../base/diagnostics';
import type { Io } from '../../../base/process/io';
import { matchesWildcard } from '../../../base/text/match';
import type { Runtime } from '../../../library/runtime';
import {
  installModules,
  removeModules,
  type InstallOptions,
  type ModuleChange,
  type RemoveOptions,
} from '../../../packages/install';
import { openStock } from '../../../packages/install/installed';
import { folderOf, parseLock } from '../../../packages/lock/file';
import type { PlanOptions } from '../../../packages/lock/plan';
import { restoreModules } from '../../../packages/lock/restore';
import { readLockFile } from '../../../packages/lock/verify';
import { hasLock, lockPathOf, modulesRootOf } from '../../../packages/names';
import { RepositoryClient, type Repository } from '../../../packages/repositories/client';
import { findModules, type FindOptions } from '../../../packages/repositories/find';
import {
  isUsable,
  listRepositories,
  removeRepository,
  setRepository,
  type RepositorySettings,
} from '../../../packages/repositories/registry';
import { printList, type ListFormat } from '../../output/print';
import { showPath } from '../../output/terminal';
import { askerOf } from '../../shell/ask';
import { readNamedFile } from '../../shell/input';

type Work<Flags = unknown> = (
  context: Context,
  runtime: Runtime,
  io: Io,
  flags: Flags & { readonly names: readonly string[]; readonly outputFormat?: ListFormat },
) => Promise<undefined>;

const NAMED = {
  Name: ({ name }: { name: string }) => name,
  Version: ({ version }: { version: string }) => version,
};

export const find: Work<FindOptions> = async (context, { session }, io, flags) => {
  const [pattern] = flags.names;
  if (pattern === undefined && flags.resource === undefined) {
    throw failure('Nothing to search for', "give a name, a pattern such as '*', or --resource.", { kind: 'arguments' });
  }
  const entries = (await findModules(context, session, pattern ?? '*', flags)).map(
    ({ name, version, repository, description }) => ({ name, version, repository: repository.name, description }),
  );
  return printList(
    context,
    io,
    entries,
    { ...NAMED, Repository: (each) => each.repository, Description: (each) => each.description },
    flags.outputFormat,
  );
};

function printChanges(
  context: Context,
  io: Io,
  changes: readonly ModuleChange[],
  format?: ListFormat,
): Promise<undefined> {
  return printList(
    context,
    io,
    changes,
    {
      ...NAMED,
      Change: (each) => each.change,
      Repository: (each) => each.repository,
      Path: (each) => showPath(io, each.path),
    },
    format,
  );
}

export const install: Work<InstallOptions> = async (context, { session }, io, flags) =>
  printChanges(
    context,
    io,
    await installModules(context, session, flags.names, { ...flags, ask: askerOf(io) }),
    flags.outputFormat,
  );

export const remove: Work<RemoveOptions> = async (context, { session }, io, flags) =>
  printChanges(context, io, await removeModules(context, session, flags.names, flags), flags.outputFormat);

type Listed = { name: string; version: string; scope: string; path: string; description: string | null };

async function listLocked(context: Context, document: string): Promise<Listed[]> {
  if (!hasLock(document)) throw failure(`There is no ${lockPathOf(document)}`, "'dsc module restore' writes it.");
  const root = modulesRootOf(document);
  const { modules } = await parseLock(readLockFile(context, document));
  return modules.map((each) => ({
    name: each.name,
    version: each.version,
    scope: 'lock',
    path: folderOf(root, each),
    description: null,
  }));
}

export const list: Work<{ readonly file?: string }> = async (context, { session }, io, flags) => {
  const [pattern = '*'] = flags.names;
  const entries: Listed[] =
    flags.file === undefined
      ? (await (await openStock(context, session)).list(pattern))
          .filter(({ scope }) => scope !== 'pwsh')
          .map(({ name, version, scope, folder, description }) => ({
            name,
            version,
            scope,
            path: folder,
            description: description || null,
          }))
      : (await listLocked(context, readNamedFile(io, flags.file).path)).filter(({ name }) =>
          matchesWildcard(name, pattern),
        );
  return printList(
    context,
    io,
    entries,
    { ...NAMED, Scope: (each) => each.scope, Path: (each) => showPath(io, each.path) },
    flags.outputFormat,
  );
};

export const restore: Work<PlanOptions & { readonly file: string; readonly parametersFile?: string }> = async (
  context,
  runtime,
  io,
  flags,
) => {
  const changes = await restoreModules(context, runtime, readNamedFile(io, flags.file), {
    ...flags,
    ask: askerOf(io),
    include: flags.include?.map((each) => path.resolve(io.cwd, each)),
    parameters: flags.parametersFile === undefined ? undefined : readNamedFile(io, flags.parametersFile),
  });
  return printChanges(context, io, changes, flags.outputFormat);
};

function printRepositories(
  context: Context,
  io: Io,
  all: readonly Repository[],
  format?: ListFormat,
): Promise<undefined> {
  const entries = all.map((each) => {
    const { name, url, trusted, priority } = each;
    return { name, url, trusted, priority, allowed: isUsable(context, each) };
  });
  return printList(
    context,
    io,
    entries,
    {
      Name: ({ name }) => name,
      Trusted: ({ trusted, allowed }) => (!allowed ? 'refused by policy' : trusted ? 'yes' : 'no'),
      Priority: ({ priority }) => String(priority),
      Url: ({ url }) => url,
    },
    format,
  );
}

export const listRepos: Work = async (context, { session }, io, flags) =>
  printRepositories(context, io, await listRepositories(new RepositoryClient(context, session)), flags.outputFormat);

export const setRepo: Work<RepositorySettings> = async (context, { session }, io, flags) =>
  printRepositories(
    context,
    io,
    [await setRepository(context, new RepositoryClient(context, session), flags)],
    flags.outputFormat,
  );

export const removeRepo: Work<{ readonly name: string }> = async (context, { session }, _io, { name }) => {
  await removeRepository(new RepositoryClient(context, session), name);
};
