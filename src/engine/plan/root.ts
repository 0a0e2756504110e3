import type { Context } from '../../base/context';
import { pathsOf, readVariable, withVariables } from '../../base/context/machine';
import { DscError } from '../../base/diagnostics';
import { bind } from '../bind/bind';
import { Place } from '../faults';
import type { EvalPoint, Level, Preflight, Run } from '../state/steps';
import type { DocumentRequest } from '../types';
import { loadInclude, parseInclude, type Included } from './include';
import { openDocument, planInstances } from './levels';
import { checkOutputs } from './outputs';
import { choosePart } from './select';

/** Sets `DSC_CONFIG_ROOT` to the folder of the document's file. Text keeps what it inherits, or the working directory. */
export function enterRoot(context: Context, file: string | undefined): Context {
  const inherited = readVariable(context, 'DSC_CONFIG_ROOT');
  const root = file === undefined ? (inherited ?? context.cwd) : pathsOf(context).dirname(file);
  if (inherited !== undefined && inherited !== root) {
    context.tracer.warn(`DSC_CONFIG_ROOT was '${inherited}', and is now the document's folder, '${root}'`);
  }
  return withVariables(context, { DSC_CONFIG_ROOT: root });
}

function failWithFaults({ faults, context }: Run): never {
  throw new DscError(faults.log.drain(context));
}

async function readRequest(run: Run, { document, parameters = [], asInclude }: DocumentRequest): Promise<Included> {
  if (!asInclude) return { document, parameters, chain: [] };
  const origins = parseInclude(run.context, document.value, new Place(document.source), run.faults);
  run.settle();
  const included = await loadInclude(run, origins ?? failWithFaults(run));
  return { ...included, parameters: [...included.parameters, ...parameters] };
}

export interface Root {
  readonly point: EvalPoint;
  readonly included: Included;
  /** Whether the first fault lies in the values for the document, and not in its shape. */
  readonly hasBadInput: boolean;
}

/** Parses and binds the outermost document. It fails only for what is no document at all. */
export async function openRoot(run: Run, request: DocumentRequest): Promise<Root> {
  const { faults, purpose } = run;
  const included = await readRequest(run, request);
  const { document, parameters, chain } = included;
  const written = { value: document.value, place: new Place(document.source), parameters };
  const level = openDocument({ run, includes: chain }, written, faults) ?? failWithFaults(run);
  const isWellFormed = !level.isProvisional;
  // A document that is refused anyway must not start a program to fetch a secret.
  const point = { level, ahead: purpose.onlyValidates === true || !isWellFormed, faults };
  await bind(point, { parameters, assignments: request.assignments });
  return { point, included, hasBadInput: isWellFormed && faults.log.errorCount > 0 };
}

/** Plans a whole document, and leaves all its faults in the run's fault log. */
export async function planRoot({ point }: Root, preflight: Preflight): Promise<Level> {
  const { run } = point.level;
  // A document that is not read whole may seem to lack what a pattern names.
  if (run.faults.log.errorCount === 0) run.part = await choosePart(point, run.purpose);
  await planInstances(point, preflight);
  await checkOutputs(point.level);
  return point.level;
}
