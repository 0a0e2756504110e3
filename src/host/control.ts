import type { Machine } from '../base/context/machine';
import { failure } from '../base/diagnostics';
import { startingDirectory } from '../base/system/paths';
import { hostSocketOf, readBuild } from './address';
import { reachHost, refuseHost } from './endpoint';
import { launchHost } from './launch';
import { Peer, type CallerMessage, type HostMessage, type HostStatus } from './protocol';

const ANSWER_MS = 10_000;
/** What `host run` prints when it serves. */
export const READY = 'ready';

async function ask(machine: Machine, kind: 'status' | 'stop'): Promise<HostStatus | undefined> {
  const socket = reachHost(machine);
  if (socket === undefined) return undefined;
  if (typeof socket === 'string') throw refuseHost(socket);
  const heard: { status?: HostStatus; silence?: boolean } = {};
  const host = new Peer<CallerMessage, HostMessage>(socket, (message) => {
    if (message.kind === 'status') heard.status = message.status;
  });
  host.socket.setTimeout(ANSWER_MS, () => {
    heard.silence = true;
    host.socket.destroy();
  });
  host.send({ kind });
  await host.closed;
  if (heard.silence && !heard.status)
    throw failure('The host does not answer', `end the process that listens on ${hostSocketOf(machine)}.`);
  return heard.status;
}

/** The status of this user's host, if one runs. */
export const readHostStatus = (machine: Machine): Promise<HostStatus | undefined> => ask(machine, 'status');

/** Gives the status of the host that was stopped. Commands that it is running go on to their end. */
export const stopHost = (machine: Machine): Promise<HostStatus | undefined> => ask(machine, 'stop');

function spawnHost(machine: Machine, idleMinutes: number): Promise<string> {
  const child = launchHost(machine, ['--idle-minutes', String(idleMinutes)], {
    cwd: startingDirectory(machine),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let said = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (said += text));
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => resolve(said));
    child.stdout?.once('data', () => {
      for (const stream of [child.stdout, child.stderr]) stream?.destroy();
      child.unref();
      resolve(said);
    });
  });
}

/** Starts a host unless one of this build runs, and waits until it has a warm pwsh. */
export async function startHost(
  machine: Machine,
  idleMinutes: number,
): Promise<{ status: HostStatus; isNew: boolean }> {
  const running = await readHostStatus(machine);
  if (running?.build === readBuild()) return { status: running, isNew: false };
  if (running) await stopHost(machine);
  const said = await spawnHost(machine, idleMinutes);
  const status = await readHostStatus(machine);
  if (!status) throw failure('The host did not start', said.replace(/^.*?ERROR\s*/s, '').trim());
  return { status, isNew: true };
}
