import fs from 'node:fs';
import path from 'node:path';
import { readVariable, splitPathList, type Machine } from '../../base/context/machine';
import { sharedFolderOf, type PwshPlaces } from './module-path';
import { findToolHome, isPsHome } from './pwsh';

/** Whether a manifest is that of a package manager that comes with pwsh. Their resources are for Windows PowerShell. */
export function comesWithPwsh(file: string): boolean {
  const home = /^(.*)[\\/]Modules[\\/](PackageManagement|PowerShellGet)[\\/]/.exec(file)?.[1];
  return home !== undefined && isPsHome(home);
}

function findHome(machine: Machine, pwsh: string): string | undefined {
  try {
    const folder = path.dirname(fs.realpathSync.native(pwsh));
    return isPsHome(folder) ? folder : findToolHome(machine, folder);
  } catch {
    return undefined;
  }
}

/** What the files around a pwsh tell. They tell nothing of a wrapper script. */
export function guessPlaces(machine: Machine, pwsh: string | undefined): PwshPlaces {
  const oneDrive = machine.platform === 'win32' ? readVariable(machine, 'OneDrive') : undefined;
  const synced = oneDrive ? path.join(oneDrive, 'Documents', 'PowerShell') : undefined;
  return {
    psHome: pwsh === undefined ? undefined : findHome(machine, pwsh),
    userFolder: synced !== undefined && fs.existsSync(synced) ? synced : undefined,
  };
}

/** Only Windows itself knows where a user's documents are. */
export const isCertain = (machine: Machine, guess: PwshPlaces): boolean =>
  machine.platform !== 'win32' && guess.psHome !== undefined;

export function derivePlaces(
  machine: Machine,
  { psHome, modulePath }: Record<'psHome' | 'modulePath', string>,
): PwshPlaces {
  if (machine.platform !== 'win32') return { psHome };
  const shared = sharedFolderOf(machine).toLowerCase();
  const own = splitPathList(machine, modulePath).find(
    (folder) => /\\PowerShell\\Modules$/i.test(folder) && folder.toLowerCase() !== shared,
  );
  return { psHome, userFolder: own === undefined ? undefined : path.win32.dirname(own) };
}
