// A pwsh that is a dotnet tool is only a launcher. The real one lies in `.store` beside it.
import fs from 'node:fs';
import path from 'node:path';
import { listFolder } from '../../base/folders';
import type { Machine } from '../../base/machine';
import { findProgram } from '../../base/which';
import { pwshFileName } from './locate';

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
