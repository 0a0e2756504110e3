import type { Context } from '../../base/context';
import { DscError, errorAt, type Diagnostic } from '../../base/diagnostics';
import { toObject, type JsonObject } from '../../base/json';
import { readInstanceInput } from '../../powershell/adapter/instance-input';
import { UnstartedError } from '../../resources/operations/changes';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';
import { createModel, property } from '../../powershell/modules/written-model';
import { refuseCredential, weighRefusals } from './inbox';

const TYPE = 'PSDesiredStateConfiguration/Log';
const MODEL = createModel('Log', [property('Message', { kind: 'string' })]);

function read(
  { secrets }: Context,
  input: Input,
  unknown?: ReadonlySet<string>,
): { message: string; faults: Diagnostic[]; refusals: Diagnostic[] } {
  const given = readInstanceInput(MODEL, input, { type: TYPE, secrets, unknown });
  const message = given.properties.get('Message');
  const faults = [...given.diagnostics];
  const isPending = [...(unknown ?? [])].some((key) => key.toLowerCase() === 'message');
  if (typeof message !== 'string' && !isPending && faults.length === 0) {
    faults.push(errorAt('Missing property', `${TYPE} needs a Message.`, { path: [] }));
  }
  if (given.wantsGone) {
    faults.push(errorAt('Cannot apply _exist: false', `${TYPE} cannot remove anything.`, { path: ['_exist'] }));
  }
  const refusals = refuseCredential(TYPE, given.runAsKey, 'Remove the property.');
  return { message: typeof message === 'string' ? message : '', faults, refusals };
}

function readMessage(context: Context, input: Input, Failure = DscError): string {
  const { message, faults, refusals } = read(context, input);
  if (faults.length + refusals.length > 0) throw new Failure([...faults, ...refusals]);
  return message;
}

const get = (context: Context, input: Input): JsonObject => toObject({ Message: readMessage(context, input) });

/** Windows' resource fails every test so that its set runs. Ours tests in its set instead, and so is never drift. */
export const DSC_LOG: InProcessMethods = {
  get: (context, input) => toObject({ Message: read(context, input).message }),
  test: (context, input) => ({ state: get(context, input).set('_inDesiredState', true), names: [] }),
  whatIf: (context, input) => ({ state: get(context, input), names: null }),
  set(context, input) {
    const message = readMessage(context, input, UnstartedError);
    context.tracer.info(context.instance ? `${context.instance.describe()}: ${message}` : message);
    return { state: toObject({ Message: message }), names: null };
  },
  check(context, input, options) {
    const { faults, refusals } = read(context, input, options.unknown);
    return [...faults, ...weighRefusals(refusals, options)];
  },
  takesMetadata: false,
};
