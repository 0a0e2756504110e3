// A lock on a file, which the system frees when its holder dies. Node has none, so each system lends its own.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { readVariable, splitPathList, type Machine } from '../context/machine';
import { codeOf } from '../diagnostics';
import { findProgram } from '../process/which';
import { statFile } from './files';

const { O_CREAT, O_NONBLOCK, O_RDWR } = fs.constants;
/** libuv's flags for a file that Windows shares with nobody, and removes once it is closed. */
const WINDOWS_EXCLUSIVE = 0x10000000 | 0x40;
/** `O_EXLOCK` of macOS and the BSDs. */
const BSD_EXCLUSIVE = 0x20;

function openUnlessBusy(file: string, flags: number, busy: string): number | undefined {
  try {
    return fs.openSync(file, O_RDWR | O_CREAT | flags, 0o600);
  } catch (error) {
    if (codeOf(error) === busy) return undefined;
    throw error;
  }
}

/** The lock belongs to the open file, so it stays with us when `flock` has ended. No child of ours inherits it. */
function openWithFlock(machine: Machine, file: string): number | undefined {
  const flock = findProgram(machine, 'flock', [
    '/usr/bin',
    '/bin',
    ...splitPathList(machine, readVariable(machine, 'PATH')),
  ]);
  if (flock === undefined) throw new Error('the program flock is not installed');
  const descriptor = fs.openSync(file, O_RDWR | O_CREAT, 0o600);
  const { status, stderr, error } = spawnSync(flock, ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    encoding: 'utf8',
  });
  if (status === 0) return descriptor;
  fs.closeSync(descriptor);
  // A signal that ends it, such as Ctrl-C, is for the caller to hear of.
  if (!error && stderr === '') return undefined;
  throw error ?? new Error(stderr.trim());
}

/** Gives the means to free the lock, or nothing if another has it. The file lasts no longer than the lock. */
export function tryLock(machine: Machine, file: string): (() => void) | undefined {
  if (machine.platform === 'win32') {
    const handle = openUnlessBusy(file, WINDOWS_EXCLUSIVE, 'EBUSY');
    return handle === undefined ? undefined : () => fs.closeSync(handle);
  }
  const descriptor =
    machine.platform === 'linux'
      ? openWithFlock(machine, file)
      : openUnlessBusy(file, BSD_EXCLUSIVE | O_NONBLOCK, 'EAGAIN');
  if (descriptor === undefined) return undefined;
  // The last holder may have removed the file between our opening and our locking it.
  if (fs.fstatSync(descriptor).ino !== statFile(file)?.ino) {
    fs.closeSync(descriptor);
    return tryLock(machine, file);
  }
  return () => {
    try {
      fs.rmSync(file, { force: true });
    } finally {
      fs.closeSync(descriptor);
    }
  };
}
