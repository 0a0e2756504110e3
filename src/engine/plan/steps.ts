import { DscError, errorAt } from '../../base/diagnostics';
import { describeKind, isInteger } from '../../base/json';
import { LIMITS } from '../../base/json/limits';
import { evaluateAt, evaluateText } from '../bind/evaluate';
import type { Instance } from '../document/model';
import { NotYetKnown } from '../../expressions/errors';
import {
  describeStep,
  findTarget,
  nameOf,
  pointOf,
  type EvalPoint,
  type Loop,
  type Preflight,
  type Step,
} from '../state/steps';
import { orderByNeeds } from './order';

const NO_STEPS: readonly Step[] = [];

/** A round that other parameters would bring. What depends on its index is unknown. */
const supposeRound = (name: string): Loop => ({
  name,
  get index(): never {
    throw new NotYetKnown();
  },
});

/** The rounds of an instance's copy loop. While the count is unknown, one round stands for them all. */
async function listLoops(point: EvalPoint, { copy, place }: Instance): Promise<(Loop | undefined)[]> {
  if (!copy || point.level.operation === 'export') return [undefined];
  const at = place.at('copy', 'count');
  const count = await evaluateAt(point, copy.count, at);
  if (point.level.run.purpose.surveys && isInteger(count) && count <= 0) return [supposeRound(copy.name)];
  if (isInteger(count) && count <= LIMITS.copyCount) {
    return Array.from({ length: Number(count) }, (_, index) => ({ name: copy.name, index }));
  }
  if (isInteger(count)) {
    point.faults.error(at, 'Too many copies', `the loop '${copy.name}' passes the limit of ${LIMITS.copyCount}.`);
  } else if (count !== undefined) {
    point.faults.error(at, 'Wrong kind of value', `'count' must be an integer, but it is ${describeKind(count)}.`);
  }
  point.level.isProvisional = true;
  return [{ name: copy.name, index: 0 }];
}

function countInstances(preflight: Preflight, more: number, { place }: Instance): void {
  preflight.instances += more;
  if (preflight.instances <= LIMITS.instances) return;
  const detail = `with its loops, groups and includes, the document passes the limit of ${LIMITS.instances}.`;
  throw new DscError([errorAt('Too many instances', detail, { range: place.locate() })]);
}

/** Makes a step findable, by the name it was written with too, as Microsoft's engine has it. */
function register(point: EvalPoint, step: Step): void {
  const { level, instance, loop } = step;
  const identity = loop ? step.name : instance.name;
  const isRepeated = identity !== undefined && !level.targets.claim(step, identity);
  if (isRepeated && level.operation !== 'export') {
    const advice = loop ? 'Use copyIndex() in the name.' : 'Give each a name of its own.';
    const detail = `more than one instance of ${instance.type} is named '${nameOf(step)}'. ${advice}`;
    point.faults[level.adapter ? 'advise' : 'error'](instance.place.at('name'), 'Duplicate instance', detail);
  }
  if (step.name !== undefined && step.name !== identity) level.targets.add(step, step.name);
}

async function expand(point: EvalPoint, instances: readonly Instance[], preflight: Preflight): Promise<Step[]> {
  const { level } = point;
  const steps: Step[] = [];
  for (const instance of instances) {
    const loops = await listLoops(point, instance);
    countInstances(preflight, loops.length, instance);
    for (const loop of loops) {
      steps.push({ level, instance, loop, position: steps.length, needs: NO_STEPS, status: 'waiting' });
    }
  }
  for (const step of steps) {
    const { name, place } = step.instance;
    step.name = await evaluateText({ level, step, ahead: true, faults: point.faults }, name, place.at('name'));
    register(point, step);
  }
  level.targets.isOpen = steps.some(({ name }) => name === undefined);
  return steps;
}

async function findNeeds(point: EvalPoint, step: Step): Promise<Step[]> {
  const { level, instance } = step;
  const needs: Step[] = [];
  for (const [index, written] of instance.dependsOn.entries()) {
    const place = instance.place.at('dependsOn', index);
    const text = await evaluateText(point, written, place);
    const found = text === undefined ? undefined : findTarget(level, step, text);
    if (!found || ('reason' in found && found.mayAppear && (point.ahead || level.isProvisional))) {
      level.isProvisional = true;
    } else if ('reason' in found) {
      point.faults.error(place, 'Unknown dependency', found.reason);
    } else {
      const { steps, via = step } = found;
      const later = via === step ? undefined : steps.find(({ position }) => position >= via.position);
      if (later) {
        const detail = `${describeStep(later)} does not run before '${nameOf(via)}'. Add it to the dependsOn of that.`;
        point.faults.error(place, 'Dependency runs later', detail);
      }
      needs.push(...steps);
    }
  }
  return needs;
}

function reportCycle({ faults }: EvalPoint, cycle: readonly Step[]): void {
  const [first] = cycle;
  if (!first) return;
  const names = [...cycle, first].map((step) => `'${nameOf(step)}'`);
  faults.error(first.instance.place.at('dependsOn'), 'Dependency cycle', `${names.join(' depends on ')}.`, {
    key: true,
  });
}

/** Expands the loops of a level's instances, and puts the steps in order. An export keeps the document's order. */
export async function planSteps(point: EvalPoint, instances: readonly Instance[], preflight: Preflight): Promise<void> {
  const { level } = point;
  level.steps = await expand(point, instances, preflight);
  if (level.operation !== 'export' && instances.some(({ dependsOn }) => dependsOn.length > 0)) await orderSteps(point);
  level.isOrdered = true;
}

async function orderSteps(point: EvalPoint): Promise<void> {
  const { level } = point;
  for (const step of level.steps) step.needs = await findNeeds(pointOf(step, point.ahead, point.faults), step);
  const { order, cycles } = orderByNeeds(level.steps, ({ needs }) => needs);
  for (const cycle of cycles) reportCycle(point, cycle);
  order.forEach((step, position) => (step.position = position));
  level.steps = order;
}
