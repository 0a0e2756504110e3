import type { Context } from '../../base/context';
import { NO_PROGRESS } from '../../base/context/progress';
import { Tracer } from '../../base/context/tracer';
import { DscError, errorAt } from '../../base/diagnostics';
import { didYouMean, findNearest } from '../../base/text/match';
import type { ResourceQuery } from '../catalog';
import type { ResourceEntry } from '../resource';
import { compareVersions, explainPrerelease, pickHighest } from '../versions';
import { adviseOnGetting, ownerOf } from './advice';
import type { Resolver } from './resolver';
import { explainOverride } from './search-path';

/** The resources to compare a name with. Adapters are listed whole only if nothing near lies in the same module. */
async function gatherNear(caller: Context, resolver: Resolver, type: string): Promise<ResourceEntry[]> {
  // What is wrong with other resources is beside the point here.
  const context = { ...caller, tracer: new Tracer('error', caller.secrets, () => undefined), progress: NO_PROGRESS };
  let entries = (await resolver.inventory.all(caller)).map(({ entry }): ResourceEntry => entry);
  for (const filter of [`${ownerOf(type)}/*`, undefined]) {
    for (const adapter of await resolver.inventory.adapters(context)) {
      entries = entries.concat(await resolver.list(context, adapter, filter).catch(() => []));
    }
    if (
      findNearest(
        type,
        entries.map((entry) => entry.type),
      ) !== undefined
    )
      break;
  }
  return entries;
}

function describeMiss({ type, version, adapter }: ResourceQuery, entries: readonly ResourceEntry[]): string {
  const namesakes = entries.filter((entry) => entry.type.toLowerCase() === type.toLowerCase());
  if (namesakes.length === 0) {
    const hint = didYouMean(
      type,
      entries.map((entry) => entry.type),
    );
    return `${type} has no manifest on the search path, and no adapter has it.${hint}`;
  }
  const usable = namesakes.filter((entry) => !adapter || entry.requireAdapter?.toLowerCase() === adapter.toLowerCase());
  if (adapter !== undefined && usable.length === 0) return `${type} is not a resource of the adapter '${adapter}'.`;
  if (version === undefined) return `${type} is installed, but not where it was looked for.`;
  const versions = [...new Set(usable.map((entry) => entry.version))].sort(compareVersions);
  if (pickHighest(usable, version)) return `${type} ${version} is not installed, though an outdated manifest says so.`;
  return `${type} ${version} matches no installed version. Found: ${versions.join(', ')}.`;
}

async function findCause(
  context: Context,
  resolver: Resolver,
  query: ResourceQuery,
  named: readonly ResourceEntry[],
  mayBeMisspelt: boolean,
): Promise<string> {
  if (context.platform !== 'win32' && /^Microsoft\.Windows\//i.test(query.type)) return ' It exists only on Windows.';
  const versions = named.map(({ version }) => version);
  const cause = explainPrerelease(versions, query.version) ?? (await resolver.explainMiss(context, query));
  return cause === undefined ? adviseOnGetting(context, query, mayBeMisspelt) + explainOverride(context) : ` ${cause}`;
}

/** Says why a query found nothing: the nearest name, the versions that there are, or the fault in its manifest. */
export async function explainNotFound(context: Context, resolver: Resolver, query: ResourceQuery): Promise<DscError> {
  const { inventory } = resolver;
  const named = (await inventory.named(context, query.type)).map(({ entry }) => entry);
  const faults = await inventory.faultsAbout(context, query.type);
  if (named.length === 0 && faults.length > 0) {
    const summary = errorAt('Resource not found', `${query.type} is named in a manifest that cannot be loaded.`);
    return new DscError([summary, ...faults], 'not-found');
  }
  const entries = named.length > 0 && !query.adapter ? named : await gatherNear(context, resolver, query.type);
  const miss = describeMiss(query, entries);
  const detail = miss + (await findCause(context, resolver, query, named, miss.endsWith('?')));
  return new DscError([errorAt('Resource not found', detail), ...faults], 'not-found');
}
