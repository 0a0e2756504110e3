import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import type { Machine } from '../../base/context/machine';
import { findDocuments, readStoredVariables } from '../../base/windows/profile';
import { buildModulePath, type PwshPlaces } from './module-path';
import { findPwsh, findToolHome, isPsHome } from './pwsh';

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

/** The places of the pwsh with this `$PSHOME`. Windows is asked each time, since no file's date tells of a change. */
export function readPlaces({ platform }: Machine, psHome: string | undefined): PwshPlaces {
  if (platform !== 'win32') return { psHome };
  const readStored = (scope: 'user' | 'machine'): string | undefined =>
    readStoredVariables(scope).find(({ name }) => name.toLowerCase() === 'psmodulepath')?.text;
  const documents = findDocuments();
  return {
    psHome,
    userFolder: documents && path.join(documents, 'PowerShell'),
    stored: { user: readStored('user'), machine: readStored('machine') },
  };
}

/** `$PSHOME` comes from the files around a pwsh, which tell nothing of a wrapper script. */
export const guessPlaces = (machine: Machine, pwsh: string | undefined): PwshPlaces =>
  readPlaces(machine, pwsh === undefined ? undefined : findHome(machine, pwsh));

/** The module path, as far as it can be told without starting pwsh. */
export const guessModulePath = (context: Context): string[] =>
  buildModulePath(context, guessPlaces(context, findPwsh(context)));
