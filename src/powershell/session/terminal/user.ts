// The terminal of the person who runs us. It is the process's own, so it cannot travel as a value: the host, which
// serves other processes, never opens one.
import fs from 'node:fs';
import tty from 'node:tty';
import type { Context } from '../../../base/context';
import type { Machine } from '../../../base/context/machine';
import type { Pty, Size } from './pty';

// Output is gathered this long before it is shown, so that a secret that comes in two pieces is still recognised.
const GATHER_MS = 15;
const CTRL_C = 0x03;

export const DEFAULT_SIZE: Size = { columns: 120, rows: 30 };

export interface UserTerminal {
  readonly input: tty.ReadStream;
  readonly output: tty.WriteStream;
}

export const nameDevices = ({ platform }: Pick<Machine, 'platform'>): Record<keyof UserTerminal, string> =>
  platform === 'win32'
    ? { input: '\\\\.\\CONIN$', output: '\\\\.\\CONOUT$' }
    : { input: '/dev/tty', output: '/dev/tty' };

let opened: UserTerminal | undefined;

/** There is a user when any standard stream is a terminal. The others may carry a document or a result. */
export function findUserTerminal(machine: Machine): UserTerminal | undefined {
  if (opened || ![0, 1, 2].some(tty.isatty)) return opened;
  const devices = nameDevices(machine);
  try {
    opened = {
      input: tty.isatty(0) ? process.stdin : new tty.ReadStream(fs.openSync(devices.input, 'r+')),
      output:
        [process.stderr, process.stdout].find(({ isTTY }) => isTTY) ??
        new tty.WriteStream(fs.openSync(devices.output, 'r+')),
    };
  } catch {
    // Our output goes to a terminal whose keyboard is not ours.
  }
  return opened;
}

export const measureTerminal = ({ output }: UserTerminal): Size => ({
  columns: output.columns || DEFAULT_SIZE.columns,
  rows: output.rows || DEFAULT_SIZE.rows,
});

export interface Attachment {
  show(text: string): void;
  /** Gives the user's terminal back as it was. */
  detach(): void;
}

/** Does what Ctrl-C would have done, had the terminal not been raw. */
function interruptSelf(): void {
  if (!process.emit('SIGINT', 'SIGINT')) process.kill(process.pid, 'SIGINT');
}

/** Connects the user's keys and window size to a pty. `ctrlC` says whom that key is for. */
export function attachUser(context: Context, user: UserTerminal, pty: Pty, ctrlC: 'pty' | 'us'): Attachment {
  const { input, output } = user;
  const wasRaw = input.isRaw;
  const onKeys = (keys: Buffer): void => (ctrlC === 'us' && keys.includes(CTRL_C) ? interruptSelf() : pty.type(keys));
  const onResize = (): void => pty.resize(measureTerminal(user));
  input.setRawMode(true).on('data', onKeys).resume();
  output.on('resize', onResize);
  onResize();

  let gathered = '';
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    clearTimeout(timer);
    output.write(context.secrets.redactText(gathered));
    [gathered, timer] = ['', undefined];
  };
  return {
    show(text) {
      gathered += text;
      timer ??= setTimeout(flush, GATHER_MS);
    },
    detach() {
      flush();
      output.off('resize', onResize);
      input.off('data', onKeys).setRawMode(wasRaw).pause();
    },
  };
}
