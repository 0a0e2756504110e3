// A pwsh of another user. It is told nothing of its caller but what is listed here, and runs no code of a module until
// the system has said whose it is.
import type { Context } from '../../../base/context';
import { pathsOf, readVariable, splitPathList, withVariables } from '../../../base/context/machine';
import { errorAt, messageOf } from '../../../base/diagnostics';
import { UnstartedError } from '../../../resources/operations/changes';
import { requirePwsh } from '../../locate/pwsh';
import { launchDetached } from '../launcher';
import type { PwshProcess } from '../pwsh-process';
import { startPwsh, type StartOptions } from '../start';
import type { Account, Credential, Guest } from './account';
import { openUnixAccount } from './unix';
import { openWindowsAccount } from './windows';

const PASSED_ON = ['DSC_TRACE_LEVEL', 'DSC_CONFIG_ROOT', 'POWERSHELL_TELEMETRY_OPTOUT'];

async function admit(context: Context, pwsh: PwshProcess, name: string, account: Account): Promise<Guest> {
  const { variables, mayEnter } = await pwsh.describeUser(context);
  const cwd = mayEnter ? context.cwd : pathsOf(context).parse(pwsh.facts.psHome).root;
  if (!mayEnter) context.tracer.info(`${name} cannot enter ${context.cwd}, so that user's pwsh runs in ${cwd}`);
  const narrow = (caller: Context): Context => {
    const lists = [caller.lock?.root, pwsh.facts.modulePath, readVariable(caller, 'PSModulePath')];
    const replacedModulePath = caller.replacedModulePath ?? lists.flatMap((list) => splitPathList(caller, list));
    const passed = Object.fromEntries(PASSED_ON.map((each) => [each, readVariable(caller, each)]));
    return withVariables({ ...caller, env: account.variables ?? variables, cwd, replacedModulePath }, passed);
  };
  return { name, narrow };
}

export async function startPwshIn(
  context: Context,
  signal: AbortSignal,
  name: string,
  account: Account,
  isExtra = false,
): Promise<PwshProcess> {
  const pwshPath = requirePwsh(context);
  // A working directory that is inherited would be a way into a folder that the user may not enter.
  const cwd = pathsOf(context).parse(pwshPath).root;
  const settings = { ...context.settings, pwshPath };
  const starter = { ...context, cwd, settings, env: account.variables ?? context.env };
  const pwsh = await startPwsh(starter, signal, { launcher: account.launcher, account, isExtra });
  try {
    pwsh.guest = await admit(context, pwsh, name, account);
    return pwsh;
  } catch (error) {
    pwsh.close();
    throw error;
  }
}

export async function startPwshAs(
  context: Context,
  signal: AbortSignal,
  credential: Credential,
  { launcher = launchDetached, console, isExtra }: StartOptions,
): Promise<PwshProcess> {
  const { userName } = credential;
  try {
    if (console) throw new Error("the debugger's terminal is not given to another user. Debug as that user.");
    const account =
      context.platform === 'win32' ? openWindowsAccount(credential) : openUnixAccount(context, userName, launcher);
    context.tracer.debug(`Starting a pwsh as ${userName} (${account.id})`);
    return await startPwshIn(context, signal, userName, account, isExtra);
  } catch (error) {
    if (signal.aborted) throw error;
    throw new UnstartedError([errorAt(`Cannot run as '${userName}' (PsDscRunAsCredential)`, messageOf(error))]);
  }
}
