import type { Context } from '../base/context';
import { failure, type Diagnostic } from '../base/diagnostics';
import { isObject } from '../base/json';
import type { Catalog } from '../resources/catalog';
import type { Input, Resource } from '../resources/resource';
import { escapeStrings } from './bind/evaluate';
import type { Instance } from './document/model';
import { Place } from './faults';
import { createLevel, planInner } from './plan/levels';
import { enterRoot } from './plan/root';
import { Presenter, presentOutcome } from './present/presenter';
import { runLevel } from './run/execute';
import { addChanges } from './run/failures';
import type { Outcome } from './state/outcome';
import type { Purpose } from './state/run';
import { Preflight, type Step, Run } from './state/steps';

/** A group, an assertion or an include that is called by itself, outside any document. */
export interface ContainerCall {
  readonly context: Context;
  readonly catalog: Catalog;
  readonly resource: Resource;
  readonly input: Input;
}

/** The container as the one step of a level of its own. */
function createStep({ context, catalog, resource, input }: ContainerCall, purpose: Purpose): Step {
  const { type } = resource.entry;
  if (!isObject(input)) throw failure('Missing input', `${type} needs its properties, as an object.`);
  // Input is data, but that of a group is a document, with expressions of its own.
  const properties = resource.container === 'include' ? escapeStrings(input) : input;
  const name = type.slice(type.indexOf('/') + 1);
  const instance: Instance = { place: new Place(), written: new Map(), type, name, properties, dependsOn: [] };
  const level = createLevel({ run: new Run(enterRoot(context, undefined), catalog, purpose, presentOutcome) });
  const step: Step = { level, instance, name, resource, position: 0, needs: [], status: 'waiting' };
  level.steps = [step];
  level.targets.isOpen = false;
  return step;
}

/** The faults that can be known before it runs. */
export async function checkContainer(call: ContainerCall, purpose: Purpose): Promise<Diagnostic[]> {
  const step = createStep(call, purpose);
  const { level } = step;
  await planInner({ level, step, ahead: true, faults: level.run.faults }, step, call.resource, new Preflight());
  return level.run.faults.log.drain(call.context);
}

export async function runContainer(
  call: ContainerCall,
  purpose: Purpose,
): Promise<{ outcome: Outcome; presenter: Presenter }> {
  const { level } = createStep(call, purpose);
  const [outcome] = await runLevel(level).catch((error: unknown) => {
    throw addChanges(level.run, error);
  });
  if (!outcome) throw failure(`${call.resource.entry.type} gave no result`);
  return { outcome, presenter: new Presenter(call.context.secrets) };
}
