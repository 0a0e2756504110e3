import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { sameName } from '../../base/text/match';
import { Parser } from '../../powershell/modules/reading/parser';
import { SourceFile } from '../../powershell/modules/reading/source-file';
import type { ManifestData } from '../../powershell/session/protocol';
import type { Session } from '../../powershell/session/session';
import { isModuleName } from '../names';
import { readVersion, toNuGetRange } from './wishes';

/** What installing needs to know of a psd1. */
export interface PackageManifest extends Pick<ManifestData, 'description' | 'exports' | 'needsConsent'> {
  readonly version: string;
  /** The name that pwsh wants its folder to have. */
  readonly folder: string;
  /** A range of NuGet for each module that has to be got for it. */
  readonly requires: ReadonlyMap<string, string>;
}

/** It is read in PowerShell's restricted language. `listed` is what a repository says that the module requires. */
export async function readManifest(
  context: Context,
  session: Session,
  file: string,
  bytes: Buffer,
  listed: ReadonlyMap<string, string> = new Map(),
): Promise<PackageManifest> {
  const syntax = await new Parser(context, session).read('manifest', SourceFile.decode(file, bytes));
  if ('fault' in syntax) throw failure(`Cannot read ${file}`, syntax.fault.message);
  const { data } = syntax;
  const label = data.prerelease.trim().replace(/^-?(?=.)/, '-');
  const version = readVersion(data.version + label);
  if (version === undefined) throw failure(`Cannot read ${file}`, 'it has no valid ModuleVersion.');
  const own = data.requiredModules.map((request) => [request.name, toNuGetRange(request)] as const);
  const others = [...listed].filter(([name]) => !own.some(([each]) => sameName(each, name)));
  const isGiven = (name: string): boolean =>
    !isModuleName(name) ||
    /\.(ps[dm]1|dll)$/i.test(name) ||
    [...data.externalModules, 'Microsoft.PowerShell.Core'].some((each) => sameName(each, name));
  const requires = new Map([...own, ...others].filter(([name]) => !isGiven(name)));
  return { ...data, version, folder: data.version, requires };
}
