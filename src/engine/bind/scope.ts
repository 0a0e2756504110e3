import { failure } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import type { RunState, Scope } from '../../expressions';
import { describeStep, outerStepOf, type Frame, type Loop, type Step } from '../plan/model';
import { findTarget } from '../plan/targets';
import { Presenter } from '../present/presenter';
import { hasChanged, type Outcome } from '../run/outcome';
import { NotYetKnown } from './bindings';

function findFinished({ level, step, ahead }: Frame, id: string): [Step, Outcome] {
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
  const presenter = new Presenter();
  const result = level.operation === 'export' ? presenter.get(outcome) : presenter[level.operation](outcome);
  if (Array.isArray(result)) return result.map((item) => (isObject(item) ? (item.get('result') ?? null) : item));
  return 'afterState' in result ? result.afterState : result.actualState;
}

function viewRun(frame: Frame): RunState {
  const { run } = frame.level;
  return {
    reference(id) {
      const state = stateOf(...findFinished(frame, id));
      run.context.secrets.collect(state);
      return state;
    },
    stateChanged(id) {
      if (run.purpose.operation !== 'set') throw failure('No changes to ask about', 'stateChanged() needs a set.');
      const [{ level }, outcome] = findFinished(frame, id);
      return level.operation === 'set' && hasChanged(outcome);
    },
    restarts: () => run.restarts,
  };
}

function listLoops({ level, step }: Frame): Loop[] {
  const loops: Loop[] = [];
  for (let each = step ?? outerStepOf(level); each; each = outerStepOf(each.level)) {
    if (each.loop) loops.unshift(each.loop);
  }
  return loops;
}

export function createScope(frame: Frame): Scope {
  const { run, bindings } = frame.level;
  const { context, catalog, purpose } = run;
  return {
    context,
    ...bindings,
    within: frame.inDefault ? 'parameterDefault' : undefined,
    loops: listLoops(frame),
    run: viewRun(frame),
    readSecret: (name, vault) => catalog.readSecret(context, name, vault),
    systemRoot: purpose.systemRoot,
  };
}
