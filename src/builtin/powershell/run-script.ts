import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import type { Json } from '../../base/json';
import { nameFailure, readOutput } from '../../powershell/adapter/invoker';
import type { ScriptCall } from '../../powershell/session/protocol';
import { startTimeLimit, type CallOptions } from '../../powershell/session/pwsh-process';
import type { Session } from '../../powershell/session/session';

export interface ScriptResult {
  readonly output: Json[];
  readonly restarts: boolean;
}

function explainParameters(names: readonly string[], hasInput: boolean): string {
  const listed = names.join("', '");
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
  call: ScriptCall,
  given: Pick<CallOptions<never>, 'levels' | 'runAs'>,
): Promise<ScriptResult> {
  // Nothing but custom keeps a script that gets or tests from changing things too.
  const options = { ...given, changes: what, timeLimit: startTimeLimit(context.settings.timeoutSeconds) };
  const answer = await session.call(context, { kind: 'runScript', ...call }, options).catch((error: unknown) => {
    throw nameFailure(what, error);
  });
  if ('unfitParameters' in answer) {
    throw failure(`${what} failed`, explainParameters(answer.unfitParameters, call.input !== undefined));
  }
  if (answer.silencedErrors > 0) context.tracer.debug(`${what} met errors that did not stop it`);
  return { output: readOutput(context, answer), restarts: answer.restart };
}
