import fs from 'node:fs';
import type { Context } from '../../base/context';
import { messageOf } from '../../base/diagnostics';
import { buildModulePath, type PwshPlaces } from '../locate/module-path';
import { derivePlaces, guessPlaces, isCertain } from '../locate/places';
import { findPwsh } from '../locate/pwsh';
import type { Session } from '../session/session-types';
import { CacheFile, cacheFileOf, saveCache, type KnownPwsh } from './cache-file';
import { Disk, takeFingerprint } from './disk';
import { Shelf } from './installed';
import { isCurrent, type CacheEntry } from './lookups';
import type { ModuleModel } from './model';

/** One look at the modules of a machine, through the cache. Within it, nothing is checked or read twice. */
export class ModuleStore {
  private readonly disk = new Disk();
  private readonly shelves = new Map<string, { shelf: Shelf; models: Map<string, ModuleModel> }>();
  private readonly places = new Map<string | undefined, PwshPlaces>();
  private readonly read = new Map<string, CacheEntry>();
  private unsaved?: { modules: Map<string, CacheEntry>; pwsh: Record<string, KnownPwsh> };
  private opened?: CacheFile;

  constructor(private readonly session: Session) {}

  private openCache(context: Context): CacheFile {
    const file = cacheFileOf(context);
    if (this.opened?.file === file) return this.opened;
    this.opened = new CacheFile(file);
    if (this.opened.unusable) context.tracer.debug(`Building the module cache ${file} anew: ${this.opened.unusable}.`);
    return this.opened;
  }

  private get changes(): NonNullable<ModuleStore['unsaved']> {
    return (this.unsaved ??= { modules: new Map(), pwsh: {} });
  }

  private recallPlaces(context: Context, pwsh: string | undefined): PwshPlaces | undefined {
    const guess = guessPlaces(context, pwsh);
    if (pwsh === undefined || isCertain(context, guess)) return guess;
    const known = this.openCache(context).pwsh[pwsh];
    return known?.fingerprint === takeFingerprint(pwsh) && fs.existsSync(known.psHome ?? '') ? known : undefined;
  }

  private async askPlaces(context: Context, pwsh: string): Promise<PwshPlaces> {
    try {
      const places = derivePlaces(context, await this.session.describe(context));
      this.changes.pwsh[pwsh] = { ...places, fingerprint: takeFingerprint(pwsh) };
      return places;
    } catch (error) {
      if (context.signal.aborted) throw error;
      context.tracer.debug(`pwsh did not say where its own modules are: ${messageOf(error)}`);
      return guessPlaces(context, pwsh);
    }
  }

  private openShelf(context: Context, places: PwshPlaces): Shelf {
    const roots = buildModulePath(context, places);
    const key = roots.join('\0');
    const known = this.shelves.get(key) ?? { shelf: new Shelf(roots, context, this.disk), models: new Map() };
    this.shelves.set(key, known);
    return known.shelf;
  }

  /**
   * Runs `work` on the context's module path, and saves what was learnt. Where only pwsh can tell the whole path,
   * the work is first done on the rest of it while pwsh starts, so that the second time there is little left to do.
   */
  async use<T>(context: Context, work: (shelf: Shelf) => Promise<T>): Promise<T> {
    const pwsh = findPwsh(context);
    let places = this.places.get(pwsh) ?? this.recallPlaces(context, pwsh);
    try {
      if (!places && pwsh !== undefined) {
        [places] = await Promise.all([
          this.askPlaces(context, pwsh),
          work(this.openShelf(context, guessPlaces(context, pwsh))),
        ]);
      }
      this.places.set(pwsh, places ?? {});
      return await work(this.openShelf(context, places ?? {}));
    } finally {
      if (this.unsaved) saveCache(context, this.unsaved);
      this.unsaved = undefined;
    }
  }

  /** The models of these modules: from the cache where it is still right, else parsed together. */
  async load(context: Context, shelf: Shelf, files: readonly string[]): Promise<ModuleModel[]> {
    const models = this.shelves.get(shelf.roots.join('\0'))?.models ?? new Map<string, ModuleModel>();
    const cache = this.openCache(context);
    const stale = files.filter((file) => {
      if (models.has(file)) return false;
      const entry = this.read.get(file) ?? cache.get(file);
      if (entry && isCurrent(shelf, entry)) models.set(file, entry.model);
      return !models.has(file);
    });
    if (stale.length > 0) {
      const { readModules } = await import('./reading');
      for (const entry of await readModules(context, this.session, shelf, stale)) {
        const { model } = entry;
        models.set(model.path, model);
        this.read.set(model.path, entry);
        if (entry.isCacheable) this.changes.modules.set(model.path, entry);
      }
    }
    return files.flatMap((file) => models.get(file) ?? []);
  }

  /** Has the cache written again if it holds a module that is gone. */
  noteRemoved(context: Context, present: ReadonlySet<string>): void {
    for (const file of this.openCache(context).entries.keys()) {
      if (present.has(file) || fs.existsSync(file)) continue;
      context.tracer.debug(`The module ${file} is gone, and leaves the cache.`);
      this.unsaved = this.changes;
    }
  }
}
