// A pwsh that is a dotnet tool is only a launcher. The real one lies in `.store` beside it.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { pathsOf, readVariable, splitPathList, type Machine } from '../../base/context/machine';
import { failure } from '../../base/diagnostics';
import { findProgram, isProgram, type ProgramTest } from '../../base/process/which';
import { listFolder } from '../../base/system/files';
import { dscDirectory, homeDirectory } from '../../base/system/paths';

type Seeker = Machine & Pick<Context, 'settings'>;

/** Where `dsc-bridge setup` puts its pwsh. */
export const ownPwshDirectory = (machine: Machine): string => pathsOf(machine).join(dscDirectory(machine), 'pwsh');

/** On Windows only the `.exe` will do: a `pwsh.cmd` cannot be started without a shell. */
export const pwshFileName = ({ platform }: Machine): string => (platform === 'win32' ? 'pwsh.exe' : 'pwsh');

function listUsualFolders(machine: Machine): string[] {
  const paths = pathsOf(machine);
  const dotnetTools = paths.join(homeDirectory(machine), '.dotnet', 'tools');
  if (machine.platform === 'darwin') {
    return ['/usr/local/bin', '/opt/homebrew/bin', '/usr/local/microsoft/powershell/7', dotnetTools];
  }
  if (machine.platform !== 'win32') {
    return ['/usr/bin', '/usr/local/bin', '/opt/microsoft/powershell/7', '/snap/bin', dotnetTools];
  }
  const programs = readVariable(machine, 'ProgramFiles') || 'C:\\Program Files';
  const local = readVariable(machine, 'LOCALAPPDATA');
  const store = local ? [paths.join(local, 'Microsoft', 'WindowsApps')] : [];
  return [paths.join(programs, 'PowerShell', '7'), ...store, dotnetTools];
}

/** The Microsoft Store's pwsh is a link that can be started but not followed. */
function isProgramOrStoreAlias(file: string): boolean {
  if (isProgram(file)) return true;
  try {
    return file.includes('\\WindowsApps\\') && fs.lstatSync(file).isSymbolicLink();
  } catch {
    return false;
  }
}

/** The pwsh to run: the one that the settings name and no other, else the first of `PATH`, the usual places and ours. */
export function findPwsh(context: Seeker, exists: ProgramTest = isProgramOrStoreAlias): string | undefined {
  const searchPath = splitPathList(context, readVariable(context, 'PATH'));
  if (context.settings.pwshPath) return findProgram(context, context.settings.pwshPath, searchPath, exists);
  const folders = [...searchPath, ...listUsualFolders(context), ownPwshDirectory(context)];
  return findProgram(context, pwshFileName(context), folders, exists);
}

export function requirePwsh(context: Seeker, exists?: ProgramTest): string {
  const found = findPwsh(context, exists);
  if (found !== undefined) return found;
  const { pwshPath } = context.settings;
  throw failure(
    'PowerShell 7 (pwsh) was not found',
    pwshPath
      ? `DSC_PWSH_PATH or the pwshPath setting names '${pwshPath}', which is not a program. ` +
          'Correct it, or remove it and run `dsc-bridge setup`.'
      : 'Run `dsc-bridge setup` to install it for your user, or set DSC_PWSH_PATH to a pwsh that you have.',
  );
}

export const isPsHome = (folder: string): boolean =>
  fs.existsSync(path.join(folder, 'System.Management.Automation.dll'));

/** The `$PSHOME` of the tool that is installed in this folder. */
export function findToolHome(machine: Machine, tools: string): string | undefined {
  const system = machine.platform === 'win32' ? 'win' : 'unix';
  let folders = [tools];
  for (const step of ['.store', 'powershell', '*', 'powershell', '*', 'tools', '*', 'any', system]) {
    folders = folders.flatMap((folder) =>
      (step === '*' ? listFolder(folder).map(({ name }) => name) : [step]).map((name) => path.join(folder, name)),
    );
  }
  const homes = folders.filter(isPsHome);
  return homes.length === 1 ? homes[0] : undefined;
}

/** The command that a launcher would run, which spares the start of a second .NET. Any other pwsh is its own command. */
export function skipLauncher(machine: Machine, pwsh: string): [program: string, ...args: string[]] {
  let launcher: string;
  try {
    launcher = fs.realpathSync.native(pwsh);
  } catch {
    return [pwsh];
  }
  const isNamed = path.basename(launcher).toLowerCase() === pwshFileName(machine);
  const home = isNamed ? findToolHome(machine, path.dirname(launcher)) : undefined;
  const dotnet = home && findProgram(machine, machine.platform === 'win32' ? 'dotnet.exe' : 'dotnet');
  return home && dotnet ? [dotnet, path.join(home, 'pwsh.dll')] : [pwsh];
}
