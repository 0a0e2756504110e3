import type { Context } from '../../base/context';
import { errorAt, failure } from '../../base/diagnostics';
import { describeKind, isObject, readMember, toObject, type Json, type JsonObject } from '../../base/json';
import { readInstanceInput, type InstanceInput } from '../../powershell/adapter/instance-input';
import { pickVerdict, warnOfSilence, withRestart } from '../../powershell/adapter/invoker';
import { checkMaySwitch, RUN_AS } from '../../powershell/adapter/run-as';
import { dataToWire } from '../../powershell/adapter/values/to-wire';
import type { Session } from '../../powershell/session/session';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';
import { createModel, property } from '../../powershell/modules/written-model';
import { runScript, type ScriptResult } from './run-script';
import { ChangeError, excuseGet, UnstartedError } from '../../resources/operations/changes';
import { isSame } from '../../resources/operations/diff';
import type { Effect } from '../../resources/results';

const TYPE = 'PSDesiredStateConfiguration/Script';

// The scripts are no keys, so that two instances may differ in their variables alone.
const MODEL = createModel('Script', [
  property('GetScript', { kind: 'string' }),
  property('TestScript', { kind: 'string' }, { mandatory: true }),
  property('SetScript', { kind: 'string' }, { mandatory: true }),
  property('Variables', { kind: 'hashtable' }),
  property('Result', { kind: 'any' }, { readOnly: true }),
]);

const read = ({ secrets }: Context, input: Input, more = {}): InstanceInput =>
  readInstanceInput(MODEL, input, { type: TYPE, secrets, ...more }, ['Credential', RUN_AS]);

const SCRIPTS = ['GetScript', 'TestScript', 'SetScript'] as const;
type ScriptName = (typeof SCRIPTS)[number];

const EFFECT: Effect = { kind: 'runs', message: 'TestScript gave false, which calls for SetScript.' };

export function defineDscScript(session: Session): InProcessMethods {
  const lastStates = new WeakMap<JsonObject, JsonObject>();

  async function run(
    context: Context,
    input: Input,
    name: ScriptName,
    followsSet = false,
  ): Promise<ScriptResult | undefined> {
    const { properties, runAs } = read(context, input);
    const script = properties.get(name);
    if (typeof script !== 'string') return undefined;
    const variables = dataToWire(properties.get('Variables') ?? null);
    // Under the original resource they are the parameters of the function that runs the script.
    const scripts = dataToWire(new Map(SCRIPTS.map((each) => [each, properties.get(each) ?? ''])));
    return runScript(context, session, `${name} of ${TYPE}`, { script, variables, scripts, followsSet }, { runAs });
  }

  async function get(context: Context, input: Input, followsSet = false): Promise<JsonObject> {
    const output = (await run(context, input, 'GetScript', followsSet))?.output;
    if (output?.length === 0) warnOfSilence(context, `GetScript of ${TYPE}`);
    const table = output?.findLast(isObject);
    const result: Json | undefined = table ? readMember(table, 'result') : output?.at(-1);
    const state = toObject({ Result: result ?? null });
    if (isObject(input)) lastStates.set(input, new Map(state));
    return state;
  }

  async function getForReport(context: Context, input: Input, followsSet = false): Promise<JsonObject> {
    const state = await get(context, input, followsSet).catch((error: unknown) => excuseGet(context, error));
    return state ?? toObject({ Result: null });
  }

  async function judge(context: Context, input: Input): Promise<boolean> {
    const what = `TestScript of ${TYPE}`;
    const verdict = pickVerdict(context, what, (await run(context, input, 'TestScript'))?.output ?? []);
    if (typeof verdict === 'boolean') return verdict;
    throw failure(
      `${what} failed`,
      `there must be one that returns true or false, but it gave ${describeKind(verdict)}.`,
    );
  }

  return {
    get,
    async test(context, input) {
      const verdict = await judge(context, input);
      return {
        state: (await getForReport(context, input)).set('_inDesiredState', verdict),
        names: verdict ? [] : ['TestScript'],
      };
    },
    async whatIf(context, input) {
      const passes = await judge(context, input);
      const state = await getForReport(context, input);
      return passes ? { state, names: [] } : { state, names: ['SetScript'], effect: EFFECT };
    },
    async set(context, input) {
      // That the script ran is a change, even where Result shows none.
      const before = isObject(input) ? lastStates.get(input) : undefined;
      const result = await run(context, input, 'SetScript');
      if (!result) throw new UnstartedError([errorAt('Missing property', `${TYPE} needs a SetScript to set.`)]);
      const state = await getForReport(context, input, true).catch((error: unknown) => {
        throw new ChangeError(error, 'set', 'ran');
      });
      const names = isSame(state.get('Result'), before?.get('Result')) ? ['SetScript'] : ['Result'];
      return { state: result.restarts ? withRestart(state) : state, names, effect: EFFECT };
    },
    check(context, input, { operation, unknown, willRun }) {
      const { diagnostics, wantsGone, runAsKey } = read(context, input, { unknown, warns: operation === 'set' });
      const removal = errorAt('Cannot apply _exist: false', `${TYPE} cannot remove anything.`, { path: ['_exist'] });
      return [...diagnostics, ...(wantsGone ? [removal] : []), ...(willRun ? checkMaySwitch(context, runAsKey) : [])];
    },
    takesMetadata: false,
  };
}
