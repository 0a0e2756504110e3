import fs from 'node:fs';
import { pathsOf, readVariable, type Machine } from '../base/context/machine';
import type { PolicyPlaces, Settings } from '../base/context/settings';
import { codeOf } from '../base/diagnostics';
import { dscDirectory, ENGINE_DIRECTORY } from '../base/system/paths';
import { findOtherWriter } from '../base/windows/access';

/** The folders that hold settings files. */
export interface SettingsPlaces extends PolicyPlaces {
  readonly program: string;
  readonly user: string;
  /** The user who, beside root, may own the user's file, on Unix. */
  readonly userOwner?: number;
}

function listPolicyFolders(machine: Machine): string[] {
  if (machine.platform !== 'win32') return ['/etc/dsc'];
  // The usual place comes first, so that pointing the variable elsewhere does not switch policy off.
  const roots = new Set(['C:\\ProgramData', readVariable(machine, 'ProgramData') || 'C:\\ProgramData']);
  return [...roots].map((root) => pathsOf(machine).join(root, 'dsc'));
}

export function findSettingsPlaces(machine: Machine): SettingsPlaces {
  return {
    program: ENGINE_DIRECTORY,
    user: dscDirectory(machine),
    userOwner: process.geteuid?.(),
    policy: listPolicyFolders(machine),
    policyOwner: machine.platform === 'win32' ? 'S-1-5-18' : 0,
  };
}

export const policyPlacesOf = (machine: Machine & { readonly settings: Settings }): PolicyPlaces =>
  machine.settings.policyPlaces ?? findSettingsPlaces(machine);

export const SETTINGS_NAME = 'dsc.settings';

/** A broken link and a folder that may not be entered count as present, so that reading them says what is wrong. */
function mayExist(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return codeOf(error) !== 'ENOTDIR';
  }
}

/** The settings files of a folder, JSON first. */
export function findSettingsFiles(machine: Machine, folder: string, name = SETTINGS_NAME): string[] {
  const paths = pathsOf(machine);
  return ['json', 'yaml', 'yml']
    .map((ending) => paths.resolve(machine.cwd, folder, `${name}.${ending}`))
    .filter(mayExist);
}

/**
 * Why a user's file may not be that user's own. On Unix a group's right to write passes, since many systems give each
 * user a group and a umask to match.
 */
export function findOtherAuthor({ platform }: Machine, file: string, owner: number | undefined): string | undefined {
  if (platform === 'win32') return findOtherWriter(file);
  const { uid, mode } = fs.statSync(file);
  const isOpen = (uid !== owner && uid !== 0) || (mode & 0o002) !== 0;
  return isOpen ? `another user owns ${file} or may write to it` : undefined;
}
