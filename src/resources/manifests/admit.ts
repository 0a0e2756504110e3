import type { Context } from '../../base/context';
import { failure, messageOf } from '../../base/diagnostics';
import { describeKind, type Json } from '../../base/json';
import { findExecutable, withSearchPath } from '../discovery/search-path';
import { isDateVersion } from '../versions';
import type { Manifest } from './model';

/** Evaluates an expression of a manifest, which has no parameters or variables. `stdout` is an import's output. */
export async function evaluateAlone(context: Context, text: string, stdout?: string): Promise<Json> {
  return (await import('../../expressions')).evaluate(text, { context, stdout });
}

async function meetsCondition(context: Context, { condition, type, file }: Manifest): Promise<boolean> {
  if (!condition) return true;
  const refuse = (detail: string): Error =>
    failure('Invalid manifest condition', detail, { range: condition.locate() });
  let verdict: Json;
  try {
    verdict = await evaluateAlone(withSearchPath(context), condition.text);
  } catch (error) {
    throw refuse(messageOf(error));
  }
  if (typeof verdict !== 'boolean') throw refuse(`it must give true or false, not ${describeKind(verdict)}.`);
  if (!verdict) context.tracer.debug(`'${type}' in ${file} is hidden, since its condition ${condition.text} is false`);
  return verdict;
}

function remarkOn(context: Context, manifest: Manifest): void {
  const { type, version, file, directory } = manifest;
  if (isDateVersion(version)) {
    context.tracer.warn(
      `'${type}' in ${file} has the date ${version} as its version. A semantic version is preferred.`,
    );
  }
  if (manifest.form === 'adapted' || !context.tracer.shows('info')) return;
  for (const executable of new Set(manifest.commands.map((command) => command.executable))) {
    if (findExecutable(withSearchPath(context), executable, directory) !== undefined) continue;
    context.tracer.info(`Executable '${executable}' not found, which '${type}' in ${file} runs`);
  }
}

/** The manifests whose condition holds. A condition that cannot be decided fails them all. */
export async function admitManifests(context: Context, manifests: readonly Manifest[]): Promise<Manifest[]> {
  const admitted: Manifest[] = [];
  for (const manifest of manifests) if (await meetsCondition(context, manifest)) admitted.push(manifest);
  for (const manifest of admitted) remarkOn(context, manifest);
  return admitted;
}
