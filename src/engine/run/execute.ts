import { NO_PROGRESS, type ProgressBar, type ProgressItem } from '../../base/context/progress';
import { checkInterrupt, DscError, errorAt, failure } from '../../base/diagnostics';
import { memberOf, type JsonObject } from '../../base/json';
import { ExitCodeError } from '../../resources/commands/invoke';
import type { Resource } from '../../resources/resource';
import { evaluateText } from '../bind/evaluate';
import { checkSecurity, discoversLate } from '../plan/check';
import { addMetadata, evaluateCondition, evaluateInput, holderOf } from '../plan/input';
import { planInner } from '../plan/levels';
import { isNotFound, lookUp, lookUpWith } from '../plan/lookup';
import { evaluateOutput, outputsOf } from '../plan/outputs';
import type { Holder, Outcome, Remarks } from '../state/outcome';
import {
  describeStep,
  listHolders,
  nameOf,
  pointOf,
  Preflight,
  type EvalPoint,
  type Level,
  type Step,
} from '../state/steps';
import { checkAssertions, recordFailure, recordSkip, tolerate } from './failures';
import { invoke } from './invoke';
import { ChangeError } from '../../resources/operations/changes';
import { leaveUnknown } from './unknown';

/** Starts a stopwatch, which reads as an ISO 8601 duration such as `PT0.0123S`. */
export function startStopwatch(): () => string {
  const start = process.hrtime.bigint();
  return () => `PT${(Number(process.hrtime.bigint() - start) / 1e9).toFixed(6)}S`;
}

type Done = Remarks & Pick<Outcome, 'body'>;

/** A step while it runs. */
interface RunningStep {
  readonly step: Step;
  readonly point: EvalPoint;
  exit?: ExitCodeError;
}

async function findNow({ step, point }: RunningStep): Promise<Resource | undefined> {
  const { level, instance } = step;
  const { catalog } = level.run;
  const looksAgain = (error: unknown): Promise<Resource> => {
    if (!isNotFound(error)) throw error;
    catalog.refresh();
    return lookUp(step);
  };
  try {
    if (!discoversLate(level)) return step.resource ?? (await lookUp(step).catch(looksAgain));
    if (!level.adapter) catalog.refresh();
    else level.run.refreshAfterChanges();
    return await lookUp(step);
  } catch (error) {
    point.faults.addFailure(instance.place.at('type'), error);
    return undefined;
  }
}

async function runResource(running: RunningStep, found: Resource): Promise<Done | undefined> {
  const { step, point } = running;
  const { level, instance } = step;
  const evaluated = await evaluateInput(point, step, found);
  level.run.settle();
  try {
    // A property that has only now become known may say that the resource lies elsewhere.
    const isSettled = level.adapter !== undefined || evaluated.input === instance.properties;
    const resource = isSettled ? found : await lookUpWith(step, evaluated.input);
    return await invoke(step, resource, await addMetadata(point, step, resource, evaluated));
  } catch (error) {
    const cause = error instanceof ChangeError ? error.cause : error;
    if (cause instanceof ExitCodeError) running.exit = cause;
    if (error instanceof DscError && error.kind === 'interrupted') {
      const told = errorAt('Interrupted', `the ${level.operation} of ${describeStep(step)} was under way.`);
      throw new DscError([told], error.kind);
    }
    const isPlaced = error instanceof DscError && error.diagnostics.some(({ path }) => path !== undefined);
    point.faults.addFailure(isPlaced ? instance.place.at('properties') : instance.place, error);
    return undefined;
  }
}

/** Runs the members of a holder. They are planned again if a set may have changed their files or their resources. */
async function runMembers({ step, point }: RunningStep, resource: Resource, kind: Holder): Promise<Done | undefined> {
  const { run } = step.level;
  let level = step.inner;
  step.inner = undefined;
  if (!level || level.isProvisional || level.plannedAfter !== run.changes.length) {
    run.refreshAfterChanges();
    level = await planInner(point, step, resource, new Preflight());
    run.settle();
  }
  if (!level) return undefined;
  const members = await runLevel(level);
  if (kind === 'assertion') checkAssertions(level);
  const restarts = members.flatMap((member) => member.restarts ?? []);
  const isPartial = level.steps.some(({ status }) => status === 'failed');
  return {
    body: { kind, members, properties: level.properties, isPartial },
    restarts: restarts.length > 0 ? restarts : undefined,
  };
}

function omitIfOutside(step: Step): boolean {
  const { part, context } = step.level.run;
  if (part?.has(step) !== false) return false;
  context.tracer.info(`Leaving out ${describeStep(step)}, as --only or --skip asks`);
  step.status = 'omitted';
  return true;
}

