// PSDesiredStateConfiguration/File. On Windows it is native code, which no adapter can run.
import type { Context } from '../../base/context';
import { codeOf, diagnosticsOf, DscError, errorAt, failure, messageOf } from '../../base/diagnostics';
import { isObject, toObject, type JsonObject } from '../../base/json';
import { UnstartedError } from '../../resources/operations/changes';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Answer } from '../../resources/operations/sequences';
import type { Input } from '../../resources/resource';
import { UNKNOWN_CHANGE } from '../../resources/results';
import { takeSteps } from './apply';
import { forecastOf } from './forecast';
import { makePlan } from './plan';
import { checkInput, readRequest, type Request } from './request';
import { addReasons, describeSteps, listDiffering, predictState, readState } from './state';
import { shorten, type Plan } from './steps';

const MOST_OBSTACLES = 10;

interface Survey {
  readonly request: Request;
  readonly plan: Plan;
  readonly state: JsonObject;
}

async function survey(context: Context, input: Input, isDelete = false): Promise<Survey> {
  const request = readRequest(context, input, isDelete);
  try {
    const plan = await makePlan(context, request);
    plan.firstCopy?.tellOfLeftOut();
    return { request, plan, state: addReasons(await readState(context, request, plan), plan) };
  } catch (error) {
    if (error instanceof DscError || codeOf(error) === undefined) throw error;
    throw failure(`Cannot examine ${request.destination.full}`, messageOf(error));
  }
}

function checkObstacles({ request, plan }: Survey): void {
  const summary = `Cannot ${request.exists ? 'set' : 'remove'} ${request.destination.full}`;
  const faults = shorten(plan.obstacles, MOST_OBSTACLES).map((each) => errorAt(summary, each));
  if (faults.length > 0) throw new UnstartedError(faults);
}

async function apply(context: Context, surveying: Promise<Survey>): Promise<Survey> {
  const found = await surveying.catch((error: unknown) => {
    throw new UnstartedError(diagnosticsOf(error), error instanceof DscError ? error.kind : undefined);
  });
  checkObstacles(found);
  await takeSteps(context, found.request, found.plan.steps);
  found.plan.firstCopy?.save();
  return found;
}

function preview(context: Context, found: Survey): Answer {
  const [forecast, name] = [forecastOf(context), context.instance?.describe()];
  const [{ request, state }, plan] = [found, forecast.omitMade(found.plan)];
  const cause = name && forecast.findCause(request, plan);
  if (name && cause) {
    forecast.noteUnknown(name, plan);
    const message = `${cause} would first change files that this one reads or changes.`;
    return { state, names: [UNKNOWN_CHANGE], effect: { kind: 'unknown', message } };
  }
  checkObstacles(found);
  if (name) forecast.notePlan(name, plan);
  if (plan.steps.length === 0) return { state, names: null };
  return { state: predictState(request, plan, state), names: listDiffering(request, plan) };
}

export function defineFile(): InProcessMethods {
  // A set begins with a get, which has read all the files already. Each operation's check forgets what came before.
  const surveys = new WeakMap<JsonObject, Promise<Survey>>();

  function surveyOnce(context: Context, input: Input): Promise<Survey> {
    if (!isObject(input)) return survey(context, input);
    const found = surveys.get(input) ?? survey(context, input);
    surveys.set(input, found);
    return found;
  }

  return {
    check(context, input, options) {
      if (isObject(input)) surveys.delete(input);
      return checkInput(context, input, options);
    },
    get: async (context, input) => (await surveyOnce(context, input)).state,
    async test(context, input) {
      const { request, plan, state } = await survey(context, input);
      const names = listDiffering(request, plan);
      return { state: state.set('_inDesiredState', names.length === 0), names };
    },
    whatIf: async (context, input) => preview(context, await surveyOnce(context, input)),
    async set(context, input) {
      const { request, plan, state } = await apply(context, surveyOnce(context, input));
      if (plan.steps.length === 0) return { state, names: null };
      const met = { ...plan, differences: [] };
      return { state: addReasons(await readState(context, request, met), met), names: listDiffering(request, plan) };
    },
    delete: (context, input) => apply(context, survey(context, input, true)),
    async deleteWhatIf(context, input) {
      const found = await survey(context, input, true);
      checkObstacles(found);
      return toObject({ _metadata: found.plan.steps.length > 0 ? describeSteps(found.plan) : undefined });
    },
    identify(input) {
      const given = new Map([...input].map(([key, value]) => [key.toLowerCase(), value]));
      const [destination, source = ''] = [given.get('destinationpath'), given.get('sourcepath')];
      // Several sources may well be copied into one folder.
      return typeof destination === 'string' && typeof source === 'string' ? `${destination}\0${source}` : undefined;
    },
    // One may make or remove the folder of another, and a plan must foresee that.
    claim: () => 'files',
    takesMetadata: false,
  };
}
