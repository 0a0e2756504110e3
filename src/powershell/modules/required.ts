import path from 'node:path';
import { readBytes } from '../../base/json/data';
import { statFile } from '../../base/system/files';
import type { InstalledModules } from './installed';
import type { Load } from './locate-module';
import type { ModuleModel, Position } from './model';
import { isWithin } from './module-version';
import { SourceFile } from './reading/source-file';

type Requirement = ModuleModel['requiredModules'][number];

/** An entry of `RequiredModules` that this machine does not meet, so that the module cannot be imported. */
export interface MissingModule {
  readonly message: string;
  /** The command that would bring it, unless it is named by a path. */
  readonly command?: string;
  readonly position: Position;
}

export function describeBounds({ least, greatest }: Requirement): string {
  if (least && least === greatest) return ` ${least}`;
  return [least && ` ${least} or later`, greatest && ` up to ${greatest.replaceAll('999999999', '*')}`]
    .filter(Boolean)
    .join(',');
}

const isPath = (name: string): boolean => /[\\/]|\.(ps[dm]1|dll)$/i.test(name);

export function describeInstall({ name, least = '', greatest }: Requirement): string {
  const range = least === greatest ? least : `"[${least},${greatest ?? ''}]"`;
  return `dsc module install ${name}${greatest ? ` --version ${range}` : ''}`;
}

async function explainAbsence(
  installed: InstalledModules,
  load: Load,
  module: ModuleModel,
  { name, least, greatest }: Requirement,
): Promise<string | undefined> {
  // It is part of pwsh's own program, and has no folder.
  if (name.toLowerCase() === 'microsoft.powershell.core') return undefined;
  if (isPath(name)) {
    const file = path.resolve(path.dirname(module.path), name.replaceAll('\\', '/'));
    return ['', '.psd1', '.psm1'].some((ending) => statFile(file + ending)) ? undefined : 'which does not exist';
  }
  const candidates = installed.listNamed(name);
  if (candidates.length === 0) return 'which is not on the module path';
  if (!least && !greatest) return undefined;
  const versions: string[] = [];
  for (const { file, folderVersion } of candidates) versions.push(folderVersion ?? (await load(file)).version);
  const fits = (version: string): boolean => isWithin(version, { least, greatest });
  return versions.some(fits) ? undefined : `but the module path has only ${versions.join(', ')}`;
}

function locate({ path: file }: ModuleModel, name: string): Position {
  const source = SourceFile.decode(file, readBytes(file));
  const start = Math.max(0, source.text.search(/^[^#\n]*\bRequiredModules\b/im));
  return source.positionAt(Math.max(start, source.text.indexOf(name, start)));
}

/** What the required modules require in turn is not looked at, since that would mean reading them all. */
export async function listMissing(
  installed: InstalledModules,
  load: Load,
  module: ModuleModel,
): Promise<MissingModule[]> {
  const missing: MissingModule[] = [];
  for (const required of module.requiredModules) {
    const absence = await explainAbsence(installed, load, module, required);
    if (absence === undefined) continue;
    const message = `${module.name} requires the module ${required.name}${describeBounds(required)}, ${absence}.`;
    const command = isPath(required.name) ? undefined : describeInstall(required);
    missing.push({ message, command, position: locate(module, required.name) });
  }
  return missing;
}
