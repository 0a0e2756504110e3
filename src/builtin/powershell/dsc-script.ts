import type { Context } from '../../base/context';
import { errorAt, failure } from '../../base/diagnostics';
import { describeKind, isObject, jsonEquals, readMember, toObject, type Json, type JsonObject } from '../../base/json';
import { readInstanceInput, type InstanceInput } from '../../powershell/adapter/instance-input';
import { withRestart } from '../../powershell/adapter/invoker';
import { dataToWire } from '../../powershell/adapter/values/to-wire';
import type { PropertyModel, ResourceModel, TypeModel } from '../../powershell/modules/model';
import type { Session } from '../../powershell/session/session';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';
import { runScript, type ScriptResult } from './run-script';

const TYPE = 'PSDesiredStateConfiguration/Script';

const property = (name: string, type: TypeModel, flags?: Partial<PropertyModel>): PropertyModel => ({
  ...{ name, type, key: false, mandatory: false, readOnly: false },
  ...flags,
});

// The scripts are no keys, so that two instances may differ in their variables alone.
const MODEL: ResourceModel = {
  name: 'Script',
  implementation: 'functions',
  position: { file: '', line: 0, column: 0 },
  properties: [
    property('GetScript', { kind: 'string' }),
    property('TestScript', { kind: 'string' }, { mandatory: true }),
    property('SetScript', { kind: 'string' }, { mandatory: true }),
    property('Variables', { kind: 'hashtable' }),
    property('Result', { kind: 'any' }, { readOnly: true }),
  ],
  enums: {},
  classes: {},
  methods: [],
  operations: {},
};

const read = ({ secrets }: Context, input: Input, more = {}): InstanceInput =>
  readInstanceInput(MODEL, input, { type: TYPE, secrets, ...more });

export function defineDscScript(session: Session): InProcessMethods {
  const lastStates = new WeakMap<JsonObject, JsonObject>();

  async function run(context: Context, input: Input, name: string): Promise<ScriptResult | undefined> {
    const { properties } = read(context, input);
    const [script, variables] = [properties.get(name), properties.get('Variables')];
    if (typeof script !== 'string') return undefined;
    return runScript(context, session, `${name} of ${TYPE}`, { script, variables: dataToWire(variables ?? null) });
  }

  async function get(context: Context, input: Input): Promise<JsonObject> {
    const output = (await run(context, input, 'GetScript'))?.output ?? [];
    const table = output.findLast(isObject);
    const result: Json | undefined = table ? readMember(table, 'result') : output.at(-1);
    const state = toObject({ Result: result ?? null });
    if (isObject(input)) lastStates.set(input, new Map(state));
    return state;
  }

  async function judge(context: Context, input: Input): Promise<boolean> {
    const verdict = (await run(context, input, 'TestScript'))?.output.at(-1);
    if (typeof verdict === 'boolean') return verdict;
    const detail = `there must be one that returns true or false, but it gave ${describeKind(verdict)}.`;
    throw failure(`TestScript of ${TYPE} failed`, detail);
  }

  return {
    get,
    async test(context, input) {
      const verdict = await judge(context, input);
      return {
        state: (await get(context, input)).set('_inDesiredState', verdict),
        names: verdict ? [] : ['TestScript'],
      };
    },
    async whatIf(context, input) {
      return { names: (await judge(context, input)) ? [] : ['SetScript'], state: await get(context, input) };
    },
    async set(context, input) {
      // That the script ran is a change, even where Result shows none.
      const before = isObject(input) ? lastStates.get(input) : undefined;
      const result = await run(context, input, 'SetScript');
      if (!result) throw failure('Missing property', `${TYPE} needs a SetScript to set.`);
      const state = await get(context, input);
      const names = jsonEquals(state, before) ? ['SetScript'] : ['Result'];
      return { state: result.restarts ? withRestart(state) : state, names };
    },
    check(context, input, { operation, unknown }) {
      const { diagnostics, wantsGone } = read(context, input, { unknown, warns: operation === 'set' });
      const removal = errorAt('Cannot apply _exist: false', `${TYPE} cannot remove anything.`, { path: ['_exist'] });
      return wantsGone ? [...diagnostics, removal] : [...diagnostics];
    },
    takesMetadata: false,
  };
}
