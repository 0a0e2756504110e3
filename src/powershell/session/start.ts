import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Context } from '../../base/context';
import { readVariable, type Machine } from '../../base/context/machine';
import { failure, interrupted, messageOf } from '../../base/diagnostics';
import { PACKAGE_ROOT, startingDirectory } from '../../base/system/paths';
import { LONG_LINE, splitLines } from '../../base/text/lines';
import { requirePwsh, skipLauncher } from '../locate/pwsh';
import { startingVariables } from './caller';
import { listenForPwsh, type Connection } from './channel';
import { launchDetached, type Launched, type Launcher } from './launcher';
import { PwshProcess } from './pwsh-process';
import { explainRefusal } from './refusals';
import type { Account } from './run-as/account';

const MAIN_SCRIPT = path.join(PACKAGE_ROOT, 'adapter-scripts', 'session', 'main.ps1');
const FOR_ALL_USERS = `That user must be able to run it, and to read ${PACKAGE_ROOT}: install both where all users can.`;
const START_LIMIT_SECONDS = 120;
const LONGEST_NOISE_LINE = 16_384;
const REMEMBERED_LINES = 8;

export interface StartOptions {
  readonly launcher?: Launcher;
  /** Run user code in the console's own runspace, where it can prompt and the debugger works. */
  readonly console?: boolean;
  /** Another user to run it as. */
  readonly account?: Account;
  /** Another pwsh of ours runs beside it. */
  readonly isExtra?: boolean;
}

export function pwshArguments({ platform }: Pick<Machine, 'platform'>, channel: string, console = false): string[] {
  return [
    '-NoLogo',
    '-NoProfile',
    ...(console ? [] : ['-NonInteractive']),
    ...(platform === 'win32' ? ['-ExecutionPolicy', 'Bypass'] : []),
    '-File',
    MAIN_SCRIPT,
    channel,
    ...(console ? ['-Console'] : []),
  ];
}

async function chooseLauncher(context: Context): Promise<Launcher> {
  const wantsTerminal = /^(1|true)$/i.test(readVariable(context, 'DSC_PWSH_TERMINAL') ?? '');
  return wantsTerminal ? (await import('./terminal')).launchInTerminal : launchDetached;
}

/** Starts pwsh and waits for its greeting. `signal` gives the start up. */
export async function startPwsh(context: Context, signal: AbortSignal, options: StartOptions): Promise<PwshProcess> {
  const found = requirePwsh(context);
  // The one that a user names is run as given.
  const [program, ...lead] = context.settings.pwshPath ? [found] : skipLauncher(context, found);
  const machine: Machine = { platform: context.platform, env: context.env, cwd: context.cwd };
  const launch = options.launcher ?? (await chooseLauncher(context));
  let pwsh: PwshProcess | undefined;
  const early: string[] = [];
  const hear = (line = LONG_LINE): void => {
    if (pwsh) pwsh.hear(line);
    else if (early.length < REMEMBERED_LINES) early.push(stripVTControlCharacters(line).trim());
  };
  const noise = { stdout: splitLines(hear, LONGEST_NOISE_LINE), stderr: splitLines(hear, LONGEST_NOISE_LINE) };

  context.tracer.debug(`Starting ${found}`);
  const directory = startingDirectory(context);
  if (directory !== context.cwd) context.tracer.info(`${context.cwd} cannot be entered, so pwsh runs in ${directory}`);
  const listener = listenForPwsh(machine, (message) => pwsh?.receive(message), options.account?.id);
  let launched: Launched | undefined;
  let timer: NodeJS.Timeout | undefined;
  let onAbort = (): void => undefined;
  try {
    const started = await launch(context, {
      program,
      args: [...lead, ...pwshArguments(context, listener.name, options.console)],
      env: startingVariables(context, listener.token, options.isExtra),
      onOutput: (text, stream) => noise[stream](text),
    });
    launched = started;
    const connection = await new Promise<Connection>((resolve, reject) => {
      const refuse = (what: string): void => {
        const said = early.length > 0 ? `It printed:\n${early.join('\n')}` : '';
        const cause = explainRefusal(said, MAIN_SCRIPT) ?? (options.account && FOR_ALL_USERS);
        const detail = [cause, said].filter(Boolean).join(' ') || 'It must be PowerShell 7.4 or later.';
        reject(failure('pwsh did not start', `${found} ${what}. ${detail}`.trim()));
      };
      void started.ended.then((how) => {
        noise.stdout.end();
        noise.stderr.end();
        refuse(`ended with ${how}`);
      });
      listener.connected.then(resolve, (error: unknown) => refuse(`could not connect: ${messageOf(error)}`));
      timer = setTimeout(() => refuse(`did not answer within ${START_LIMIT_SECONDS} s`), START_LIMIT_SECONDS * 1000);
      onAbort = () => reject(interrupted());
      if (signal.aborted) onAbort();
      signal.addEventListener('abort', onAbort);
    });
    const impostor = options.account?.findImpostor(connection.facts.pid);
    if (impostor !== undefined) {
      connection.socket.destroy();
      throw failure('pwsh runs as the wrong user', `${impostor}, so it was given nothing to run.`);
    }
    pwsh = new PwshProcess(machine, started, connection);
    return pwsh;
  } catch (error) {
    launched?.tree.kill();
    launched?.release();
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', onAbort);
    listener.close();
  }
}
