// Turns `--only` and `--skip` into the part of a document that runs.
import { NO_PROGRESS } from '../../base/context/progress';
import { Tracer } from '../../base/context/tracer';
import { DscError, errorAt, warningAt, type Diagnostic } from '../../base/diagnostics';
import { findNearest } from '../../base/text/match';
import { matchesStep, Part } from '../state/part';
import {
  describeStep,
  isSkipped,
  listHolders,
  listSteps,
  nameOf,
  Preflight,
  type EvalPoint,
  type Level,
  type Step,
  Run,
} from '../state/steps';
import type { Selection } from '../types';
import { hasUnknownMembers } from './input';
import { createLevel, planInstances } from './levels';
import { listReferred } from './referred';

/** The document's instances at every depth. Faults are left to the plan of the part, since they may lie outside it. */
async function outline({ level: root, ahead }: EvalPoint): Promise<Level> {
  const { context, catalog, purpose, present } = root.run;
  // A warning that is given once must still be news to the run itself.
  const tracer = new Tracer(context.tracer.level, context.secrets, (event) =>
    context.tracer.write(event.level, event.message),
  );
  const run = new Run(
    { ...context, tracer, progress: NO_PROGRESS },
    catalog,
    { ...purpose, outlines: true, parallel: 1 },
    present,
  );
  const level = createLevel({ run, document: root.document, includes: root.includes });
  level.bindings = root.bindings;
  await planInstances({ level, ahead, faults: run.faults }, new Preflight());
  return level;
}

function describeMiss(flag: string, pattern: string, steps: readonly Step[]): Diagnostic {
  const words = steps.flatMap((step) => [nameOf(step), step.instance.type]);
  const closed = steps.find((step) => hasUnknownMembers(step) && !isSkipped(step));
  const nearest = findNearest(pattern.replaceAll('*', ''), words, Infinity);
  const hint =
    (nearest === undefined ? '' : ` The nearest is '${nearest}'.`) +
    (closed ? ` The members of ${describeStep(closed)} are not known yet, so it can only be named as a whole.` : '');
  return errorAt('Nothing matches', `${flag} '${pattern}' is neither the name nor the type of an instance.${hint}`);
}

const isAssertion = ({ resource }: Step): boolean => resource?.container === 'assertion';

/** The assertions that need no other instance, and so can only be there to hold back what follows. */
async function listGuards(steps: readonly Step[]): Promise<Step[]> {
  const guards: Step[] = [];
  for (const assertion of steps.filter(isAssertion)) {
    const own = [assertion, ...(assertion.inner ? listSteps(assertion.inner) : [])];
    const wanted: Step[] = [];
    for (const step of own) wanted.push(...step.needs, ...(await listReferred(step)).steps);
    if (wanted.every((step) => own.includes(step))) guards.push(assertion);
  }
  return guards;
}

/** Takes what `--only` names, and all that this cannot do without. */
async function takeNamed(part: Part, steps: readonly Step[], tracer: Tracer): Promise<void> {
  const guards = await listGuards(steps);
  const taken = new Set(steps.filter((step) => part.isNamed(step)));
  const asked = new Set<Step>();
  for (const step of taken) {
    if (part.isSkipped(step) || isSkipped(step)) continue;
    part.take(step);
    for (const member of step.inner?.steps ?? []) taken.add(member);
    for (const each of [step, ...listHolders(step)].filter((one) => !asked.has(one))) {
      asked.add(each);
      const referred = await listReferred(each);
      const before = guards.filter(({ level, position }) => level === each.level && position < each.position);
      for (const wanted of [...each.needs, ...referred.steps, ...before]) taken.add(wanted);
      if (referred.isComplete) continue;
      const detail = `only the run can tell what ${describeStep(each)} refers to. Name that with --only as well.`;
      tracer.report(warningAt('A reference is not followed', detail));
    }
  }
}

/** There is none where the whole document is to run. `point` is that of a root whose parameters are bound. */
export async function choosePart(point: EvalPoint, { only = [], skip = [] }: Selection): Promise<Part | undefined> {
  if (only.length + skip.length === 0) return undefined;
  const steps = listSteps(await outline(point));
  const listMisses = (flag: string, patterns: readonly string[]): Diagnostic[] =>
    patterns
      .filter((pattern) => !steps.some((step) => matchesStep(step, pattern)))
      .map((pattern) => describeMiss(flag, pattern, steps));
  const misses = [...listMisses('--only', only), ...listMisses('--skip', skip)];
  if (misses.length > 0) throw new DscError(misses);
  const part = new Part({ only, skip });
  await takeNamed(part, steps, point.level.run.context.tracer);
  return part;
}
