// `dsc module install` and `remove`, which change the machine's own modules.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { checkInterrupt, failure } from '../../base/diagnostics';
import { createFolder, statFile } from '../../base/system/files';
import { withScratchFolder } from '../../base/system/paths';
import { securityContextOf } from '../../base/system/privilege';
import { didYouMean, sameName } from '../../base/text/match';
import type { Scope } from '../../powershell/locate/module-path';
import type { Session } from '../../powershell/session/session';
import { withStage } from '../files/write';
import { checkModuleName } from '../names';
import type { Listing } from '../repositories/client';
import { openStock, type Installed } from './installed';
import { Market, toChoice, type MarketOptions } from './market';
import type { Package } from './package';
import { isMet, listWishes, readVersionFlag } from './wishes';

/** One line of what a command did. */
export type ModuleChange = {
  readonly name: string;
  readonly version: string;
  readonly change: 'installed' | 'unchanged' | 'removed';
  readonly repository: string | null;
  readonly path: string;
};

export interface InstallOptions extends MarketOptions {
  readonly version?: string;
  readonly scope: Scope;
}

function checkScope(context: Context, scope: Scope): void {
  if (scope === 'user' || securityContextOf(context) === 'elevated') return;
  throw failure('Cannot change the modules of all users', 'that needs root or administrator rights.');
}

export function installModules(
  context: Context,
  session: Session,
  names: readonly string[],
  options: InstallOptions,
): Promise<ModuleChange[]> {
  const { scope, version, prerelease } = options;
  names.forEach(checkModuleName);
  checkScope(context, scope);
  const range = version === undefined ? undefined : readVersionFlag(version, prerelease);
  return withScratchFolder(context, async (scratch) => {
    const market = new Market(context, session, scratch, options);
    const stock = await market.stock;
    const root = stock.folders[scope];
    const listHeld = async (name: string): Promise<Installed[]> =>
      (await stock.list(name)).filter((each) => each.scope === scope);
    const choices = await market.choose(
      names.map((name) => ({ name, range, by: 'the command' })),
      {
        list: async (name) => (await listHeld(name)).map((each) => toChoice('held', each)),
        rank: () => 'equal',
        ignores: () => false,
        takesMachine: false,
      },
    );

    const changes: ModuleChange[] = [];
    const wanted: { listing: Listing; found: Package; target: string }[] = [];
    for (const choice of choices) {
      const { name, version } = choice;
      if (choice.source === 'repository') {
        const { listing } = choice;
        const found = await market.take(listing);
        const target = path.join(root, found.name, found.folder);
        wanted.push({ listing, found, target });
        changes.push({
          name: found.name,
          version,
          change: 'installed',
          repository: listing.repository.name,
          path: target,
        });
      } else if (choice.source === 'held') {
        const folder = (await listHeld(name)).find((each) => each.version === version)?.folder ?? root;
        changes.push({ name, version, change: 'unchanged', repository: null, path: folder });
      }
    }
    if (wanted.length === 0) return changes;
    if (scope === 'machine' && !statFile(root)) createFolder(root);
    await withStage(root, async (stage) => {
      const prepared = wanted.map((each) => ({ ...each, folder: stage.newFolder() }));
      for (const { listing, found, folder } of prepared) {
        await found.unpack(folder);
        await market.client.writeRecord(listing, folder, root);
      }
      checkInterrupt(context);
      for (const { folder, target } of prepared) stage.place(folder, target);
    });
    return changes;
  });
}

export interface RemoveOptions {
  readonly version?: string;
  readonly scope: Scope;
  readonly force?: boolean;
}

function checkUnneeded(all: readonly Installed[], doomed: readonly Installed[]): void {
  const kept = all.filter((each) => !doomed.includes(each));
  for (const wish of kept.flatMap(({ name, version, requires }) => listWishes(name, version, requires))) {
    if (!isMet(wish, doomed) || isMet(wish, kept)) continue;
    throw failure(`Cannot remove ${wish.name}`, `${wish.by} requires it. Remove that too, or add --force.`);
  }
}

function explainAbsence(all: readonly Installed[], name: string, { scope, version }: RemoveOptions): string {
  const found = all.filter((each) => sameName(each.name, name)).map((each) => `${each.version} in ${each.folder}`);
  const hint = didYouMean(
    name,
    all.map((each) => each.name),
  );
  if (found.length === 0) return `it is not installed.${hint}`;
  return `no version${version === undefined ? '' : ` that meets '${version}'`} is in the ${scope} scope. There is ${found.join(', ')}.`;
}

export async function removeModules(
  context: Context,
  session: Session,
  names: readonly string[],
  options: RemoveOptions,
): Promise<ModuleChange[]> {
  const { scope, force } = options;
  names.forEach(checkModuleName);
  checkScope(context, scope);
  const range = options.version === undefined ? undefined : readVersionFlag(options.version, true);
  const stock = await openStock(context, session);
  const all = await stock.list('*');
  const doomed = all.filter(
    (each) =>
      each.scope === scope && names.some((name) => sameName(name, each.name)) && (range?.allows(each.version) ?? true),
  );
  const absent = names.find((name) => !doomed.some((each) => sameName(each.name, name)));
  if (absent !== undefined) throw failure(`Cannot remove ${absent}`, explainAbsence(all, absent, options));
  const isLinked = ({ folder }: Installed): boolean => fs.lstatSync(path.dirname(folder)).isSymbolicLink();
  const own = doomed.find((each) => !each.hasVersionFolder || isLinked(each));
  if (own) {
    throw failure(
      `Cannot remove ${own.name}`,
      `no package put ${own.folder} there, so it may be the only copy. Delete it yourself.`,
    );
  }
  if (!force) checkUnneeded(all, doomed);
  await withStage(stock.folders[scope], (stage) => stage.removeVersions(doomed.map(({ folder }) => folder)));
  return doomed.map(({ name, version, folder }) => ({
    name,
    version,
    change: 'removed',
    repository: null,
    path: folder,
  }));
}
