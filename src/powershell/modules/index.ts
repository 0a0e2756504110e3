import path from 'node:path';
import type { Context } from '../../base/context';
import { readVariable } from '../../base/context/machine';
import { matchesWildcard } from '../../base/text/match';
import { satisfies } from '../../resources/versions';
import { comesWithPwsh } from '../locate/places';
import type { ModuleRequest } from '../session/protocol';
import type { Session } from '../session/session';
import { describeProblem } from './entry';
import type { Candidate } from './installed';
import { findHighest, isMisplaced, loadHighestFirst, locateModule } from './locate-module';
import { findResource, type FoundResource, type ModuleModel } from './model';
import { isWithin, toSemVer } from './module-version';
import { ModuleStore, type Work } from './store';
import type { MissingModule } from './required';

/**
 * The modules on the module path of a context, whose `PSModulePath` may differ from call to call. What was read is
 * kept until `refresh`, so a thousand look-ups of one type cost one.
 */
export interface ModuleIndex {
  /**
   * The highest version of each module that has resources or problems, and any higher one that is misplaced, without
   * its resources. It traces nothing about the problems.
   */
  list(context: Context, namePattern?: string): Promise<ModuleModel[]>;
  /** The highest version that has `Module/Resource` and meets the requirement. It reads no other module's files. */
  find(context: Context, type: string, requirement?: string): Promise<FoundResource | undefined>;
  /** The highest version of a module within the bounds, with resources or not. */
  findModule(context: Context, request: ModuleRequest): Promise<ModuleModel | undefined>;
  /** Why `find` gives nothing, where a cause is known. */
  explainMiss(context: Context, type: string, requirement?: string): Promise<string | undefined>;
  /** The entries of a module's `RequiredModules` that the module path does not meet. */
  listMissing(context: Context, module: ModuleModel): Promise<MissingModule[]>;
  /** The module at a path (a folder, psd1 or psm1), on the module path or not. */
  read(context: Context, path: string): Promise<ModuleModel>;
  /** The file to import for the highest installed version of any module, with resources or not. */
  locate(context: Context, name: string): Promise<string | undefined>;
  /** The folders that are searched, in pwsh's order. It may start pwsh once, to ask where it is installed. */
  modulePath(context: Context): Promise<string[]>;
  /** Forgets which fingerprints were checked. */
  refresh(): void;
}

/** Whether the name of a folder leaves it possible. Only a requirement with a prerelease label takes a prerelease. */
const mayMeet = ({ folderVersion }: Candidate, requirement: string | undefined): boolean =>
  !folderVersion || !requirement || requirement.includes('-') || satisfies(toSemVer(folderVersion), requirement);

const MODULES_AT_ONCE = 32;

/** Works on many items at a time, so that pwsh parses some modules while we build others. A failure ends all. */
async function mapAtOnce<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = [...items.entries()].reverse();
  const takeAll = async (): Promise<void> => {
    for (let next = waiting.pop(); next; next = waiting.pop()) results[next[0]] = await work(next[1]);
  };
  const lanes = Array.from({ length: MODULES_AT_ONCE }, takeAll).map((lane) => lane.finally(() => waiting.splice(0)));
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
  return results;
}

export function createModuleIndex(session: Session): ModuleIndex {
  let store = new ModuleStore(session);
  let isFresh = true;
  const found = new Map<string, FoundResource>();
  const reported = new Set<string>();

  function use<T>(context: Context, work: Work<T>): Promise<T> {
    isFresh = false;
    return store.use(context, work);
  }

  function refresh(): void {
    store = new ModuleStore(session);
    isFresh = true;
    found.clear();
  }

  /** Gives the resource, or else the modules that were searched in vain. */
  function search(context: Context, type: string, requirement?: string): Promise<FoundResource | ModuleModel[]> {
    const [moduleName = '', name = ''] = type.split('/');
    return use(context, async (installed, load) => {
      const searched: ModuleModel[] = [];
      const candidates = installed.listNamed(moduleName).filter((each) => mayMeet(each, requirement));
      for await (const module of loadHighestFirst(candidates, load)) {
        if (isMisplaced(module)) reportProblems(context, [module]);
        if (isMisplaced(module) || (requirement !== undefined && !satisfies(module.version, requirement))) continue;
        const resource = findResource(module, name);
        if (resource) return { module, resource };
        searched.push(module);
        // The resource may be in the part that cannot be read, and an older version must not run in its place.
        if (module.problems.some(({ rule }) => rule === 'parse-error' || rule === 'missing-file')) break;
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

    list(context, namePattern = '*') {
      const current = store;
      return use(context, async (installed, load) => {
        const names = installed.listNames().filter((name) => matchesWildcard(name, namePattern));
        const all = names.map((name) => installed.listNamed(name));
        // All are screened first, which can be done while pwsh starts.
        const likely = new Set<Candidate[]>();
        for (const candidates of all) {
          for (const { file } of candidates) {
            if (likely.has(candidates) || comesWithPwsh(file)) continue;
            if (await current.mayHoldResources(context, file)) likely.add(candidates);
          }
        }
        const found = await mapAtOnce([...likely], (candidates) => findHighest(candidates, load));
        const modules = found.flatMap(({ highest, passedOver }) => [
          ...passedOver.map((module) => ({ ...module, resources: [] })),
          ...(highest && !comesWithPwsh(highest.path) ? [highest] : []),
        ]);
        current.noteRemoved(context, new Set(all.flat().flatMap(({ file }) => [file, path.dirname(file)])));
        return modules.filter(({ resources, problems }) => resources.length + problems.length > 0);
      });
    },

    async find(context, type, requirement) {
      const place = [readVariable(context, 'PSModulePath'), context.replacedModulePath, context.cwd];
      const key = JSON.stringify([type.toLowerCase(), requirement, place]);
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

    findModule: (context, request) =>
      use(context, async (installed, load) => {
        const fitting = installed
          .listNamed(request.name)
          .filter((each) => !each.folderVersion || isWithin(each.folderVersion, request));
        for await (const module of loadHighestFirst(fitting, load)) {
          if (!isMisplaced(module) && isWithin(module.version, request)) return module;
        }
        return undefined;
      }),

    explainMiss: (context, type, requirement) =>
      use(context, async (installed, load) =>
        (await import('./explain-miss')).explainMiss(installed, load, type, requirement),
      ),

    async listMissing(context, module) {
      if (module.requiredModules.length === 0) return [];
      const { listMissing } = await import('./required');
      return use(context, (installed, load) => listMissing(installed, load, module));
    },

    read: (context, given) =>
      use(context, (installed, load) => locateModule(installed, path.resolve(context.cwd, given), load)),

    locate: (context, name) =>
      use(context, async (installed, load) => {
        const { highest, passedOver } = await findHighest(installed.listNamed(name), load);
        return (highest ?? passedOver[0])?.path;
      }),

    modulePath: (context) => use(context, ({ roots }) => Promise.resolve([...roots])),
  };
}
