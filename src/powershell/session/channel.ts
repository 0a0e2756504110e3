import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import { pathsOf, readVariable, type Machine } from '../../base/context/machine';
import { splitLines } from '../../base/text/lines';
import { listenOnPipe } from '../../base/windows/pipe';
import type { Message, PwshFacts } from './protocol';

// The shortest limit on a socket's path is macOS's 104 bytes, and our own names take 30 of them.
const LONGEST_TEMPORARY_FOLDER = 70;

export interface Address {
  /** What Node listens on. */
  readonly path: string;
  /** What .NET's pipe client takes: a pipe's bare name, or a socket's full path. */
  readonly name: string;
  /** The private folder of a socket. */
  readonly folder?: string;
}

export function chooseAddress(machine: Machine, id: string): Address {
  const name = `dsc-${id}`;
  if (machine.platform === 'win32') return { path: `\\\\.\\pipe\\${name}`, name };
  const paths = pathsOf(machine);
  const wanted = readVariable(machine, 'TMPDIR') ?? '';
  const fits = paths.isAbsolute(wanted) && Buffer.byteLength(wanted) <= LONGEST_TEMPORARY_FOLDER;
  const folder = paths.join(fits && fs.existsSync(wanted) ? wanted : '/tmp', name);
  return { path: paths.join(folder, 's'), name: paths.join(folder, 's'), folder };
}

export interface Connection {
  readonly socket: net.Socket;
  readonly facts: PwshFacts;
}

export interface Listener {
  readonly name: string;
  /** What pwsh must say to be let in, unless the system vouches for it. */
  readonly token: string;
  readonly connected: Promise<Connection>;
  /** Stops listening. A connection that was made stays. */
  close(): void;
}

function parseMessage(line = ''): Message | undefined {
  try {
    return JSON.parse(line) as Message;
  } catch {
    return undefined;
  }
}

/** Starts to listen, and gives the way to stop. */
type Listen = (
  address: Address,
  onSocket: (socket: net.Socket) => void,
  onError: (error: unknown) => void,
) => () => void;

/** The socket, or the pipe, of our own user. A `guest` on Unix is given the socket, but not its folder. */
const listenPrivately =
  (guest?: string): Listen =>
  ({ path, folder }, onSocket, onError) => {
    if (folder) fs.mkdirSync(folder, { mode: 0o700 });
    const server = net.createServer(onSocket).on('error', onError).listen(path);
    if (folder && guest !== undefined && server.listening) {
      fs.chmodSync(path, 0o600);
      fs.chownSync(path, Number(guest), -1);
      fs.chmodSync(folder, 0o711);
    }
    return () => {
      server.close();
      if (folder) fs.rmSync(folder, { recursive: true, force: true });
    };
  };

const listenForWindowsGuest =
  (guest: string): Listen =>
  ({ path }, onConnection, onError) =>
    listenOnPipe(path, {
      ...{ guest, onConnection, onError, onRefusal: onError },
      checkClient: ({ user }) => (user === guest ? undefined : `it runs as ${user}, not as ${guest}`),
    });

/**
 * Waits for one pwsh on a private socket or pipe. `onMessage` gets each message that follows its greeting. `guest` is
 * the uid or the SID of the user that it runs as, if that is another.
 */
export function listenForPwsh(machine: Machine, onMessage: (message: Message) => void, guest?: string): Listener {
  const address = chooseAddress(machine, randomBytes(10).toString('hex'));
  const token = randomBytes(16).toString('hex');
  // A logon gives its process no variable of ours, and so no token.
  const isVouchedFor = guest !== undefined && machine.platform === 'win32';
  const listen = isVouchedFor ? listenForWindowsGuest(guest) : listenPrivately(guest);
  let settle: { resolve(connection: Connection): void; reject(error: unknown): void };
  const connected = new Promise<Connection>((resolve, reject) => (settle = { resolve, reject }));
  function greet(socket: net.Socket): void {
    let isGreeted = false;
    const onLine = (line?: string): void => {
      const message = parseMessage(line);
      if (message && isGreeted) onMessage(message);
      else if (message?.kind !== 'greeting' || !(isVouchedFor || message.token === token)) socket.destroy();
      else {
        isGreeted = true;
        const { pid, version, psHome, modulePath } = message;
        settle.resolve({ socket, facts: { pid, version, psHome, modulePath } });
      }
    };
    // An error is followed by 'close', which is where a lost channel is dealt with.
    socket.on('error', () => undefined);
    socket.setEncoding('utf8').on('data', splitLines(onLine));
  }
  return { name: address.name, token, connected, close: listen(address, greet, (error) => settle.reject(error)) };
}
