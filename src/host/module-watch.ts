import { LRUCache } from 'lru-cache';
import path from 'node:path';
import { createContext, type Context } from '../base/context';
import { readVariable } from '../base/context/machine';
import { cacheDirectory, homeDirectory } from '../base/system/paths';
import { createModuleIndex, type ModuleIndex } from '../powershell/modules';
import { watchModules } from '../powershell/modules/watcher';
import { createSession } from '../powershell/session/session';
import type { SessionPool } from './pool';

const MOST_WATCHED_PATHS = 4;

type Watcher = Awaited<ReturnType<typeof watchModules>>;

const closeWatcher = async (watcher: Promise<Watcher | undefined>): Promise<void> => (await watcher)?.close();

/** Whether a change is to a loaded file or beside one, where it may be a script that the module reads in turn. */
const touches = (changed: string, loaded: string): boolean =>
  changed.startsWith(path.dirname(loaded) + path.sep) || loaded.startsWith(changed + path.sep);

/**
 * Keeps the cache and the pool up to date with the module paths of the host's latest callers. That only saves them
 * time: each command checks its files all the same.
 */
export class ModuleWatch {
  readonly #watchers = new LRUCache<string, Promise<Watcher | undefined>>({
    max: MOST_WATCHED_PATHS,
    dispose: (watcher) => void closeWatcher(watcher),
  });
  readonly #closing = new AbortController();

  constructor(private readonly pool: SessionPool) {}

  /** Watches this caller's module path, unless that is done already. It settles when the cache is current. */
  async follow(caller: Context): Promise<void> {
    const key = JSON.stringify([cacheDirectory(caller), homeDirectory(caller), readVariable(caller, 'PSModulePath')]);
    if (this.#watchers.get(key) || this.#closing.signal.aborted) return;
    const context = createContext(
      { ...caller, runProgram: undefined },
      { settings: caller.settings, signal: this.#closing.signal },
    );
    await new Promise<void>((onCurrent) => {
      const watcher = this.#watch(context, onCurrent).catch(() => {
        onCurrent();
        return undefined;
      });
      this.#watchers.set(key, watcher);
    });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([...this.#watchers.values()].map(closeWatcher));
  }

  async #watch(context: Context, onCurrent: () => void): Promise<Watcher> {
    const withModules = <T>(work: (modules: ModuleIndex) => Promise<T>): Promise<T> => {
      // A pwsh of the pool's would be missed by the command that follows a save.
      const session = createSession();
      return work(createModuleIndex(session)).finally(() => session.close());
    };
    return watchModules(context, await withModules((modules) => modules.modulePath(context)), async (changes) => {
      this.pool.retire((loaded) => changes.some((changed) => touches(changed, loaded)));
      // Whatever keeps a module from being read is told to the command that asks for it.
      await withModules((modules) => modules.list(context)).catch(() => undefined);
      onCurrent();
    });
  }
}
