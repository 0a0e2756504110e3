import type { Context } from '../../base/context';
import {
  pathsOf,
  readVariable,
  splitPathList,
  withVariables,
  type Environment,
  type Machine,
} from '../../base/context/machine';
import type { Settings } from '../../base/context/settings';
import { findProgram, isProgram, type ProgramTest } from '../../base/process/which';
import { ENGINE_DIRECTORY } from '../../base/system/paths';

export interface SearchPath {
  /** Where manifests are looked for, in order, as full paths. */
  readonly directories: readonly string[];
  /** The variables of conditions and programs, whose `PATH` follows from the search path. */
  readonly env: Environment;
}

export function resolveSearchPath(
  machine: Machine,
  { allowEnvOverride, appendEnvPath, directories }: Settings['resourcePath'],
  engineDirectory: string = ENGINE_DIRECTORY,
): SearchPath {
  const paths = pathsOf(machine);
  const normalise = (folders: readonly string[]): string[] => {
    const byKey = new Map<string, string>();
    for (const folder of folders.map((each) => paths.resolve(machine.cwd, each))) {
      const key = machine.platform === 'win32' ? folder.toLowerCase() : folder;
      if (!byKey.has(key)) byKey.set(key, folder);
    }
    return [...byKey.values()];
  };
  const withPath = (folders: readonly string[]): Environment =>
    withVariables(machine, { PATH: normalise(folders).join(paths.delimiter) }).env;
  const lacksEngine = (folders: readonly string[]): boolean =>
    normalise([...folders, engineDirectory]).length > normalise(folders).length;
  const readOverride = (name: string): string[] | undefined => {
    const list = allowEnvOverride ? readVariable(machine, name) : undefined;
    return list ? normalise(splitPathList(machine, list)) : undefined;
  };

  const restricted = readOverride('DSC_RESTRICTED_PATH');
  if (restricted) return { directories: restricted, env: withPath(restricted) };
  const path = splitPathList(machine, readVariable(machine, 'PATH'));
  const chosen = readOverride('DSC_RESOURCE_PATH');
  if (chosen)
    return { directories: chosen, env: lacksEngine(path) ? withPath([...path, engineDirectory]) : machine.env };
  const usual = [...directories, ...(appendEnvPath ? path : [])];
  const all = normalise([...usual, engineDirectory]);
  return { directories: all, env: lacksEngine(usual) ? withPath(all) : machine.env };
}

/** Says so, after a space, where a variable keeps the usual folders from being searched. */
export function explainOverride(context: Context): string {
  const name = ['DSC_RESTRICTED_PATH', 'DSC_RESOURCE_PATH'].find((each) => readVariable(context, each));
  if (name === undefined || !context.settings.resourcePath.allowEnvOverride) return '';
  const builtIn = searchPathOf(context).directories.includes(ENGINE_DIRECTORY)
    ? ''
    : ` For the built-in resources and the PowerShell adapter, add ${ENGINE_DIRECTORY} to it.`;
  return ` ${name} is set, so only its folders are searched, and not PATH.${builtIn}`;
}

// Each instance of a document asks, and all have the same variables.
const resolved = new WeakMap<Environment, { cwd: string; settings: Settings; searchPath: SearchPath }>();

export function searchPathOf(context: Context): SearchPath {
  const { env, cwd, settings } = context;
  const known = resolved.get(env);
  if (known?.cwd === cwd && known.settings === settings) return known.searchPath;
  const searchPath = resolveSearchPath(context, settings.resourcePath);
  resolved.set(env, { cwd, settings, searchPath });
  return searchPath;
}

/** The context with the `PATH` that conditions, executable lookup and children get. Applying it twice changes nothing. */
export const withSearchPath = (context: Context): Context => ({ ...context, env: searchPathOf(context).env });

/**
 * The full path of a manifest's executable: a name is looked for on `PATH`, then in `directory`. A relative path is
 * taken from `directory` alone, so that the caller's folder never supplies a program.
 */
export function findExecutable(
  machine: Machine,
  executable: string,
  directory: string,
  exists: ProgramTest = isProgram,
): string | undefined {
  const isName = pathsOf(machine).basename(executable) === executable;
  const onPath = isName ? findProgram(machine, executable, undefined, exists) : undefined;
  return onPath ?? findProgram({ ...machine, cwd: directory }, executable, [directory], exists);
}
