import fs from 'node:fs';
import type { Context } from '../../base/context';
import {
  expandVariables,
  pathsOf,
  readVariable,
  splitPathList,
  withVariables,
  type Machine,
} from '../../base/context/machine';
import { homeDirectory } from '../../base/system/paths';
import { decodeText } from '../../base/text/decode';

/** What the module path depends on, and no variable tells. */
export interface PwshPlaces {
  /** `$PSHOME`. */
  readonly psHome?: string;
  /** On Windows, the user's `Documents\PowerShell`, which may have been moved anywhere. */
  readonly userFolder?: string;
  /** On Windows, the values of `PSModulePath` in the registry. */
  readonly stored?: { readonly user?: string; readonly machine?: string };
}

type TextReader = (file: string) => string | undefined;

const readIfPresent: TextReader = (file) => {
  try {
    return fs.existsSync(file) ? decodeText(fs.readFileSync(file)) : undefined;
  } catch {
    return undefined;
  }
};

const programFilesOf = (machine: Machine): string => readVariable(machine, 'ProgramFiles') || 'C:\\Program Files';

const sharedFolderOf = (machine: Machine): string =>
  machine.platform === 'win32'
    ? pathsOf(machine).join(programFilesOf(machine), 'PowerShell', 'Modules')
    : '/usr/local/share/powershell/Modules';

function findUserFolders(machine: Machine, { userFolder }: PwshPlaces): { data: string; config: string } {
  const paths = pathsOf(machine);
  const home = homeDirectory(machine);
  if (machine.platform === 'win32') {
    const folder = userFolder ?? paths.join(home, 'Documents', 'PowerShell');
    return { data: folder, config: folder };
  }
  return {
    data: paths.join(readVariable(machine, 'XDG_DATA_HOME') || paths.join(home, '.local', 'share'), 'powershell'),
    config: paths.join(readVariable(machine, 'XDG_CONFIG_HOME') || paths.join(home, '.config'), 'powershell'),
  };
}

/** The `PSModulePath` of the `powershell.config.json` in a folder, which takes the place of a default. */
function readConfigured(machine: Machine, folder: string, read: TextReader): string[] | undefined {
  // pwsh allows comments and single quotes in this file, so it is searched rather than parsed.
  const text = read(pathsOf(machine).join(folder, 'powershell.config.json')) ?? '';
  const tokens = (text.match(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/.*|\/\*[^]*?\*\/|\w+|\S/g) ?? []).filter(
    (token) => !token.startsWith('/'),
  );
  const at = tokens.findLastIndex(
    (token, index) => /^["']?PSModulePath["']?$/i.test(token) && tokens[index + 1] === ':',
  );
  const value = at < 0 ? undefined : /^["'](.+).$/s.exec(tokens[at + 2] ?? '')?.[1];
  const unescape = (_: string, code?: string, plain = ''): string =>
    code ? String.fromCharCode(parseInt(code, 16)) : plain;
  return value
    ? splitPathList(machine, expandVariables(machine, value.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, unescape)))
    : undefined;
}

function listUserFolders(machine: Machine, places: PwshPlaces, read: TextReader): string[] {
  const { config, data } = findUserFolders(machine, places);
  return readConfigured(machine, config, read) ?? [pathsOf(machine).join(data, 'Modules')];
}

/** A value of the user's hides the machine's in a new process, so pwsh adds that where the variable is just the user's. */
function listGiven(machine: Machine, { stored }: PwshPlaces): string[] {
  const given = expandVariables(machine, readVariable(machine, 'PSModulePath'));
  const isUsers = stored !== undefined && given === expandVariables(machine, stored.user);
  return [given, isUsers ? expandVariables(machine, stored.machine) : ''].flatMap((list) =>
    splitPathList(machine, list),
  );
}

const keyOf = ({ platform }: Machine, folder: string): string => (platform === 'win32' ? folder.toLowerCase() : folder);

function normalize(machine: Machine, folders: readonly string[]): string[] {
  const paths = pathsOf(machine);
  const byKey = new Map<string, string>();
  for (const folder of folders) {
    const full = paths.resolve(
      machine.cwd,
      folder.replace(/^~(?=$|[\\/])/, () => homeDirectory(machine)),
    );
    const key = keyOf(machine, full);
    if (!byKey.has(key)) byKey.set(key, full);
  }
  return [...byKey.values()];
}

/** The folders that a pwsh started on this machine would search, in its order, after that of a lock. */
export function buildModulePath(machine: Machine, places: PwshPlaces, read = readIfPresent): string[] {
  if (machine.replacedModulePath) return normalize(machine, machine.replacedModulePath);
  const paths = pathsOf(machine);
  const { psHome } = places;
  const folders = normalize(machine, listGiven(machine, places));
  const defaults = [
    ...listUserFolders(machine, places, read),
    sharedFolderOf(machine),
    ...(psHome === undefined ? [] : (readConfigured(machine, psHome, read) ?? [paths.join(psHome, 'Modules')])),
  ];
  // pwsh leaves a default where the variable has it, and puts any other after the default before it.
  let next = 0;
  for (const folder of normalize(machine, defaults)) {
    const at = folders.findIndex((each) => keyOf(machine, each) === keyOf(machine, folder));
    if (at < 0) folders.splice(next, 0, folder);
    next = at < 0 ? next + 1 : Math.max(next, at + 1);
  }
  return machine.lock ? normalize(machine, [machine.lock.root, ...folders]) : folders;
}

export type Scope = 'user' | 'machine';

/** Where modules are installed for this user, and for all. */
export function findScopeFolders(machine: Machine, places: PwshPlaces): Record<Scope, string> {
  const [user = ''] = normalize(machine, listUserFolders(machine, places, readIfPresent));
  return { user, machine: sharedFolderOf(machine) };
}

/**
 * A context whose module path is exactly `list`, as `psmodulepath` in an adapter's input asks. `$env:NAME` in it is
 * expanded and nothing else; `$env:PSModulePath` stands for `current`.
 */
export function replaceModulePath(context: Context, list: string, current: readonly string[]): Context {
  const { delimiter } = pathsOf(context);
  const expanded = list.replace(/\$env:(\w+)|\$\{env:([^}]+)\}/gi, (_match, plain?: string, braced?: string) => {
    const name = plain ?? braced ?? '';
    return name.toLowerCase() === 'psmodulepath' ? current.join(delimiter) : (readVariable(context, name) ?? '');
  });
  const replacedModulePath = normalize(context, splitPathList(context, expanded));
  return { ...withVariables(context, { PSModulePath: replacedModulePath.join(delimiter) }), replacedModulePath };
}
