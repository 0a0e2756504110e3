// A .nupkg that holds a module.
import path from 'node:path';
import type { Context } from '../../base/context';
import { failure, isRecoverable } from '../../base/diagnostics';
import { parseData, readBytes } from '../../base/json/data';
import { LIMITS } from '../../base/json/limits';
import { decodeText } from '../../base/text/decode';
import { sameName } from '../../base/text/match';
import type { Session } from '../../powershell/session/session';
import { formOfFile, readManifests } from '../../resources/manifests/read';
import { openArchive, readArchived, unpack, type ArchivedFile } from '../files/archive';
import type { Listing } from '../repositories/client';
import { readManifest, type PackageManifest } from './manifest';
import { compareReleases } from './wishes';

export interface Package extends PackageManifest {
  /** As its manifest's file spells it. */
  readonly name: string;
  /** The types of its DSC manifests. */
  readonly types: readonly string[];
  readonly licence?: string;
  /** The names of its PowerShell resources. */
  listResources(): Promise<string[]>;
  unpack(folder: string): Promise<void>;
}

/** What NuGet adds, and servers add or change. */
const WRAPPING =
  /^([^/]+\.nuspec|\[Content_Types\]\.xml|\.signature\.p7s|PSGetModuleInfo\.xml|_rels\/.*|package\/services\/.*)$/i;

const readText = async (file: ArchivedFile): Promise<string> => decodeText(await readArchived(file));

async function readTypes(file: ArchivedFile): Promise<string[]> {
  const form = formOfFile(file.name);
  try {
    const manifests = form ? readManifests(await parseData(await readText(file), file.name), form, file.name) : [];
    return manifests.filter((manifest) => manifest.form !== 'extension').map(({ type }) => type);
  } catch (error) {
    // Whoever asks for the type is told what is wrong with its manifest.
    if (isRecoverable(error)) return [];
    throw error;
  }
}

async function listResources(files: readonly ArchivedFile[], { exports }: PackageManifest): Promise<string[]> {
  const names = exports.filter((name) => !/[*?]/.test(name));
  if (names.length > 0 && names.length === exports.length) return names;
  for (const file of files.filter(({ name }) => /\.(psm1|schema\.mof)$/i.test(name))) {
    const declared = /FriendlyName\s*\(\s*"(\w+)"|\[\s*DscResource\s*\([^)]*\)\s*\]\s*class\s+(\w+)/gi;
    for (const [, friendly, own] of (await readText(file)).matchAll(declared)) names.push(friendly ?? own ?? '');
  }
  return names;
}

/** It fails unless the file holds the module and the version that were asked for. */
export async function openPackage(
  context: Context,
  session: Session,
  file: string,
  listing: Listing,
): Promise<Package> {
  const subject = `the package ${listing.name} ${listing.version} of ${listing.repository.name}`;
  // It is read again for each use, so that many large ones need not be in memory at once.
  const open = async (): Promise<ArchivedFile[]> =>
    (await openArchive(context, readBytes(file, LIMITS.archiveBytes), subject)).filter(
      ({ name }) => !WRAPPING.test(name),
    );
  const files = await open();
  const psd1 = files.find(({ name }) => sameName(name, `${listing.name}.psd1`));
  if (!psd1)
    throw failure(`Cannot use ${subject}`, `it is no PowerShell module, since it has no ${listing.name}.psd1.`);
  const manifest = await readManifest(
    context,
    session,
    path.join(file, psd1.name),
    await readArchived(psd1),
    listing.requires,
  );
  if (compareReleases(manifest.version, listing.version) !== 0) {
    throw failure(`Cannot use ${subject}`, `its ${psd1.name} has another version, ${manifest.version}.`);
  }
  const licence = manifest.needsConsent ? files.find(({ name }) => /^licen[cs]e(\.txt|\.md)?$/i.test(name)) : undefined;
  const types: string[] = [];
  for (const each of files) types.push(...(await readTypes(each)));
  return {
    ...manifest,
    name: path.parse(psd1.name).name,
    types,
    licence: licence && (await readText(licence)),
    listResources: async () => listResources(await open(), manifest),
    unpack: async (folder) => unpack(context, await open(), folder),
  };
}
