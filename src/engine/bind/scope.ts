import { failure } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import type { RunState, Scope } from '../../expressions';
import { NotYetKnown } from '../state/bindings';
import { hasChanged, type Outcome } from '../state/outcome';
import { describeStep, findTarget, outerStepOf, type EvalPoint, type Loop, type Step } from '../state/steps';

function findFinished({ level, step, ahead }: EvalPoint, id: string): [Step, Outcome] {
  const found = findTarget(level, step, id);
  if ('reason' in found) throw ahead && found.mayAppear ? new NotYetKnown() : failure('Unknown instance', found.reason);
  const { steps, via } = found;
  const done = steps.findLast(({ status }) => status === 'done');
  const earlier = steps.filter(({ position }) => !via || position < via.position);
  const isPending = earlier.some(({ status }) => status === 'waiting');
  // A level that has no order yet cannot tell what comes first.
  if (ahead && (isPending || steps.some((each) => !each.level.isOrdered))) throw new NotYetKnown();
  if (done?.outcome) return [done, done.outcome];
  const target = earlier[0] ?? steps[0];
  const reasons = {
    waiting: 'does not run before this. Add it to dependsOn',
    skipped: 'does not run, since its condition is false',
    failed: 'has failed',
    done: 'has left no state',
  };
  throw failure('No state to refer to', target && `${describeStep(target)} ${reasons[target.status]}.`);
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
      const state = stateOf(...findFinished(point, id));
      run.context.secrets.collect(state);
      return state;
    },
    stateChanged(id) {
      if (run.purpose.operation !== 'set') throw failure('No changes to ask about', 'stateChanged() needs a set.');
      const [{ level }, outcome] = findFinished(point, id);
      return level.operation === 'set' && hasChanged(outcome);
    },
    restarts: () => run.restarts,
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
    systemRoot: purpose.systemRoot,
  };
}