/** A handler that asks for a restart would otherwise ask again after it, for the same change, and so for ever. */
const isSpentHandler = (step: Step): boolean =>
  [step, ...listHolders(step)].some(({ isDueFromEarlier }) => isDueFromEarlier) &&
  step.level.run.oversight.hasRestarted?.(step) === true;

function noteRestart(step: Step): void {
  const { run, operation } = step.level;
  if (!run.purpose.stopOnRestart || run.purpose.whatIf || operation !== 'set') return;
  if (step.outcome?.restarts?.some((restart) => memberOf(restart, 'system') !== undefined)) run.stoppedBy ??= step;
}

async function performStep(running: RunningStep, bar: ProgressBar): Promise<void> {
  const { step, point } = running;
  const { level, instance } = step;
  const { run } = level;
  const holds = await evaluateCondition(point, instance);
  const applies = holds && !isSpentHandler(step);
  if (applies && step.name === undefined) {
    step.name = await evaluateText(point, instance.name, instance.place.at('name'));
    level.targets.add(step, nameOf(step));
  }
  if (applies) checkSecurity(point, instance.security);
  run.settle();
  if (!applies) {
    run.context.tracer.info(
      `Skipping ${describeStep(step)}, ${holds ? 'which ran before the restart' : 'whose condition is false'}`,
    );
    step.status = 'skipped';
    return;
  }
  // Its name may only now be known.
  if (omitIfOutside(step)) return;

  announce(step, bar);
  const readClock = startStopwatch();
  const resource = await findNow(running);
  const holder = resource && holderOf(resource);
  const done = resource && (await (holder ? runMembers(running, resource, holder) : runResource(running, resource)));
  run.settle();
  if (!resource || !done) throw failure(`Instance ${describeStep(step)} cannot be run`);
  step.outcome = { instance, name: nameOf(step), resource, duration: readClock(), ...done };
  step.status = 'isPartial' in done.body && done.body.isPartial ? 'failed' : 'done';
  noteRestart(step);
}

function identify(step: Step): ProgressItem {
  return { resourceName: step.level.run.context.secrets.redactText(nameOf(step)), resourceType: step.instance.type };
}

function announce(step: Step, bar: ProgressBar): void {
  const { operation, run } = step.level;
  const { tracer, progress, secrets } = run.context;
  if (progress === NO_PROGRESS && !tracer.shows('debug')) return;
  const activity = secrets.redactText(`Running ${operation} of ${describeStep(step)}`);
  tracer.debug(activity);
  bar.announce(activity, identify(step));
}

function describeProgress({ step, exit }: RunningStep): ProgressItem {
  const { level, outcome } = step;
  const { secrets } = level.run.context;
  return {
    ...identify(step),
    result: outcome && level.operation !== 'export' ? level.run.present(outcome, level.operation, secrets) : undefined,
    failure: exit && { message: secrets.redactText(exit.meaning), exitCode: exit.exitCode },
  };
}

async function runStep(step: Step, bar: ProgressBar): Promise<void> {
  const { run } = step.level;
  checkInterrupt(run.context);
  const running: RunningStep = { step, point: pointOf(step, false, run.faults) };
  try {
    if (omitIfOutside(step)) return;
    const failed = step.needs.find(({ status }) => status === 'failed');
    if (failed) recordSkip(step, failed);
    else await performStep(running, bar);
  } catch (error) {
    if (!leaveUnknown(step, error)) recordFailure(step, error);
  } finally {
    run.finished.push(step);
    run.oversight.afterStep?.(step);
    if (run.context.progress !== NO_PROGRESS) bar.complete(describeProgress(running));
  }
}

/** Runs the steps of a level in order, and gives the outcomes of those that ran. */
export async function runLevel({ steps, run }: Level): Promise<Outcome[]> {
  const bar = run.context.progress.start(steps.length);
  try {
    for (const step of steps) {
      if (!run.stoppedBy) await runStep(step, bar);
      else if (step.status === 'waiting') run.unreached++;
    }
  } finally {
    bar.end();
  }
  return steps.flatMap(({ outcome }) => outcome ?? []);
}

/** The outputs of a level that has run, not yet redacted. */
export async function evaluateOutputs(level: Level): Promise<JsonObject> {
  const { run } = level;
  const values: JsonObject = new Map();
  for (const output of run.unreached > 0 ? [] : outputsOf(level)) {
    const value = await evaluateOutput(level, output, false);
    if (value !== undefined) values.set(output.name, value);
    try {
      run.settle();
    } catch (error) {
      tolerate(run, error, { name: output.name, type: 'output' });
    }
  }
  return values;
}
