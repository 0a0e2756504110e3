// Which modules the documents of a folder need.
import path from 'node:path';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { DscError, failure } from '../../base/diagnostics';
import { pathWithin } from '../../base/system/files';
import { sameName } from '../../base/text/match';
import { surveyDocument, type Survey, type TypeUse } from '../../engine/survey';
import { guessModulePath } from '../../powershell/locate/places';
import type { Catalog } from '../../resources/catalog';
import { isBuiltIn, ownerOf } from '../../resources/discovery/advice';
import { parseFile } from '../../resources/extensions/parse-file';
import { fromRequirement, isMet, type Wish } from '../install/wishes';
import { isBundle } from '../names';
import type { Lock, LockEntry } from './file';

export interface FileSurvey extends Survey {
  readonly document: string;
}

/** It fails for a document with faults, of which it cannot be said what it needs. Includes are taken from `folder`. */
export async function surveyFile(
  context: Context,
  catalog: Catalog,
  file: ReadFile,
  parameterFile?: ReadFile,
  folder = path.dirname(file.path),
): Promise<FileSurvey> {
  if (isBundle(file)) throw failure(`${file.path} is a bundle`, 'name the document that it was made from.');
  const parameters = parameterFile && [await parseFile(context, catalog, parameterFile, { sensitive: true })];
  const document = await parseFile(context, catalog, file);
  const survey = await surveyDocument(context, catalog, {
    file: { ...file, path: path.join(folder, path.basename(file.path)) },
    document,
    parameters,
  });
  if (survey.faults.length > 0) throw new DscError(survey.faults);
  return { ...survey, document: file.path };
}

export function warnOfUnknown({ tracer }: Context, { unknown, document }: FileSurvey, advice: string): void {
  for (const instance of new Set(unknown)) {
    tracer.warn(`Only a run can tell what ${instance} of ${document} holds. ${advice}.`);
  }
}

type Provider = Pick<LockEntry, 'name' | 'types'>;

/** What a lock tells of where types come from. */
export type Coverage = Pick<Lock, 'extra' | 'external'> & { readonly modules: readonly Provider[] };

export const findLockedFor = ({ modules }: Coverage, type: string): Provider | undefined =>
  modules.find(({ types }) => types.some((each) => sameName(each, type))) ??
  modules.find(({ name }) => sameName(name, ownerOf(type)));

export const isExternal = ({ external }: Pick<Lock, 'external'>, name: string): boolean =>
  external.some((each) => sameName(each, name));

/** The module that should have a type, or nothing for a command resource that the machine has outside any module. */
async function findModuleName(
  context: Context,
  catalog: Catalog,
  lock: Coverage,
  use: TypeUse,
): Promise<string | undefined> {
  const locked = findLockedFor(lock, use.type);
  const owner = ownerOf(use.type);
  if (locked ?? use.adapter ?? lock.extra.some((name) => sameName(name, owner))) return locked?.name ?? owner;
  const [entry] = await catalog.list(context, { filter: use.type });
  if (!entry || /PowerShell$/i.test(entry.requireAdapter ?? '')) return owner;
  const [within] = guessModulePath(context).flatMap((root) => pathWithin(root, entry.path) ?? []);
  return within?.split('/')[0];
}

export interface Needs {
  readonly wishes: readonly Wish[];
  /** The types that are found to be the machine's own. */
  readonly external: readonly string[];
}

export async function findNeeds(
  context: Context,
  catalog: Catalog,
  lock: Coverage,
  surveys: readonly FileSurvey[],
): Promise<Needs> {
  const wishes: Wish[] = lock.extra.map((name) => ({ name, by: '--module' }));
  const external: string[] = [];
  const seen = new Set<string>();
  for (const { uses, document } of surveys) {
    for (const use of uses) {
      const { type, requireVersion, adapter, hasOwnPath, instance } = use;
      if (hasOwnPath || isBuiltIn(type) || !/PowerShell$/i.test(adapter ?? 'PowerShell')) continue;
      if (isExternal(lock, type) || isExternal(lock, ownerOf(type))) continue;
      const key = JSON.stringify([type.toLowerCase(), requireVersion]);
      if (seen.has(key)) continue;
      seen.add(key);
      const name = await findModuleName(context, catalog, lock, use);
      if (name === undefined || isExternal(lock, name)) {
        external.push(type);
        continue;
      }
      // A type that is not named after its package has a version of its own.
      const isOwn = requireVersion !== undefined && sameName(name, ownerOf(type));
      wishes.push({
        name,
        type,
        by: `${instance} of ${document}`,
        range: isOwn ? fromRequirement(requireVersion) : undefined,
      });
    }
  }
  return { wishes, external };
}

export const listUnmet = ({ modules }: Lock, wishes: readonly Wish[]): Wish[] =>
  wishes.filter((wish) => !isMet(wish, modules));
