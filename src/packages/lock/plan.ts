// What a lock should say, from its documents and from what it says now.
import path from 'node:path';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { DscError, errorAt, failure, isRecoverable } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { pathWithin, statFile } from '../../base/system/files';
import { compareByName, didYouMean, sameName } from '../../base/text/match';
import type { Catalog } from '../../resources/catalog';
import { ownerOf } from '../../resources/discovery/advice';
import { toChoice, type Choice, type Holdings, type Market, type MarketOptions } from '../install/market';
import type { Package } from '../install/package';
import { Conflict } from '../install/solver';
import { listWishes, type Wish } from '../install/wishes';
import { checkModuleName, lockPathOf } from '../names';
import type { Lock, LockEntry } from './file';
import {
  findLockedFor,
  findNeeds,
  isExternal,
  listUnmet,
  surveyFile,
  warnOfUnknown,
  type Coverage,
  type FileSurvey,
} from './needs';

export interface PlanOptions extends MarketOptions {
  readonly frozen?: boolean;
  /** All modules, or those of these names. */
  readonly upgrade?: true | readonly string[];
  readonly module?: readonly string[];
  readonly external?: readonly string[];
  /** The full paths of documents that this one includes in a way that only a run can tell. */
  readonly include?: readonly string[];
  readonly parameters?: ReadFile;
}

export interface PlannedLock {
  /** A new entry has no hash yet. */
  readonly lock: Lock;
  readonly packages: ReadonlyMap<LockEntry, Package>;
}

interface Surveys {
  readonly surveys: FileSurvey[];
  readonly documents: string[];
  /** All that the documents need is known, so what they do not need can go. */
  readonly isComplete: boolean;
}

async function surveyAll(
  context: Context,
  catalog: Catalog,
  file: ReadFile,
  lock: Lock,
  options: PlanOptions,
): Promise<Surveys> {
  const folder = path.dirname(file.path);
  const own = await surveyFile(context, catalog, file, options.parameters);
  const included = (options.include ?? []).map((each) => {
    const name = pathWithin(folder, each);
    if (name === undefined || !statFile(each))
      throw failure(`Cannot use --include ${each}`, `it is no file below ${folder}.`);
    return name;
  });
  const others = [...new Set(options.frozen ? included : [...lock.documents, ...included])].filter(
    (name) =>
      name !== path.basename(file.path) &&
      pathWithin(folder, path.resolve(folder, name)) &&
      statFile(path.join(folder, name)),
  );
  if (included.length === 0 && !options.frozen) {
    warnOfUnknown(context, own, 'Give --parameters-file, or name each document that it may include with --include');
  }
  const surveys = [own];
  for (const other of others.map((name) => path.join(folder, name))) {
    try {
      surveys.push(await surveyFile(context, catalog, { path: other, bytes: readBytes(other) }, undefined, folder));
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      const why = errorAt(`Cannot tell what ${other} needs`, `it shares ${lockPathOf(file.path)}.`);
      throw new DscError([...error.diagnostics, why], error.kind);
    }
  }
  const isComplete = surveys.every(({ unknown, isOpen }) => unknown.length === 0 && !isOpen);
  return { surveys, documents: [path.basename(file.path), ...others], isComplete };
}

/** A name that is given as the one leaves the other list. */
function applyLists(lock: Lock, { module = [], external = [] }: PlanOptions): Lock {
  module.forEach(checkModuleName);
  const without = (names: readonly string[], gone: readonly string[]): string[] =>
    names.filter((name) => !gone.some((each) => sameName(each, ownerOf(name))));
  return {
    ...lock,
    extra: [...without(lock.extra, [...module, ...external]), ...module],
    external: [...without(lock.external, [...module, ...external]), ...external],
  };
}

function checkFrozen(file: string, lock: Lock, wishes: readonly Wish[]): void {
  const required = lock.modules.flatMap(({ name, version, requires }) => listWishes(name, version, requires));
  const unmet = listUnmet(lock, [...wishes, ...required.filter(({ name }) => !isExternal(lock, name))]);
  if (unmet.length === 0) return;
  const describe = ({ by, name, range }: Wish): string => {
    const locked = lock.modules.find((each) => sameName(each.name, name))?.version ?? 'no version of it';
    return `\n  ${by} needs ${name}${range ? ` ${range.text}` : ''}, and the lock has ${locked}`;
  };
  throw failure(`${file} would have to change`, `restore without --frozen.${unmet.map(describe).join('')}`);
}

