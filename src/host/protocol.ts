import type net from 'node:net';
import type { Environment } from '../base/context/machine';
import type { ProgramRequest, ProgramResult } from '../base/process/programs';
import { splitLines } from '../base/text/lines';
import type { SessionStatus } from './pool';

export type ProgramName = 'dsc' | 'dsc-bridge';

export interface StreamFacts {
  readonly isTerminal: boolean;
  readonly columns?: number;
}

export interface Command {
  readonly program: ProgramName;
  readonly args: readonly string[];
  readonly env: Environment;
  readonly cwd: string;
  readonly umask: number;
  readonly pid?: number;
  readonly build: string;
  readonly traits: string;
  readonly stdout: StreamFacts;
  readonly stderr: StreamFacts;
  readonly stdinIsTerminal?: boolean;
}

export interface HostStatus {
  readonly pid: number;
  readonly socket: string;
  readonly build: string;
  readonly startedAt: string;
  readonly commandsServed: number;
  readonly sessions: readonly SessionStatus[];
}

/** `status` and `stop` keep their form in every release, so that a new build can replace an old host. */
export type CallerMessage =
  | { readonly kind: 'command'; readonly command: Command }
  | { readonly kind: 'status' | 'stop' | 'interrupt' }
  | { readonly kind: 'stdin'; readonly base64: string }
  | { readonly kind: 'program-said'; readonly id: number; readonly line: string; readonly pid: number }
  | { readonly kind: 'program-ended'; readonly id: number; readonly result: ProgramResult };

export type HostMessage =
  | { readonly kind: 'stdout' | 'stderr'; readonly text: string }
  | { readonly kind: 'declined' | 'read-stdin' }
  /** From here on the command must not be run again. */
  | { readonly kind: 'changing'; readonly what: string }
  | { readonly kind: 'run-program'; readonly id: number; readonly request: ProgramRequest }
  | { readonly kind: 'exit'; readonly code: number }
  | { readonly kind: 'status'; readonly status: HostStatus };

/** One end of a connection: a line of JSON for each message. */
export class Peer<Sent, Received> {
  /** Settles when the connection is gone, for whatever reason. */
  readonly closed: Promise<void>;

  constructor(
    readonly socket: net.Socket,
    onMessage: (message: Received) => void,
  ) {
    this.closed = new Promise((resolve) => socket.on('error', () => undefined).on('close', () => resolve()));
    const onLine = (line = ''): void => {
      let message: Received;
      try {
        message = JSON.parse(line) as Received;
      } catch {
        return void socket.destroy();
      }
      onMessage(message);
    };
    socket.setEncoding('utf8').on('data', splitLines(onLine));
  }

  send(message: Sent): void {
    if (!this.socket.destroyed) this.socket.write(`${JSON.stringify(message)}\n`);
  }
}
