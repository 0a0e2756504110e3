import { failure } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import type { RunState, Scope } from '../../expressions';
import { NotYetKnown } from '../../expressions/errors';
import { hasChanged, holdsOutcome, isPassed, isUnknown, type Outcome } from '../state/outcome';
import {
  describeStep,
  findTarget,
  listRestarts,
  type Search,
  outerStepOf,
  type EvalPoint,
  type Loop,
  type Step,
} from '../state/steps';
import { loadTextFile } from './files';

const seekerAt = ({ step, level }: EvalPoint): Step | undefined => step ?? level.owner;

function findNamed({ level, step, ahead }: EvalPoint, id: string): Exclude<Search, { reason: string }> {
  const found = findTarget(level, step, id);
  if ('reason' in found) throw ahead && found.mayAppear ? new NotYetKnown() : failure('Unknown instance', found.reason);
  return found;
}

/** The instances of an id that have run, each with its outcome. There are none only if they were left out. */
function findFinished(point: EvalPoint, id: string): [Step, Outcome][] {
  const { steps, via } = findNamed(point, id);
  const earlier = steps.filter(({ position }) => !via || position < via.position);
  const isPending = earlier.some(({ status }) => status === 'waiting');
  // A level that has no order yet cannot tell what comes first.
  if (point.ahead && (isPending || steps.some((each) => !each.level.isOrdered))) throw new NotYetKnown();
  const seeker = seekerAt(point);
  for (const step of earlier) if (seeker) (seeker.referred ??= new Set()).add(step);
  const done = earlier.flatMap((step): [Step, Outcome][] =>
    step.status === 'done' && step.outcome ? [[step, step.outcome]] : [],
  );
  const target = earlier[0] ?? steps[0];
  if (done.length > 0 || !target || target.status === 'skipped' || target.status === 'omitted') return done;
  const reason = target.status === 'failed' ? 'has failed' : 'does not run before this. Add it to dependsOn';
  throw failure('No state to refer to', `${describeStep(target)} ${reason}.`);
}

function requireKnown(finished: readonly [Step, Outcome][]): void {
  const unknown = finished.find(([, outcome]) => holdsOutcome(outcome, isUnknown));
  if (unknown) throw failure('No state to refer to', `${describeStep(unknown[0])} is unknown until applied.`);
}

/** An instance's state with its secrets, or its members' results where it has members. */
function stateOf({ level }: Step, outcome: Outcome): Json {
  const { body } = outcome;
  if (body.kind === 'answer') return body.state;
  const result = level.run.present(outcome, level.operation === 'export' ? 'get' : level.operation);
  if (Array.isArray(result)) return result.map((item) => (isObject(item) ? (item.get('result') ?? null) : item));
  return 'afterState' in result ? result.afterState : result.actualState;
}

function viewRun(point: EvalPoint): RunState {
  const { run } = point.level;
  return {
    reference(id) {
      const finished = findFinished(point, id);
      requireKnown(finished);
      const last = finished.at(-1);
      if (!last) {
        const [target] = findNamed(point, id).steps;
        const isOmitted = target?.status === 'omitted';
        // An output of a part that does not run is left out with it.
        if (isOmitted && !seekerAt(point)) throw new NotYetKnown();
        const reason = isOmitted ? '--only or --skip leaves it out' : 'its condition is false';
        throw failure('No state to refer to', target && `${describeStep(target)} does not run, since ${reason}.`);
      }
      const state = stateOf(...last);
      run.context.secrets.collect(state);
      return state;
    },
    stateChanged(id) {
      const { operation } = run.purpose;
      if (operation === 'get' || operation === 'export') {
        findNamed(point, id);
        return false;
      }
      const finished = findFinished(point, id);
      const isChanged = finished.some(([{ level }, outcome]) =>
        operation === 'test' ? !isPassed(outcome) : level.operation === 'set' && hasChanged(outcome),
      );
      // One member that is sure to change decides for its holder, whatever is unknown of the others.
      if (isChanged) return true;
      const isCarried = findNamed(point, id).steps.some((step) => run.oversight.isCarried?.(step));
      const seeker = seekerAt(point);
      if (!isCarried) requireKnown(finished);
      else if (seeker) seeker.isDueFromEarlier = true;
      return isCarried;
    },
    restarts: () => listRestarts(run, seekerAt(point)),
  };
}

function listLoops({ level, step }: EvalPoint): Loop[] {
  const loops: Loop[] = [];
  for (let each = step ?? outerStepOf(level); each; each = outerStepOf(each.level)) {
    if (each.loop) loops.unshift(each.loop);
  }
  return loops;
}

export function createScope(point: EvalPoint): Scope {
  const { run, bindings } = point.level;
  const { context, catalog, purpose } = run;
  return {
    context,
    ...bindings,
    within: point.inDefault ? 'parameterDefault' : undefined,
    loops: listLoops(point),
    run: viewRun(point),
    readSecret: (name, vault) => catalog.readSecret(context, name, vault),
    loadFile: (path) => loadTextFile(point, path),
    systemRoot: purpose.systemRoot,
  };
}
