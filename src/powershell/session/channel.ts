import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import { pathsOf, readVariable, type Machine } from '../../base/context/machine';
import { splitLines } from '../../base/text/lines';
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
  /** What pwsh must say to be let in, since any user can open a named pipe on Windows. */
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

/** Waits for one pwsh on a private socket or pipe. `onMessage` gets each message that follows its greeting. */
export function listenForPwsh(machine: Machine, onMessage: (message: Message) => void): Listener {
  const { path, name, folder } = chooseAddress(machine, randomBytes(10).toString('hex'));
  const token = randomBytes(16).toString('hex');
  if (folder) fs.mkdirSync(folder, { mode: 0o700 });
  const server = net.createServer();
  const connected = new Promise<Connection>((resolve, reject) => {
    server.on('error', reject).on('connection', (socket) => {
      let isGreeted = false;
      const onLine = (line?: string): void => {
        const message = parseMessage(line);
        if (message && isGreeted) onMessage(message);
        else if (message?.kind !== 'greeting' || message.token !== token) socket.destroy();
        else {
          isGreeted = true;
          const { pid, version, psHome, modulePath } = message;
          resolve({ socket, facts: { pid, version, psHome, modulePath } });
        }
      };
      // An error is followed by 'close', which is where a lost channel is dealt with.
      socket.on('error', () => undefined);
      socket.setEncoding('utf8').on('data', splitLines(onLine));
    });
  });
  server.listen(path);
  return {
    name,
    token,
    connected,
    close() {
      server.close();
      if (folder) fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
