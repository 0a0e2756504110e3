import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { isObject, type Json, type JsonLike } from '../../base/json';
import { nameFailure, readReply, startTimeLimit } from '../../powershell/adapter/invoker';
import type { Call, Session } from '../../powershell/session/session-types';

/** What run-script.ps1 takes. */
export type ScriptRequest = {
  readonly script: string;
  readonly variables?: JsonLike;
  readonly input?: JsonLike;
  /** The script must have one parameter if there is an input, and none otherwise. */
  readonly checkParameters?: boolean;
};

export interface ScriptResult {
  readonly output: Json[];
  readonly restarts: boolean;
}

function explainParameters(names: readonly Json[], hasInput: boolean): string {
  const listed = names.filter((name) => typeof name === 'string').join("', '");
  if (!hasInput) return `the script has the parameter '${listed}', but the instance has no input.`;
  return names.length === 0
    ? 'the instance has an input, but the script has no parameter to take it. Start it with param($value).'
    : `the script has the parameters '${listed}', but must have just one, for the input.`;
}

/** `what` names the script in a failure. */
export async function runScript(
  context: Context,
  session: Session,
  what: string,
  payload: ScriptRequest,
  levels?: Call['levels'],
): Promise<ScriptResult> {
  // Nothing but custom keeps a script that gets or tests from changing things too.
  const call = { script: 'run-script', payload, levels, changes: what, timeLimit: startTimeLimit(context) };
  const reply = await session
    .call(context, call)
    .then((text) => readReply(context, text))
    .catch((error: unknown) => {
      throw nameFailure(what, error);
    });
  const read = (key: string): Json | undefined => (isObject(reply) ? reply.get(key) : undefined);
  const [parameters, output] = [read('parameters'), read('output')];
  if (Array.isArray(parameters))
    throw failure(`${what} failed`, explainParameters(parameters, payload.input !== undefined));
  if (read('silenced')) context.tracer.debug(`${what} met errors that did not stop it`);
  return { output: Array.isArray(output) ? output : [], restarts: read('restart') === true };
}
