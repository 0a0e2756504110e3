import path from 'node:path';
import type { Context } from '../../base/context';
import { readVariable } from '../../base/context/machine';
import { matchesWildcard } from '../../base/text/match';
import { satisfies } from '../../resources/versions';
import { comesWithPwsh } from '../locate/places';
import type { Session } from '../session/session-types';
import { describeProblem } from './entry';
import type { Shelf } from './installed';
import { locateModule } from './locate-module';
import { findResource, type FoundResource, type ModuleModel } from './model';
import { ModuleStore } from './store';

/**
 * The modules on the module path of a context, whose `PSModulePath` may differ from call to call. What was read is
 * kept until `refresh`, so a thousand look-ups of one type cost one.
 */
export interface ModuleIndex {
  /** The highest version of each module that has resources or problems. It traces nothing about the problems. */
  list(context: Context, namePattern?: string): Promise<ModuleModel[]>;
  /** The highest version that has `Module/Resource` and meets the requirement. It reads no other module's files. */
  find(context: Context, type: string, requirement?: string): Promise<FoundResource | undefined>;
  /** The module at a path (a folder, psd1 or psm1), on the module path or not. */
  read(context: Context, path: string): Promise<ModuleModel>;
  /** The file to import for the highest installed version of any module, with resources or not. */
  locate(context: Context, name: string): Promise<string | undefined>;
  /** The folders that are searched, in pwsh's order. It may start pwsh once, to ask where it is installed. */
  modulePath(context: Context): Promise<string[]>;
  /** Forgets which fingerprints were checked. */
  refresh(): void;
}

export function createModuleIndex(session: Session): ModuleIndex {
  let store = new ModuleStore(session);
  let isFresh = true;
  const found = new Map<string, FoundResource>();
  const reported = new Set<string>();

  function use<T>(
    context: Context,
    work: (shelf: Shelf, load: (files: string[]) => Promise<ModuleModel[]>) => Promise<T>,
  ): Promise<T> {
    const current = store;
    isFresh = false;
    return current.use(context, (shelf) => work(shelf, (files) => current.load(context, shelf, files)));
  }

  function refresh(): void {
    store = new ModuleStore(session);
    isFresh = true;
    found.clear();
  }

  /** Gives the resource, or else the modules that were searched in vain. */
  function search(context: Context, type: string, requirement?: string): Promise<FoundResource | ModuleModel[]> {
    const [moduleName = '', name = ''] = type.split('/');
    return use(context, async (shelf, load) => {
      const searched: ModuleModel[] = [];
      for (const installed of shelf.listVersions(moduleName)) {
        if (requirement !== undefined && !satisfies(installed.version, requirement)) continue;
        for (const module of await load([installed.file])) {
          const resource = findResource(module, name);
          if (resource) return { module, resource };
          searched.push(module);
          // The resource may be in the part that cannot be read, and an older version must not run in its place.
          if (module.problems.some(({ rule }) => rule === 'parse-error' || rule === 'missing-file')) return searched;
        }
      }
      return searched;
    });
  }

  /** They are the likely reason why a type is not found. */
  function reportProblems(context: Context, modules: readonly ModuleModel[]): void {
    for (const module of modules) {
      const key = JSON.stringify(module.files);
      if (!reported.has(key))
        for (const problem of module.problems) context.tracer.report(describeProblem(module, problem));
      reported.add(key);
    }
  }

  return {
    refresh,

    list: (context, namePattern = '*') =>
      use(context, async (shelf, load) => {
        const files = shelf
          .listNames()
          .filter((name) => matchesWildcard(name, namePattern))
          .flatMap((name) => shelf.listVersions(name)[0]?.file ?? []);
        const modules = await load(files.filter((file) => !comesWithPwsh(file)));
        store.noteRemoved(context, new Set(files));
        return modules.filter(({ resources, problems }) => resources.length + problems.length > 0);
      }),

    async find(context, type, requirement) {
      const isReplaced = context.replacedModulePath !== undefined;
      const key = [
        type.toLowerCase(),
        requirement,
        readVariable(context, 'PSModulePath'),
        isReplaced,
        context.cwd,
      ].join('\0');
      const known = found.get(key);
      if (known) return known;
      const wasFresh = isFresh;
      let result = await search(context, type, requirement);
      if (Array.isArray(result) && !wasFresh) {
        // It may have been installed since the folders were listed.
        refresh();
        result = await search(context, type, requirement);
      }
      if (Array.isArray(result)) {
        reportProblems(context, result);
        return undefined;
      }
      found.set(key, result);
      return result;
    },

    read: (context, given) =>
      use(context, async (shelf, load) => {
        const [module] = await load([locateModule(shelf, path.resolve(context.cwd, given))]);
        if (!module) throw new Error(`No model was made of ${given}.`);
        return module;
      }),

    locate: (context, name) => use(context, (shelf) => Promise.resolve(shelf.listVersions(name)[0]?.file)),

    modulePath: (context) => use(context, (shelf) => Promise.resolve([...shelf.roots])),
  };
}
