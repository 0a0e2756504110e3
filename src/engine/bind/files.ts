// The files that a document reads: those of an include, and those of `loadTextContent()`.
import fs from 'node:fs';
import { pathsOf, readVariable, type Machine } from '../../base/context/machine';
import type { ReadFile } from '../../base/context/origin';
import { failure } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { pathWithin } from '../../base/system/files';
import { checkDocumentFile } from '../../policy/rules';
import { NotYetKnown } from '../../expressions/errors';
import type { LoadedFile } from '../state/run';
import { listHolders, type EvalPoint, type Step, type Run } from '../state/steps';

/** The full path of a file that a document names, or nothing if a relative one leaves the outermost document's folder. */
export function resolveDocumentPath(machine: Machine, written: string): string | undefined {
  const paths = pathsOf(machine);
  const file = written.replaceAll('\\', paths.sep);
  if (!paths.isAbsolute(file) && written.split(/[\\/:]/).includes('..')) return undefined;
  return paths.resolve(rootOf(machine), file);
}

export const rootOf = (machine: Machine): string =>
  pathsOf(machine).resolve(machine.cwd, readVariable(machine, 'DSC_CONFIG_ROOT') ?? '');

/** Whether an earlier instance may yet make a file that a step names. */
export const waitsForAnother = (step: Step | undefined): boolean =>
  step !== undefined && [step, ...listHolders(step)].some(({ needs }) => needs.length > 0);

/** Reads a file that policy allows, and notes who has asked for it. */
export async function loadFile(run: Run, path: string, role: LoadedFile['role'], step?: Step): Promise<ReadFile> {
  const file = { path, bytes: readBytes(path) };
  await checkDocumentFile(run.context, file, role);
  run.oversight.checkFile?.(file);
  const known = run.files.get(path) ?? { file, role, readers: new Set() };
  known.readers.add(step);
  run.files.set(path, known);
  return file;
}

export async function loadTextFile(
  { level, step = level.owner, ahead }: EvalPoint,
  written: string,
): Promise<ReadFile> {
  const { context, purpose } = level.run;
  const path = resolveDocumentPath(context, written);
  if (path === undefined || pathWithin(rootOf(context), path) === undefined) {
    const detail = `the file must lie below ${rootOf(context)}, and a relative path may not contain '..'.`;
    throw failure('Path leaves the folder', detail);
  }
  const mayBeMade = ahead && waitsForAnother(step) && !fs.existsSync(path);
  if (mayBeMade && !purpose.surveys) throw new NotYetKnown();
  return loadFile(level.run, path, 'text file', step);
}
