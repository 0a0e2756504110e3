// Both ends of the way to a host: a socket in a private folder, or on Windows a named pipe. A host sees all its
// callers' secrets and runs what they ask, so neither end talks to anyone but its own user.
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import type { Machine } from '../base/context/machine';
import { failure, messageOf, type DscError } from '../base/diagnostics';
import { dscDirectory } from '../base/system/paths';
import { canAskWindows } from '../base/windows/api';
import { ownIdentity, type Identity } from '../base/windows/identity';
import { connectToPipe, listenOnPipe, type Peer } from '../base/windows/pipe';
import { findIntruder, hostSocketOf } from './address';

// macOS's limit, which is the shortest.
const LONGEST_SOCKET_PATH = 103;

/** Why the process at the other end of a pipe is not to be talked to, if it is not. */
export function findStranger(peer: Peer, own: Identity = ownIdentity()): string | undefined {
  if (peer.user !== own.user) return `process ${peer.pid}, at the other end of its pipe, is another user's`;
  if (peer.integrity === own.integrity) return undefined;
  return `process ${peer.pid}, at the other end of its pipe, runs at another elevation`;
}

export const refuseHost = (reason: string): DscError => failure('The host cannot be used', `${reason}.`);

/** A connection on which nothing has been sent, or the reason why there may be none. It gives nothing if no host is there. */
export function reachHost(machine: Machine): net.Socket | string | undefined {
  if (machine.platform !== 'win32') {
    const socket = hostSocketOf(machine);
    return fs.existsSync(socket) ? (findIntruder(socket) ?? net.connect(socket)) : undefined;
  }
  // Without koffi no host can have been started.
  if (!canAskWindows()) return undefined;
  try {
    return connectToPipe(hostSocketOf(machine), findStranger);
  } catch (error) {
    return `its pipe cannot be checked: ${messageOf(error).replace(/\.$/, '')}`;
  }
}

function makeFolderFor(socket: string): void {
  fs.mkdirSync(path.dirname(socket), { recursive: true, mode: 0o700 });
  const intruder = findIntruder(socket);
  if (intruder) throw refuseHost(intruder);
}

/** The file to lock while a host starts. Its folder is made. */
export function prepareStartLock(machine: Machine): string {
  const socket = hostSocketOf(machine);
  const folder = machine.platform === 'win32' ? dscDirectory(machine) : path.dirname(socket);
  if (machine.platform === 'win32') fs.mkdirSync(folder, { recursive: true });
  else makeFolderFor(socket);
  return path.join(folder, `${path.basename(socket)}.lock`);
}

/** It takes the place of a host that has died. What it gives stops listening. */
export async function listenAsHost(
  machine: Machine,
  onConnection: (socket: net.Socket) => void,
  onError: (error: unknown) => void,
): Promise<() => void> {
  const socket = hostSocketOf(machine);
  if (machine.platform === 'win32') return listenOnPipe(socket, { checkClient: findStranger, onConnection, onError });
  if (Buffer.byteLength(socket) > LONGEST_SOCKET_PATH) {
    throw failure('The path of the socket is too long', `set XDG_RUNTIME_DIR to a shorter one than ${socket}.`);
  }
  makeFolderFor(socket);
  fs.rmSync(socket, { force: true });
  const server = net.createServer(onConnection);
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(socket, resolve));
  return () => void server.close();
}
