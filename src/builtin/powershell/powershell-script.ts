import type { Context } from '../../base/context';
import { errorAt, failure } from '../../base/diagnostics';
import { isObject, readMember, toObject, type Json, type JsonObject } from '../../base/json';
import { didYouMean } from '../../base/text/match';
import { withRestart } from '../../powershell/adapter/invoker';
import { RUN_AS } from '../../powershell/adapter/run-as';
import { jsonToWire } from '../../powershell/adapter/values/to-wire';
import type { Session } from '../../powershell/session/session';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';
import { runScript, type ScriptResult } from './run-script';
import { unwrapSecure } from '../../base/secrets';
import { excuseGet } from '../../resources/operations/changes';
import type { Effect } from '../../resources/results';

const TYPE = 'Microsoft.DSC.Transitional/PowerShellScript';
const SCRIPTS = ['getScript', 'setScript', 'testScript'] as const;
type ScriptName = (typeof SCRIPTS)[number];

const RUN_AS_HINT = ' To run a script as another user, use PSDesiredStateConfiguration/Script.';

const LEVELS = { verbose: 'info', debug: 'debug', information: 'trace' } as const;

const readProperty = (input: Input, name: string): Json | undefined =>
  (isObject(input) ? readMember(input, name.toLowerCase()) : undefined) ?? undefined;

const readScript = (input: Input, name: ScriptName): Json => unwrapSecure(readProperty(input, name) ?? null);

const describeEffect = (input: Input): Effect | undefined =>
  readScript(input, 'setScript') === null ? undefined : { kind: 'runs', message: 'setScript runs on every set.' };

function toState(result: ScriptResult | undefined): JsonObject {
  const output = result?.output ?? [];
  const state = toObject({ output: output.length > 1 ? output : output[0] });
  return result?.restarts ? withRestart(state) : state;
}

const check: InProcessMethods['check'] = (context, input, { unknown = new Set() }) => {
  const keys = [...(isObject(input) ? input.keys() : []), ...unknown];
  const isScript = (key: string): boolean => SCRIPTS.some((name) => name.toLowerCase() === key.toLowerCase());
  const faults = SCRIPTS.filter((name) => typeof (readScript(input, name) ?? '') !== 'string').map((name) =>
    errorAt('Invalid value', `'${name}' of ${TYPE} must be a string.`, { path: [name] }),
  );
  // A misspelt script would be passed over, and its absence taken for success. With a credential passed over, it
  // would run as the caller.
  for (const key of keys.filter((each) => !isScript(each) && !/^(input|output|_.*)$/i.test(each))) {
    const hint = key.toLowerCase() === RUN_AS.toLowerCase() ? RUN_AS_HINT : didYouMean(key, [...SCRIPTS, 'input']);
    if (hint) faults.push(errorAt('Unknown property', `${TYPE} has no '${key}'.${hint}`, { path: [key], atKey: true }));
    else context.tracer.debug(`${TYPE} has no property '${key}', and ignores it`);
  }
  if (keys.some(isScript) || faults.length > 0) return faults;
  return [errorAt('Missing property', `${TYPE} needs at least one of ${SCRIPTS.join(', ')}.`, { path: [] })];
};

export function definePowerShellScript(session: Session): InProcessMethods {
  async function run(context: Context, input: Input, name: ScriptName): Promise<ScriptResult | undefined> {
    const [script, given] = [readScript(input, name), readProperty(input, 'input')];
    if (typeof script !== 'string') return undefined;
    const request = { script, input: given === undefined ? given : jsonToWire(given), checkParameters: true };
    return runScript(context, session, `${name} of ${TYPE}`, request, { levels: LEVELS });
  }

  const get = async (context: Context, input: Input): Promise<Json> => toState(await run(context, input, 'getScript'));

  return {
    get,
    set: async (context, input) => ({
      state: toState(await run(context, input, 'setScript')),
      effect: describeEffect(input),
    }),
    async whatIf(context, input) {
      const state = await get(context, input).catch((error: unknown) => excuseGet(context, error));
      const effect = describeEffect(input);
      return { state: state ?? new Map(), names: effect ? ['setScript'] : [], effect };
    },
    async test(context, input) {
      const output = (await run(context, input, 'testScript'))?.output ?? [true];
      const [verdict] = output;
      if (typeof verdict !== 'boolean' || output.length > 1) {
        const gave = output.length === 1 ? 'a value of another type' : `${output.length} values`;
        throw failure(`testScript of ${TYPE} failed`, `it must output a single boolean, but gave ${gave}.`);
      }
      return { state: toObject({ _inDesiredState: verdict }), names: verdict ? [] : ['testScript'] };
    },
    check,
    takesMetadata: false,
  };
}
