import type { Context } from '../../base/context';
import type { Turn } from '../../base/context/turn';
import { failure } from '../../base/diagnostics';
import { isObject } from '../../base/json';
import { type Applied, applySet } from '../../resources/operations/apply';
import type { Input, Resource } from '../../resources/resource';
import type { GetResult, GroupResult, SetResult, TestResult } from '../../resources/results';
import { readMetadata, readRestarts } from '../state/canonical';
import type { Answer, Relayed, Remarks } from '../state/outcome';
import { describeStep, listHolders, type Step } from '../state/steps';
import { reloadEnvironment } from './environment';
import { describeChange, noteChange } from './failures';
import { ChangeError } from '../../resources/operations/changes';
import { SecretProperties } from '../../resources/results/secret-properties';

export type Invoked = Remarks & { readonly body: Answer | Relayed };

type Display = Pick<Answer, 'showsSecrets' | 'secretProperties' | 'isNested'>;

function toAnswer(result: GetResult | TestResult | SetResult, whatIf: boolean, display: Display): Answer {
  if ('afterState' in result) {
    const { beforeState: counterpart, afterState: state, changedProperties: differences } = result;
    // Where a set finds nothing to do, its "before" is the desired state and its "after" the one that it found.
    const found = differences === null && !whatIf ? state : counterpart;
    return { kind: 'answer', state, counterpart, found, inDesiredState: true, differences, ...display };
  }
  const state = result.actualState;
  const test = 'desiredState' in result ? result : undefined;
  return {
    kind: 'answer',
    state,
    counterpart: test?.desiredState ?? null,
    found: state,
    inDesiredState: test?.inDesiredState ?? true,
    differences: test?.differingProperties ?? null,
    ...display,
  };
}

/** The context in which a step's resource is called. */
export function contextOf(step: Step, turn?: Turn): Context {
  const { context, oversight, slots } = step.level.run;
  const describe = (): string => `Instance ${describeStep(step)}`;
  return {
    ...context,
    turn,
    tracer: slots.limit > 1 ? context.tracer.about(describe) : context.tracer,
    instance: {
      describe,
      isConditional: [step, ...listHolders(step)].some(({ instance }) => instance.condition !== undefined),
      beforeChange() {
        turn?.commit();
        oversight.beforeChange?.(step);
      },
    },
  };
}

/** A preview takes the place of the set, since some sets test by themselves and would mend what they find. */
async function confirmUnchanged(context: Context, step: Step, resource: Resource, input: Input): Promise<Applied> {
  const { result, effect } = await applySet(context, resource, input, { whatIf: true, pretest: true });
  const names = Array.isArray(result) ? ['resources'] : (result.changedProperties ?? []);
  if (Array.isArray(result) || effect || names.length > 0) {
    step.level.run.isAborted = true;
    const named = names.filter((name) => name !== '_inDesiredState').join(', ');
    const detail = `the plan does not change it, but a set now would${named && ` change ${named}`}. It was not set. Make a new plan.`;
    throw failure('Not in the plan', detail);
  }
  const isUnread = isObject(result.beforeState) && result.beforeState.size === 0;
  const state = isUnread ? result.afterState : result.beforeState;
  return { result: { beforeState: state, afterState: state, changedProperties: null } };
}

async function call(
  context: Context,
  step: Step,
  resource: Resource,
  input: Input,
): Promise<Omit<Applied, 'result'> & { result: GetResult | TestResult | SetResult | GroupResult }> {
  const { operation, run } = step.level;
  if (operation === 'export') return { result: { actualState: await resource.export(context, input) } };
  if (operation !== 'set') return { result: await resource[operation](context, input) };
  step.called = { resource, input };
  if (run.oversight.mayChange?.(step) === false) return confirmUnchanged(context, step, resource, input);
  try {
    return await applySet(context, resource, input, { whatIf: run.purpose.whatIf === true, pretest: true });
  } catch (error) {
    if (!(error instanceof ChangeError)) throw error;
    noteChange(step, error.progress);
    // A run that ends here lists its changes itself.
    throw run.purpose.continueOnError ? error : error.cause;
  }
}

/** Calls the level's operation on a resource, and reads the properties of its state that mean something to the engine. */
export async function invoke(context: Context, step: Step, resource: Resource, input: Input): Promise<Invoked> {
  const { level } = step;
  const { run, operation } = level;
  const { tracer, secrets } = context;
  const isPreview = run.purpose.whatIf === true;
  const { result, whatIf: deleted, effect } = await call(context, step, resource, input);
  // It is null where the set did not have to run.
  const changed = 'afterState' in result ? result.changedProperties : [];
  if (operation === 'set' && !isPreview && changed) noteChange(step, describeChange(changed, effect));
  if (Array.isArray(result)) return { body: { kind: 'relayed', results: result } };

  const showsSecrets = resource.showsSecrets?.(input) === true;
  const secretProperties = showsSecrets ? undefined : new SecretProperties(secrets, input);
  const body = toAnswer(result, isPreview, { showsSecrets, secretProperties, isNested: level.holder === 'adapter' });
  for (const state of [body.state, body.counterpart]) secretProperties?.note(state);
  secrets.collect(body.state);
  if (body.counterpart !== input) secrets.collect(body.counterpart);
  const metadata = readMetadata(tracer, resource.entry.type, body.state);
  if (metadata?.get('_refreshEnv') === true && operation === 'set' && !isPreview) {
    run.context = await reloadEnvironment(run.context);
  }
  metadata?.delete('_refreshEnv');
  const restarts = readRestarts(tracer, resource.entry.type, body.state);
  const whatIf = deleted ?? (isPreview ? metadata?.get('whatIf') : undefined);
  return {
    body,
    metadata: deleted === undefined ? metadata : new Map(metadata).set('whatIf', deleted),
    whatIf,
    restarts,
    effect,
  };
}
