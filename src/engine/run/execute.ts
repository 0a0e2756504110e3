import { NO_PROGRESS, type ProgressBar, type ProgressItem } from '../../base/context/progress';
import { HeldBack, type Turn } from '../../base/context/turn';
import { checkInterrupt, DscError, errorAt, failure } from '../../base/diagnostics';
import { memberOf, type JsonObject } from '../../base/json';
import { ExitCodeError } from '../../resources/commands/invoke';
import type { Resource } from '../../resources/resource';
import { evaluateText } from '../bind/evaluate';
import { Faults } from '../faults';
import { checkSecurity, discoversLate } from '../plan/check';
import { addMetadata, evaluateCondition, evaluateInput, holderOf } from '../plan/input';
import { planInner } from '../plan/levels';
import { isNotFound, lookUp, lookUpWith } from '../plan/lookup';
import { evaluateOutput, outputsOf } from '../plan/outputs';
import type { Holder, Outcome, Remarks } from '../state/outcome';
import {
  compareSteps,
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
import { contextOf, invoke } from './invoke';
import { schedule } from './schedule';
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
  /** Its faults go to a log that no other step has. */
  readonly point: EvalPoint;
  readonly turn: Turn;
  /** What progress was told as it began. */
  activity?: string;
  exit?: ExitCodeError;
}

const settle = ({ faults, level }: EvalPoint): void => faults.log.settle(level.run.context);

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
  const { step, point, turn } = running;
  const { level, instance } = step;
  const evaluated = await evaluateInput(point, step, found);
  settle(point);
  try {
    // A property that has only now become known may say that the resource lies elsewhere.
    const isSettled = level.adapter !== undefined || evaluated.input === instance.properties;
    const resource = isSettled ? found : await lookUpWith(step, evaluated.input);
    const input = await addMetadata(point, step, resource, evaluated);
    turn.confirm();
    return await invoke(contextOf(step, turn), step, resource, input);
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
async function runMembers(
  { step, point, turn }: RunningStep,
  resource: Resource,
  kind: Holder,
): Promise<Done | undefined> {
  const { run } = step.level;
  let level = step.inner;
  step.inner = undefined;
  if (!level || level.isProvisional || level.plannedAfter !== run.changeCount) {
    run.refreshAfterChanges();
    level = await planInner(point, step, resource, new Preflight());
    settle(point);
  }
  if (!level) return undefined;
  // Its members need the slot.
  turn.end();
  const members = await runLevel(level);
  if (kind === 'assertion') checkAssertions(level, point.faults);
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

function noteRestart(step: Step, { body, restarts }: Outcome): void {
  const { run, operation } = step.level;
  if (!restarts) return;
  const isHolder = 'members' in body;
  if (!isHolder) run.restarting.push(step);
  if (!run.purpose.stopOnRestart || run.purpose.whatIf || operation !== 'set') return;
  if (isHolder && run.stoppedBy.length > 0) return;
  if (restarts.some((restart) => memberOf(restart, 'system') !== undefined)) run.stoppedBy.push(step);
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
  settle(point);
  if (!applies) {
    run.context.tracer.info(
      `Skipping ${describeStep(step)}, ${holds ? 'which ran before the restart' : 'whose condition is false'}`,
    );
    step.status = 'skipped';
    return;
  }
  // Its name may only now be known.
  if (omitIfOutside(step)) return;

  announce(running, bar);
  const readClock = startStopwatch();
  const resource = await findNow(running);
  const holder = resource && holderOf(resource);
  const done = resource && (await (holder ? runMembers(running, resource, holder) : runResource(running, resource)));
  settle(point);
  if (!resource || !done) throw failure(`Instance ${describeStep(step)} cannot be run`);
  step.outcome = { instance, name: nameOf(step), resource, duration: readClock(), ...done };
  step.status = 'isPartial' in done.body && done.body.isPartial ? 'failed' : 'done';
  noteRestart(step, step.outcome);
}

function identify(step: Step): ProgressItem {
  return { resourceName: step.level.run.context.secrets.redactText(nameOf(step)), resourceType: step.instance.type };
}

function announce(running: RunningStep, bar: ProgressBar): void {
  const { step } = running;
  const { operation, run } = step.level;
  const { tracer, progress, secrets } = run.context;
  if (progress === NO_PROGRESS && !tracer.shows('debug')) return;
  running.activity = secrets.redactText(`Running ${operation} of ${describeStep(step)}`);
  tracer.debug(running.activity);
  const isHolder = step.resource !== undefined && holderOf(step.resource) !== undefined;
  bar.announce(running.activity, { ...identify(step), isHolder });
}

function describeProgress({ step, activity, exit }: RunningStep): ProgressItem {
  const { level, outcome } = step;
  const { secrets } = level.run.context;
  return {
    ...identify(step),
    activity,
    result: outcome && level.operation !== 'export' ? level.run.present(outcome, level.operation, secrets) : undefined,
    failure: exit && { message: secrets.redactText(exit.meaning), exitCode: exit.exitCode },
  };
}

async function runStep(step: Step, turn: Turn, bar: ProgressBar): Promise<void> {
  const { run } = step.level;
  checkInterrupt(run.context);
  const running: RunningStep = { step, turn, point: pointOf(step, false, new Faults(run.faults.log.fork())) };
  try {
    if (omitIfOutside(step)) return;
    const failed = step.needs.find(({ status }) => status === 'failed');
    if (failed) recordSkip(step, failed);
    else await performStep(running, bar);
  } catch (error) {
    if (error instanceof HeldBack) throw error;
    if (!leaveUnknown(step, error)) recordFailure(step, error);
  } finally {
    if (step.status !== 'waiting') run.finished.push(step);
    run.oversight.afterStep?.(step);
    if (run.context.progress !== NO_PROGRESS) bar.complete(describeProgress(running));
  }
}

/** Runs the steps of a level, and gives the outcomes of those that ran, in its order. */
export async function runLevel(level: Level): Promise<Outcome[]> {
  const { steps, run, owner } = level;
  const bar = run.context.progress.start(steps.length);
  try {
    await schedule(level, (step, turn) => runStep(step, turn, bar));
  } finally {
    bar.end();
    if (!owner) run.finished.sort(compareSteps);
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
      run.failedOutputs.push(tolerate(run, error, { name: output.name, type: 'output' }));
    }
  }
  return values;
}
