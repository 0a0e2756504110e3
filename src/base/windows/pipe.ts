// Named pipes whose ends know each other. Node's own keep their handles to themselves, so nobody could be asked who
// is at the other end.
import net from 'node:net';
import { messageOf } from '../diagnostics';
import { findOwnerFault, readSddl, withSecurity } from './access';
import { check, CloseHandle, CreateFile, declare, lastError, receive, WindowsError } from './api';
import type { Call, Handle } from './api';
import { ownIdentity, readIdentity, type Identity } from './identity';

const CreatePipe = declare(
  'kernel32',
  'intptr_t CreateNamedPipeW(str16, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)',
);
const AwaitClient = declare('kernel32', 'int ConnectNamedPipe(intptr_t, void *)');
const AwaitResult = declare('kernel32', 'int GetOverlappedResult(intptr_t, void *, _Out_ uint32_t *, int)');
const Cancel = declare('kernel32', 'int CancelIoEx(intptr_t, void *)');
const WaitForInstance = declare('kernel32', 'int WaitNamedPipeW(str16, uint32_t)');
const GetClientPid = declare('kernel32', 'int GetNamedPipeClientProcessId(intptr_t, _Out_ uint32_t *)');
const GetServerPid = declare('kernel32', 'int GetNamedPipeServerProcessId(intptr_t, _Out_ uint32_t *)');
const ToDescriptor = declare(null, 'int uv_open_osfhandle(intptr_t)');

const [DUPLEX, FIRST_INSTANCE, OVERLAPPED] = [0x3, 0x80000, 0x40000000];
const [LOCAL_ONLY, ANY_NUMBER, BUFFER_BYTES] = [0x8, 255, 65536];
const [READ_AND_WRITE, OPEN_EXISTING] = [0xc0000000, 3];
/** A server may learn who we are, but not act as us. */
const IDENTIFY_ONLY = 0x100000 | 0x10000;
const [NOT_FOUND, BUSY, CONNECTED, PENDING] = [2, 231, 535, 997];
const BUSY_WAIT_MS = 2000;

/** The process at the other end. */
export type Peer = Identity & { readonly pid: number };

/** Why a peer is turned away, if it is. */
export type PeerCheck = (peer: Peer) => string | undefined;

function readPeer(pipe: Handle, getPid: Call): Peer {
  const pid = receive((place) => check(getPid(pipe, place), 'Cannot tell who is at the other end of the pipe'));
  return { ...readIdentity(pid), pid };
}

/** Makes a socket of a pipe whose other end passes, and closes any other. */
function admit(pipe: Handle, findFault: () => string | undefined): net.Socket | string {
  let fault: string | undefined;
  try {
    fault = findFault();
  } catch (error) {
    fault = messageOf(error);
  }
  if (fault === undefined) return new net.Socket({ fd: ToDescriptor(pipe), readable: true, writable: true });
  CloseHandle(pipe);
  return fault;
}

/** A connection to a server that has passed, or the reason why it has not. It gives nothing where there is no pipe. */
export function connectToPipe(path: string, checkServer: PeerCheck): net.Socket | string | undefined {
  for (;;) {
    const pipe = CreateFile(path, READ_AND_WRITE, 0, null, OPEN_EXISTING, OVERLAPPED | IDENTIFY_ONLY, 0);
    if (pipe !== -1) {
      // The id is that of the process which made the pipe, and may since have gone to another. The owner stays.
      return admit(
        pipe,
        () => checkServer(readPeer(pipe, GetServerPid)) ?? findOwnerFault(readSddl(pipe), ownIdentity().user),
      );
    }
    const code = lastError();
    if (code === NOT_FOUND) return undefined;
    if (code !== BUSY || !WaitForInstance(path, BUSY_WAIT_MS)) return new WindowsError('Cannot open it', code).message;
  }
}

export interface PipeOptions {
  /** The SID of a user who may open it, beside our own. */
  readonly guest?: string;
  readonly checkClient: PeerCheck;
  readonly onConnection: (socket: net.Socket) => void;
  readonly onRefusal?: (reason: string) => void;
  /** No more clients can be taken. */
  readonly onError: (error: unknown) => void;
}

function createInstance(path: string, guest: string | undefined, flags: number): Handle {
  const summary = `Cannot listen on ${path}`;
  const { user } = ownIdentity();
  const sddl = `O:${user}D:P(A;;GA;;;${user})${guest ? `(A;;GRGW;;;${guest})` : ''}`;
  const mode = DUPLEX | OVERLAPPED | flags;
  return withSecurity(sddl, summary, (security) =>
    check(CreatePipe(path, mode, LOCAL_ONLY, ANY_NUMBER, BUFFER_BYTES, BUFFER_BYTES, 0, security), summary),
  );
}

async function awaitClient(pipe: Handle): Promise<boolean> {
  // Windows writes to it until the wait is over. A buffer of this size does not move.
  const overlapped = Buffer.alloc(128);
  const code = AwaitClient(pipe, overlapped) ? CONNECTED : lastError();
  return code === CONNECTED || (code === PENDING && (await AwaitResult.inBackground(pipe, overlapped, [0], 1)) !== 0);
}

/** Serves a pipe that nobody else has, or fails. What it gives stops listening. */
export function listenOnPipe(path: string, options: PipeOptions): () => void {
  let waiting: Handle | undefined = createInstance(path, options.guest, FIRST_INSTANCE);
  async function serve(): Promise<void> {
    while (waiting !== undefined) {
      const pipe: Handle = waiting;
      const isConnected = await awaitClient(pipe);
      const isOpen = (waiting as Handle | undefined) !== undefined;
      // The next instance comes first, so that the name is never free.
      if (isOpen) waiting = createInstance(path, options.guest, 0);
      if (!isOpen || !isConnected) {
        CloseHandle(pipe);
        continue;
      }
      const admitted = admit(pipe, () => options.checkClient(readPeer(pipe, GetClientPid)));
      if (typeof admitted === 'string') options.onRefusal?.(admitted);
      else options.onConnection(admitted);
    }
  }
  serve().catch(options.onError);
  return () => {
    if (waiting !== undefined) Cancel(waiting, null);
    waiting = undefined;
  };
}
