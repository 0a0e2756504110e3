import type { Context } from '../../base/context';
import { isObject } from '../../base/json';
import { didYouMean, matchesWildcard } from '../../base/text/match';
import type { ListOptions } from '../catalog';
import type { ResourceEntry } from '../resource';
import { warnOfFailure } from './attempts';
import type { Resolver } from './resolver';
import { explainOverride } from './search-path';

async function listThroughAdapters(
  context: Context,
  resolver: Resolver,
  pattern: string,
  filter?: string,
): Promise<ResourceEntry[]> {
  const adapters = await resolver.inventory.adapters(context);
  const chosen = adapters.filter(({ type }) => matchesWildcard(type, pattern));
  if (chosen.length === 0) {
    const types = adapters.map(({ type }) => type);
    const hint = didYouMean(pattern, types) || explainOverride(context);
    context.tracer.error(`Adapter not found: ${pattern} matches no adapter.${hint}`);
  }
  const listings: ResourceEntry[][] = [];
  for (const adapter of chosen) {
    try {
      listings.push(await resolver.list(context, adapter, filter));
    } catch (error) {
      if (chosen.length === 1) throw error;
      warnOfFailure(context, `Skipped the adapter '${adapter.type}'`, error);
    }
  }
  return listings.flat();
}

function matchesManifest({ manifest }: ResourceEntry, { description, tags = [] }: ListOptions): boolean {
  if (description === undefined && tags.length === 0) return true;
  if (!isObject(manifest)) return false;
  const [ownDescription, ownTags] = [manifest.get('description'), manifest.get('tags')];
  const hasTag = (tag: string): boolean =>
    Array.isArray(ownTags) && ownTags.some((own) => typeof own === 'string' && own.toLowerCase() === tag.toLowerCase());
  const text = typeof ownDescription === 'string' ? ownDescription.toLowerCase() : '';
  return text.includes(description?.toLowerCase() ?? '') && (tags.length === 0 || tags.some(hasTag));
}

/** Each type and version once, sorted. */
export async function listResources(
  context: Context,
  resolver: Resolver,
  options: ListOptions,
): Promise<ResourceEntry[]> {
  const { adapter, filter } = options;
  const entries =
    adapter === undefined
      ? (await resolver.inventory.all(context)).map(({ entry }) => entry)
      : await listThroughAdapters(context, resolver, adapter, filter);
  const wanted = entries.filter(
    (entry) => matchesWildcard(entry.type, filter ?? '*') && matchesManifest(entry, options),
  );
  const byName = new Map(wanted.map((entry) => [`${entry.type.toLowerCase()}@${entry.version}`, entry]));
  return [...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
}
