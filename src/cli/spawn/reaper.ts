import os from 'node:os';
import type { Ending } from '../../base/child';
import { C, type Libc } from './libc';

/** A listener for a signal does not keep Node running, so a timer must. It looks for ended children too. */
const TICK_MS = 100;

function readStatus(status: number): Ending {
  const number = status & 0x7f;
  if (number === 0) return { code: (status >> 8) & 0xff, signal: null };
  const named = Object.entries(os.constants.signals).find(([, each]) => each === number);
  return { code: null, signal: named?.[0] ?? `signal ${number}` };
}

/** Waits for the children that Node does not know of. It asks for each by its id, and so never takes one of Node's. */
export class Reaper {
  readonly #children = new Map<number, (ending: Ending) => void>();
  /** The children for which our process stays. */
  readonly #held = new Set<number>();
  readonly #status = new Int32Array(1);
  readonly #timer = setInterval(() => this.#reap(), TICK_MS).unref();

  constructor(private readonly libc: Libc) {
    process.on('SIGCHLD', () => this.#reap());
  }

  wait(pid: number): Promise<Ending> {
    this.#held.add(pid);
    this.#timer.ref();
    return new Promise((resolve) => this.#children.set(pid, resolve));
  }

  unref(pid: number): void {
    this.#held.delete(pid);
    if (this.#held.size === 0) this.#timer.unref();
  }

  #reap(): void {
    for (const [pid, onEnd] of this.#children) {
      const found = this.libc.waitpid(pid, this.#status, C.WNOHANG);
      if (found === 0) continue;
      this.#children.delete(pid);
      this.unref(pid);
      // An end that cannot be read must not pass for success.
      onEnd(found === pid ? readStatus(this.#status[0] ?? -1) : { code: null, signal: null });
    }
  }
}
