import fs from 'node:fs';
import type { Context } from '../../../base/context';
import { codeOf, failure, messageOf } from '../../../base/diagnostics';
import { openTree } from '../../../base/process/tree';
import type { Launch, Launched } from '../launcher';
import { startingDirectory } from '../../../base/system/paths';

// How long a pwsh that was let go may take to end by itself. Until it has, node-pty keeps our process alive.
const EXIT_GRACE_MS = 3000;

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** A process on a terminal of its own. */
export interface Pty extends Launched {
  type(keys: Buffer): void;
  resize(size: Size): void;
  /** Whether a program is blocked reading the terminal. Only Linux can tell. */
  isAwaitingInput(): boolean;
}

export async function loadNodePty(): Promise<typeof import('node-pty')> {
  try {
    return await import('node-pty');
  } catch (error) {
    throw failure(
      'A terminal for pwsh needs the package node-pty',
      'it is optional, and on Linux npm must compile it, with make, g++ and python3. Install those, and then dsc-bridge ' +
        'again with --allow-scripts=node-pty, which npm 12 needs, and without --omit=optional or --ignore-scripts. ' +
        `(${messageOf(error).split('\n', 1).join()})`,
    );
  }
}

/**
 * Linux lets one reader at a time wait on a terminal, and refuses a second that may not block. A read of no bytes
 * thus tells whether there is a first, takes nothing from it, and also sees one of another user, such as sudo.
 */
function hasBlockedReader(device: string): boolean {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(device, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY);
    // readSync would answer an empty read itself.
    fs.readvSync(descriptor, [Buffer.alloc(0)]);
    return false;
  } catch (error) {
    return codeOf(error) === 'EAGAIN';
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export async function openPty(context: Context, launch: Launch, { columns, rows }: Size): Promise<Pty> {
  const { spawn } = await loadNodePty();
  const env = Object.fromEntries(Object.entries(launch.env).filter(([, value]) => value !== undefined));
  const tree = openTree(context);
  const pty = spawn(launch.program, [...launch.args], { cwd: startingDirectory(context), env, cols: columns, rows });
  tree.add(pty.pid);
  pty.onData((text) => launch.onOutput(text, 'stdout'));
  let isOpen = true;
  const ended = new Promise<string>((resolve) => {
    pty.onExit(({ exitCode, signal }) => {
      isOpen = false;
      resolve(signal ? `signal ${signal}` : `exit code ${exitCode}`);
    });
  });
  const device: unknown = Reflect.get(pty, 'ptsName');
  return {
    tree,
    ended,
    type: (keys) => pty.write(keys),
    resize(size) {
      try {
        pty.resize(size.columns, size.rows);
      } catch {
        // The terminal has just closed.
      }
    },
    isAwaitingInput: () => context.platform === 'linux' && typeof device === 'string' && hasBlockedReader(device),
    release() {
      setTimeout(() => isOpen && tree.kill(), EXIT_GRACE_MS).unref();
      void ended.then(() => tree.release());
    },
  };
}
