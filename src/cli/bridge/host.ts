import type { Context } from '../../base/context';
import type { Io } from '../../base/process/io';
import { readBuild } from '../../host/address';
import { readHostStatus, READY, startHost, stopHost } from '../../host/control';
import type { HostedProgram } from '../../host/serve-command';
import { requirePwsh } from '../../powershell/locate/pwsh';

const NOT_RUNNING = 'No host is running.';

function say(io: Io, ...lines: string[]): undefined {
  io.stdout.write(`${lines.join('\n')}\n`);
  return undefined;
}

export async function start(context: Context, io: Io, idleMinutes: number): Promise<undefined> {
  requirePwsh(context);
  const { status, isNew } = await startHost(io, idleMinutes);
  if (!isNew) {
    say(io, `The host is running already, as process ${status.pid}.`);
    return;
  }
  say(io, `The host is running, as process ${status.pid}. It leaves after ${idleMinutes} idle minutes.`);
}

export async function stop(context: Context, io: Io): Promise<undefined> {
  const status = await stopHost(context);
  say(io, status ? `The host, process ${status.pid}, is stopped.` : NOT_RUNNING);
}

export async function showStatus(context: Context, io: Io, asJson: boolean): Promise<number> {
  const status = await readHostStatus(context);
  if (!status) {
    say(io, asJson ? JSON.stringify({ running: false }) : `${NOT_RUNNING} Start one with: dsc-bridge host start`);
    return 1;
  }
  const { build, ...shown } = status;
  const outdated = build !== readBuild();
  const sessions = shown.sessions.map(({ pid, busy }) => `${pid} (${busy ? 'busy' : 'idle'})`).join(', ') || 'none';
  const text = [
    `The host is running, as process ${shown.pid}, since ${shown.startedAt}.`,
    `Socket:          ${shown.socket}`,
    `Commands served: ${shown.commandsServed}`,
    `pwsh processes:  ${sessions}`,
    ...(outdated ? ['It is of another build, and so is not used. Replace it with: dsc-bridge host start'] : []),
  ];
  say(io, ...(asJson ? [JSON.stringify({ running: true, outdated, ...shown })] : text));
  return 0;
}

export interface RunFlags {
  readonly idleMinutes: number;
  readonly unasked?: boolean;
}

export async function run(
  context: Context,
  io: Io,
  { idleMinutes, unasked }: RunFlags,
  bridge: HostedProgram,
): Promise<undefined> {
  const [{ Host }, { main: dsc }] = await Promise.all([import('../../host/server'), import('../dsc/main')]);
  const host = new Host(context, { dsc, 'dsc-bridge': bridge }, idleMinutes);
  await (unasked ? host.serveUnasked() : host.serve(() => say(io, READY)));
  return undefined;
}
