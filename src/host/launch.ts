import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../base/context';
import { readVariable, withVariables, type Machine } from '../base/context/machine';
import { messageOf } from '../base/diagnostics';
import { ENGINE_DIRECTORY, IS_STANDALONE } from '../base/system/paths';
import { ROOT } from './address';

// Left alone, V8 comes to keep 48 MiB for young objects, of which a host has few at a time.
const SMALL_NURSERY = '--max-semi-space-size=8';

export function launchHost(machine: Machine, flags: readonly string[], options: SpawnOptions): ChildProcess {
  const program = path.join(ENGINE_DIRECTORY, 'dsc-bridge');
  const args = ['host', 'run', ...flags];
  const NODE_OPTIONS = `${SMALL_NURSERY} ${readVariable(machine, 'NODE_OPTIONS') ?? ''}`;
  return spawn(IS_STANDALONE ? program : process.execPath, IS_STANDALONE ? args : [program, ...args], {
    ...options,
    env: withVariables(machine, { NODE_OPTIONS }).env,
    detached: true,
  });
}

/** Node keeps only the low descriptors of our caller from a child. A high one, as of `flock 200>file`, has to be covered. */
function coverDescriptors({ platform }: Machine): SpawnOptions['stdio'] {
  if (platform === 'win32') return 'ignore';
  const nothing = fs.openSync('/dev/null', 'r');
  const stdio: ('ignore' | number)[] = [];
  const high = new Set(
    fs
      .readdirSync('/dev/fd')
      .map(Number)
      .filter((descriptor) => descriptor > 2),
  );
  for (let descriptor = 0; descriptor <= Math.max(...high); descriptor++)
    stdio.push(high.has(descriptor) ? nothing : 'ignore');
  return stdio;
}

/** Starts a host for later commands, and does not wait for it. The command is none the worse if that fails. */
export function leaveHost({ tracer }: Context, caller: Machine): void {
  const tell = (error: unknown): void => tracer.debug(`The host did not start: ${messageOf(error)}`);
  tracer.debug('Starting a host for later commands');
  try {
    launchHost(caller, ['--unasked'], { cwd: ROOT, stdio: coverDescriptors(caller) })
      .on('error', tell)
      .unref();
  } catch (error) {
    tell(error);
  }
}
