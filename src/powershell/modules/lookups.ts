import { takeFingerprint } from './disk';
import type { Shelf } from './installed';
import type { ModuleModel } from './model';
import { peekManifest, type ModuleRequest } from './reading/manifest';

/** Something other than a file's content that a model depends on. */
export type Question =
  | { readonly absent: string }
  | { readonly module: ModuleRequest }
  | { readonly moduleIn: string }
  | { readonly resourcesIn: string }
  | { readonly manifest: string };

export type Lookup = Question & { readonly answer: string };

/** A model with all that is needed to tell whether it is still right. */
export interface CacheEntry {
  readonly model: ModuleModel;
  readonly lookups: readonly Lookup[];
}

export function answer(shelf: Shelf, question: Question): string {
  if ('absent' in question) return takeFingerprint(question.absent);
  if ('module' in question) return shelf.resolve(question.module) ?? '';
  if ('moduleIn' in question) return shelf.listVersionsIn(question.moduleIn)[0]?.file ?? '';
  // The manifest's meaning is stored and not the variables that it reads, which may be secrets.
  if ('manifest' in question) return JSON.stringify(peekManifest(question.manifest, shelf.machine) ?? null);
  return shelf
    .listResourceFolders(question.resourcesIn)
    .flatMap(({ schema, script }) => [schema, script ?? ''].map((file) => file.slice(question.resourcesIn.length)))
    .join();
}

export const hasSameFiles = ({ files }: ModuleModel): boolean =>
  Object.entries(files).every(([file, fingerprint]) => takeFingerprint(file) === fingerprint);

export const isCurrent = (shelf: Shelf, { model, lookups }: CacheEntry): boolean =>
  hasSameFiles(model) && lookups.every((lookup) => answer(shelf, lookup) === lookup.answer);
