// The causes that we know of, where a module is there and its resource is not found.
import fs from 'node:fs';
import path from 'node:path';
import { findFiles, statFile } from '../../base/system/files';
import { decodeText } from '../../base/text/decode';
import { explainPrerelease } from '../../resources/versions';
import type { InstalledModules } from './installed';
import { isMisplaced, type Load, loadHighestFirst } from './locate-module';
import { findResource, type ModuleModel } from './model';

const declaresResource = (file: string): boolean =>
  statFile(file)?.isFile() === true && /\[\s*DscResource\s*\(/i.test(decodeText(fs.readFileSync(file)));

/** Says so where a folder has its classes in scripts of their own, for a build to merge into the psm1. */
export async function explainSourceTree(folder: string): Promise<string | undefined> {
  const scripts = await findFiles(folder, '{,source/,src/}{Classes,DSCResources,DSCClassResources}/**/*.ps1');
  const script = scripts.find(declaresResource);
  if (script === undefined) return undefined;
  return (
    `${folder} is a source tree that needs building: PowerShell takes resources only from a psm1, and ` +
    `${path.relative(folder, script)} declares one. Build the module, or install a release of it.`
  );
}

function explainFault({ name, version, problems }: ModuleModel): string | undefined {
  const fault = problems.find(({ rule }) => ['parse-error', 'missing-file', 'wrong-folder'].includes(rule));
  if (!fault) return undefined;
  const what = fault.rule === 'parse-error' ? 'has a syntax error' : 'cannot be loaded';
  return `The module ${name} ${version} ${what}, at ${fault.position.file}:${fault.position.line}: ${fault.message}`;
}

export async function explainMiss(
  installed: InstalledModules,
  load: Load,
  type: string,
  requirement?: string,
): Promise<string | undefined> {
  const [moduleName = '', name = ''] = type.split('/');
  const modules: ModuleModel[] = [];
  for await (const module of loadHighestFirst(installed.listNamed(moduleName), load)) modules.push(module);
  const having = modules.filter((module) => !isMisplaced(module) && findResource(module, name));
  const versions = having.map(({ version }) => version);
  const folders = [...modules.map((module) => path.dirname(module.path)), ...installed.listFolders(moduleName)];
  for (const folder of having.length > 0 ? [] : new Set(folders)) {
    const cause = await explainSourceTree(folder);
    if (cause) return cause;
  }
  return explainPrerelease(versions, requirement) ?? modules.map(explainFault).find(Boolean);
}
