import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { messageOf } from '../../base/diagnostics';
import { buildModulePath, type PwshPlaces } from '../locate/module-path';
import { guessPlaces, readPlaces } from '../locate/places';
import { findPwsh } from '../locate/pwsh';
import type { Session } from '../session/session';
import { CacheFile, cacheFileOf, saveCache, type KnownPwsh } from './cache-file';
import { Disk, hasSameFiles, takeFingerprint } from './disk';
import { InstalledModules } from './installed';
import type { Load } from './locate-module';
import { isCurrent, type CacheEntry } from './lookups';
import type { ModuleModel } from './model';
import type { ModuleReader } from './reading';
import type { Screening } from './screening';

/** What is done with the modules of one module path. */
export type Work<T> = (installed: InstalledModules, load: Load) => Promise<T>;

/** One look at the modules of a machine, through the cache. Within it, nothing is checked or read twice. */
export class ModuleStore {
  private readonly disk = new Disk();
  private readonly paths = new Map<string, { installed: InstalledModules; models: Map<string, ModuleModel> }>();
  private readonly places = new Map<string | undefined, PwshPlaces>();
  private readonly read = new Map<string, CacheEntry>();
  private readonly screened = new Map<string, Screening>();
  private unsaved?: { modules: Map<string, CacheEntry | Screening>; pwsh: Record<string, KnownPwsh> };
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
    if (pwsh === undefined || guess.psHome !== undefined) return guess;
    const known = this.openCache(context).pwsh[pwsh];
    const isSame = known?.fingerprint === takeFingerprint(pwsh) && fs.existsSync(known.psHome);
    return isSame ? { ...guess, psHome: known.psHome } : undefined;
  }

  private async askPlaces(context: Context, pwsh: string): Promise<PwshPlaces> {
    try {
      const { psHome } = await this.session.describe(context);
      this.changes.pwsh[pwsh] = { psHome, fingerprint: takeFingerprint(pwsh) };
      return readPlaces(context, psHome);
    } catch (error) {
      if (context.signal.aborted) throw error;
      context.tracer.debug(`pwsh did not say where its own modules are: ${messageOf(error)}`);
      return guessPlaces(context, pwsh);
    }
  }

  /** A model comes from the cache where that is still right. */
  private perform<T>(context: Context, places: PwshPlaces, work: Work<T>): Promise<T> {
    const roots = buildModulePath(context, places);
    const key = JSON.stringify(roots);
    const known = this.paths.get(key) ?? {
      installed: new InstalledModules(roots, context, this.disk),
      models: new Map<string, ModuleModel>(),
    };
    this.paths.set(key, known);
    const { installed, models } = known;
    let reader: Promise<ModuleReader> | undefined;
    const obtain = async (file: string): Promise<ModuleModel> => {
      const cached = this.read.get(file) ?? this.openCache(context).get(file);
      if (cached && (await isCurrent(installed, cached))) return cached.model;
      if (!reader) this.session.warm(context);
      reader ??= import('./reading').then((reading) => new reading.ModuleReader(context, this.session, installed));
      const { isCacheable, ...entry } = await (await reader).read(file);
      this.read.set(file, entry);
      if (isCacheable) this.changes.modules.set(file, entry);
      return entry.model;
    };
    return work(installed, async (file) => {
      const model = models.get(file) ?? (await obtain(file));
      models.set(file, model);
      return model;
    });
  }

  /**
   * Runs `work` on the context's module path, and saves what was learnt. Where only pwsh can tell the whole path,
   * the work is first done on the rest of it while pwsh starts, so that the second time there is little left to do.
   */
  async use<T>(context: Context, work: Work<T>): Promise<T> {
    const pwsh = findPwsh(context);
    let places = this.places.get(pwsh) ?? this.recallPlaces(context, pwsh);
    try {
      if (!places && pwsh !== undefined) {
        [places] = await Promise.all([
          this.askPlaces(context, pwsh),
          this.perform(context, guessPlaces(context, pwsh), work),
        ]);
      }
      this.places.set(pwsh, places ?? {});
      return await this.perform(context, places ?? {}, work);
    } finally {
      if (this.unsaved) saveCache(context, this.unsaved);
      this.unsaved = undefined;
    }
  }

  /** Whether the module of this file is worth reading for a list. One that is found to be has pwsh started for it. */
  async mayHoldResources(context: Context, file: string): Promise<boolean> {
    const folder = path.dirname(file);
    const cached = this.screened.get(folder) ?? this.openCache(context).getScreening(folder);
    if (cached && hasSameFiles(cached)) return cached.mayHoldResources;
    const screening = await (await import('./screening')).screenModule(folder);
    this.screened.set(folder, screening);
    this.changes.modules.set(folder, screening);
    if (screening.mayHoldResources && !this.openCache(context).entries.has(file)) this.session.warm(context);
    return screening.mayHoldResources;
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
