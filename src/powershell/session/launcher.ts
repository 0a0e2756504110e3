import { spawn } from 'node:child_process';
import type { Context } from '../../base/context';
import type { Environment } from '../../base/context/machine';
import { afterLastOutput } from '../../base/process/timers';
import { openTree, type ProcessTree } from '../../base/process/tree';
import { startingDirectory } from '../../base/system/paths';

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: Environment;
  /** Gets what the process writes to its stdout and stderr, in pieces of any size. */
  readonly onOutput: (text: string, stream: 'stdout' | 'stderr') => void;
}

export interface Launched {
  readonly tree: ProcessTree;
  /** Settles, and never fails, with how the process ended, "exit code 3", once all that it printed has been passed on. */
  readonly ended: Promise<string>;
  /** Called as each call starts. `fail` ends the call and the process. What it gives is called as the call ends. */
  watchCall?(context: Context, fail: (reason: string) => void): () => void;
  /** Lets go of the process, so that it no longer keeps ours alive. */
  release(): void;
}

/** A way to start pwsh. */
export type Launcher = (context: Context, launch: Launch) => Promise<Launched>;

/** Starts pwsh with no terminal and no input, so that a tool which asks a question fails at once. */
export const launchDetached: Launcher = (context, { program, args, env, onOutput }) => {
  const tree = openTree(context);
  const child = spawn(program, args, {
    cwd: startingDirectory(context),
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    // On Windows this would open a console, where elsewhere it leaves the terminal.
    detached: context.platform !== 'win32',
    // It gets a console of its own, which main.ps1 sets to UTF-8.
    windowsHide: true,
  });
  if (child.pid !== undefined) tree.add(child.pid);
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => onOutput(text, name));
  }
  return Promise.resolve({
    tree,
    // Not 'close': a child that pwsh left running may hold the pipes open.
    ended: new Promise((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('exit', (code, signal) => {
        afterLastOutput(0, () => resolve(signal ? `signal ${signal}` : `exit code ${code ?? 0}`));
      });
    }),
    release() {
      // A pipe that has ended closes itself, on Windows after a flush. To close it during that crashes Wine's server.
      for (const pipe of [child.stdout, child.stderr]) if (!pipe.readableEnded) pipe.destroy();
      child.unref();
      tree.release();
    },
  });
};