/** What is locked stays if there is any way. Only if there is none may it move. */
async function choose(
  market: Market,
  lock: Lock,
  wishes: readonly Wish[],
  { upgrade = [] }: PlanOptions,
): Promise<Choice[]> {
  const names = lock.modules.map(({ name }) => name);
  const unknown = upgrade === true ? undefined : upgrade.find((name) => !names.some((each) => sameName(each, name)));
  if (unknown !== undefined)
    throw failure(`Cannot upgrade ${unknown}`, `it is not in the lock.${didYouMean(unknown, names)}`);
  const movesOn = (name: string): boolean => upgrade === true || upgrade.some((each) => sameName(each, name));
  const hold = (rank: 'only' | 'first'): Holdings => ({
    list: (name) =>
      Promise.resolve(
        lock.modules
          .filter((each) => sameName(each.name, name))
          .map((each) => ({ ...toChoice('held', each), isLocked: true })),
      ),
    findOrigin: (name) => lock.modules.find((each) => sameName(each.name, name)),
    rank: (name) => (movesOn(name) ? 'equal' : rank),
    ignores: ({ name }) => isExternal(lock, name),
    takesMachine: true,
    advice: ' Name a package of another name with --module, and what the machine has by itself with --external.',
  });
  const ordered = wishes.toSorted((a, b) => Number(movesOn(b.name)) - Number(movesOn(a.name)) || compareByName(a, b));
  // A module that is asked to move on may take what it requires along.
  if (upgrade !== true && upgrade.length > 0) return market.choose(ordered, hold('first'));
  return market.choose(ordered, hold('only')).catch((error: unknown) => {
    if (!(error instanceof Conflict) || lock.modules.length === 0) throw error;
    return market.choose(ordered, hold('first'));
  });
}

async function toLock(
  context: Context,
  market: Market,
  lock: Lock,
  wishes: readonly Wish[],
  choices: readonly Choice[],
): Promise<PlannedLock> {
  const packages = new Map<LockEntry, Package>();
  const isPwshs = (name: string): boolean =>
    choices.some((each) => each.source === 'pwsh' && sameName(each.name, name));
  for (const { listing } of choices.filter((choice) => choice.source === 'repository')) {
    const found = await market.take(listing);
    const { name, version, folder, types } = found;
    const { repository } = listing;
    const requires = new Map([...found.requires].filter(([required]) => !isPwshs(required)));
    const url = repository.folder === undefined ? repository.url.replace(/\?.*/, '') : undefined;
    packages.set({ name, version, folder, repository: repository.name, url, hash: '', requires, types }, found);
  }
  const left = choices.filter(({ source }) => source === 'machine').map(({ name }) => name);
  for (const name of left)
    context.tracer.warn(`No repository has ${name}, so it is not locked, and each machine needs its own.`);
  const types = wishes.flatMap(({ name, type }) =>
    type && left.some((each) => sameName(each, name)) && !sameName(name, ownerOf(type)) ? type : [],
  );
  const held = lock.modules.filter(({ name }) => choices.some((each) => each.source === 'held' && each.name === name));
  const modules = [...held, ...packages.keys()].sort(compareByName);
  return { lock: { ...lock, modules, external: [...lock.external, ...left, ...types] }, packages };
}

export async function planLock(
  context: Context,
  catalog: Catalog,
  market: Market,
  file: ReadFile,
  old: Lock,
  options: PlanOptions,
): Promise<PlannedLock> {
  const { surveys, documents, isComplete } = await surveyAll(context, catalog, file, old, options);
  let lock = { ...applyLists(old, options), documents };
  if (options.frozen) {
    checkFrozen(lockPathOf(file.path), old, (await findNeeds(context, catalog, old, surveys)).wishes);
    return { lock: old, packages: new Map() };
  }
  // What a package of another name holds shows only once it is here.
  const added = lock.extra.filter((name) => !findLockedFor(lock, name)).map((name) => ({ name, by: '--module' }));
  const known: Coverage = {
    ...lock,
    modules: [...lock.modules, ...market.listPackages(await choose(market, lock, added, {}))],
  };
  const needs = await findNeeds(context, catalog, known, surveys);
  lock = { ...lock, external: [...lock.external, ...needs.external] };
  const kept = isComplete ? [] : old.modules.filter(({ name }) => !isExternal(lock, name));
  const wishes = [...needs.wishes, ...kept.map(({ name }) => ({ name, by: 'the lock' }))];
  return toLock(context, market, lock, wishes, await choose(market, lock, wishes, options));
}
