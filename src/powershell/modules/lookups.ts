import { readVariable } from '../../base/context/machine';
import { hasSameFiles, takeFingerprint } from './disk';
import type { Candidate, InstalledModules } from './installed';
import type { ModuleModel } from './model';

/** Something other than a file's content that a model depends on. */
export type Question =
  | { readonly absent: string }
  | { readonly module: string }
  | { readonly moduleIn: string }
  | { readonly resourcesIn: string }
  | { readonly variables: readonly string[] };

export type Lookup = Question & { readonly answer: string };

/** A model with all that is needed to tell whether it is still right. */
export interface CacheEntry {
  readonly model: ModuleModel;
  readonly lookups: readonly Lookup[];
}

const describeCandidates = (candidates: readonly Candidate[]): string =>
  candidates.map(({ file }) => `${file} ${takeFingerprint(file)}`).join();

export async function answer(installed: InstalledModules, question: Question): Promise<string> {
  if ('absent' in question) return takeFingerprint(question.absent);
  if ('module' in question) return describeCandidates(installed.listNamed(question.module));
  if ('moduleIn' in question) return describeCandidates(installed.listIn(question.moduleIn));
  if ('variables' in question) {
    // A variable may be a secret, so only a digest is stored.
    const values = question.variables.map((name) => [name, readVariable(installed.machine, name)]);
    return (await import('node:crypto')).hash('sha256', JSON.stringify(values));
  }
  return (await installed.listResourceFiles(question.resourcesIn))
    .flatMap(({ schema, script }) => [schema, script ?? ''].map((file) => file.slice(question.resourcesIn.length)))
    .join();
}

export async function isCurrent(installed: InstalledModules, { model, lookups }: CacheEntry): Promise<boolean> {
  if (!hasSameFiles(model)) return false;
  for (const lookup of lookups) if ((await answer(installed, lookup)) !== lookup.answer) return false;
  return true;
}
