import type { Context } from '../../base/context';
import { findLockedModule } from '../../base/context/origin';
import { DscError, failure } from '../../base/diagnostics';
import { didYouMean } from '../../base/text/match';
import type { LookupTable } from '../adapters/lookup-table';
import type { ResourceQuery } from '../catalog';
import type { AdaptedManifest, ResourceManifest } from '../manifests/model';
import type { Adapter, Resource, ResourceEntry } from '../resource';
import { pickHighest } from '../versions';
import { ownerOf } from './advice';
import { remember } from './attempts';
import { withDeprecation } from './deprecation';
import type { Inventory, TypeManifest } from './inventory';
import { explainOverride } from './search-path';

/** Gives the in-process resource of a manifest that we ship, and nothing for any other. */
export type ShippedLoader = (manifest: ResourceManifest) => Promise<Resource> | undefined;

const sameType = (a: string | null, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

/** Turns the manifests of an inventory, and what their adapters have, into resources. */
export class Resolver {
  readonly #resources = new Map<ResourceEntry, Promise<Resource>>();
  readonly #listings = new Map<ResourceManifest, Promise<ResourceEntry[]>>();

  constructor(
    readonly inventory: Inventory,
    private readonly openShipped: ShippedLoader,
    private readonly table: LookupTable,
  ) {}

  async find(context: Context, query: ResourceQuery): Promise<Resource | undefined> {
    const { lock } = context;
    const named = await this.inventory.named(context, query.type);
    const locked = named.filter(({ file }) => findLockedModule(lock, file));
    if (locked.length > 0) return this.#choose(context, query, locked);
    if (!lock?.modules.has(ownerOf(query.type).toLowerCase())) return this.#choose(context, query, named);
    // A manifest on the machine may describe another copy of the locked module.
    const commands = named.filter(({ form }) => form === 'resource');
    return (
      (await this.#choose(context, query, [])) ??
      (commands.length > 0 ? this.#choose(context, query, commands) : undefined)
    );
  }

  async #choose(context: Context, query: ResourceQuery, named: readonly TypeManifest[]): Promise<Resource | undefined> {
    const required = query.adapter;
    const known =
      required === undefined ? named : named.filter(({ entry }) => sameType(entry.requireAdapter, required));
    const chosen = pickHighest(known, query.version);
    if (chosen?.form === 'resource') return this.#open(chosen);
    if (chosen) return this.#findAdapted(context, chosen, query);
    for (const adapter of await this.#adaptersFor(context, query, known)) {
      const found = await this.#ask(context, adapter, query);
      if (found) return found;
    }
    return undefined;
  }

  /**
   * The adapters that may have a type. One that has manifests is not looked for further, except that an adapter in
   * this process may have another version of what they describe.
   */
  async #adaptersFor(
    context: Context,
    query: ResourceQuery,
    known: readonly TypeManifest[],
  ): Promise<ResourceManifest[]> {
    const adapters = await this.inventory.adapters(context);
    if (known.length > 0) {
      const isNamed = ({ type }: ResourceManifest): boolean =>
        known.some(({ entry }) => sameType(entry.requireAdapter, type));
      return adapters.filter((adapter) => isNamed(adapter) && this.openShipped(adapter) !== undefined);
    }
    const required = query.adapter;
    if (required === undefined) return adapters;
    const found = adapters.find(({ type }) => sameType(type, required));
    if (!found) throw adapterNotFound(context, required, query.type, adapters);
    return [found];
  }

  /** What an adapter has. It may give more than `filter` asks for. */
  async list(context: Context, manifest: ResourceManifest, filter?: string): Promise<ResourceEntry[]> {
    const adapter = await this.#inProcess(manifest);
    const enumerate = async (): Promise<ResourceEntry[]> => {
      const bar = context.progress.start(1);
      bar.announce(`Listing the resources of ${manifest.type}`);
      try {
        const entries = await (adapter?.list(context, filter) ??
          (await import('../adapters/listing')).listAdapted(context, manifest));
        this.table.note(
          context,
          manifest.type,
          entries.map(({ type }) => type),
          true,
        );
        bar.complete();
        return entries;
      } finally {
        bar.end();
      }
    };
    return adapter ? enumerate() : remember(this.#listings, manifest, enumerate);
  }

  /** What an adapter in this process knows of why it does not have a type. */
  async explainMiss(context: Context, query: ResourceQuery): Promise<string | undefined> {
    for (const manifest of await this.inventory.adapters(context)) {
      const cause = await (await this.#inProcess(manifest))?.explainMiss?.(context, query);
      if (cause !== undefined) return cause;
    }
    return undefined;
  }

  async #inProcess(manifest: ResourceManifest): Promise<Adapter | undefined> {
    return (await this.openShipped(manifest))?.adapter;
  }

  #open(manifest: ResourceManifest): Promise<Resource> {
    return remember(this.#resources, manifest.entry, async () =>
      withDeprecation((await this.openShipped(manifest)) ?? (await runPrograms(manifest)), [manifest.entry]),
    );
  }

  async #ask(context: Context, manifest: ResourceManifest, query: ResourceQuery): Promise<Resource | undefined> {
    const adapter = await this.#inProcess(manifest);
    if (adapter) {
      const found = await adapter.find(context, query);
      if (found) this.table.note(context, manifest.type, [found.entry.type], false);
      return found;
    }
    const entries = (await this.list(context, manifest)).filter(({ type }) => sameType(type, query.type));
    const entry = pickHighest(entries, query.version);
    return entry && this.#adapt(manifest, entry);
  }

  async #findAdapted(
    context: Context,
    { entry, file }: AdaptedManifest,
    query: ResourceQuery,
  ): Promise<Resource | undefined> {
    const versions = await this.inventory.named(context, entry.requireAdapter);
    const manifest = pickHighest(versions.filter((each) => each.form === 'resource'));
    if (!manifest)
      throw adapterNotFound(context, entry.requireAdapter, entry.type, await this.inventory.adapters(context));
    const adapter = await this.#inProcess(manifest);
    if (!adapter) return this.#adapt(manifest, entry);
    if (adapter.redirects?.(query)) return this.#ask(context, manifest, query);
    const adopted = await remember(this.#resources, entry, async () =>
      withDeprecation(await adapter.adopt(context, entry, file), [entry]),
    );
    this.table.note(context, manifest.type, [entry.type], false);
    // A manifest that is out of date may claim a version that its module no longer has.
    return pickHighest([adopted.entry], query.version) ? adopted : this.#ask(context, manifest, query);
  }

  #adapt(manifest: ResourceManifest, entry: ResourceEntry): Promise<Resource> {
    return remember(this.#resources, entry, () => adapt(manifest, entry));
  }
}

const runPrograms = async (manifest: ResourceManifest, target?: ResourceEntry): Promise<Resource> =>
  (await import('../commands/command-resource')).createCommandResource(manifest, target);

/** A type that another program's adapter runs. */
async function adapt(manifest: ResourceManifest, entry: ResourceEntry): Promise<Resource> {
  const inputKind = manifest.adapter?.inputKind;
  if (!inputKind) {
    throw failure(`'${manifest.type}' cannot run '${entry.type}'`, `${manifest.file} has no 'adapter' section.`);
  }
  const resource =
    inputKind === 'single'
      ? await runPrograms(manifest, entry)
      : new (await import('../adapters/wrapped-resource')).WrappedResource(
          entry,
          await runPrograms(manifest),
          inputKind,
        );
  return withDeprecation(resource, [entry, manifest.entry]);
}

function adapterNotFound(
  context: Context,
  adapter: string,
  type: string,
  adapters: readonly ResourceManifest[],
): DscError {
  const hint = didYouMean(
    adapter,
    adapters.map((each) => each.type),
  );
  return failure(
    'Adapter not found',
    `${adapter}, which '${type}' requires, is not on the search path.${hint || explainOverride(context)}`,
    {
      kind: 'not-found',
    },
  );
}
