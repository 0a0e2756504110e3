// A real terminal, with a shell in it, for a test to type into as a user would.
import type { IPty } from 'node-pty';
import { stripVTControlCharacters } from 'node:util';
import { eventually, type Sandbox } from './sandbox';

const ASK_CURSOR = '\x1b[6n';

export class Terminal {
  #pty: IPty;
  #output = '';
  #seen = 0;

  /** Runs a line of `sh`, and afterwards tells its exit code and whether the terminal's settings are as before. */
  constructor(box: Sandbox, line: string, env: Record<string, string> = {}) {
    const script = `trap : INT; before=$(stty -g); ${line}; code=$?
      [ "$before" = "$(stty -g)" ] && state=restored || state=changed; echo "<exit $code, $state>"; read _`;
    const variables = Object.entries({ ...box.env, TERM: 'xterm', ...env }).filter(([, value]) => value !== undefined);
    const { spawn } = jest.requireActual<typeof import('node-pty')>('node-pty');
    this.#pty = spawn('/bin/sh', ['-c', script], {
      cwd: box.root,
      env: Object.fromEntries(variables),
      cols: 100,
      rows: 30,
    });
    this.#pty.onData((text) => {
      this.#output += text;
      for (let asked = text.split(ASK_CURSOR).length - 1; asked > 0; asked--) this.#pty.write('\x1b[1;1R');
    });
    const closed = new Promise((resolve) => this.#pty.onExit(resolve));
    box.defer(() => {
      this.#pty.kill('SIGKILL');
      return closed;
    });
  }

  /** All that has appeared, without colours. */
  get text(): string {
    return stripVTControlCharacters(this.#output).replaceAll('\r', '');
  }

  /** Waits for text after the last that was waited for. */
  async see(wanted: string): Promise<void> {
    const find = () => this.text.indexOf(wanted, this.#seen);
    await eventually(() => find() >= 0 || this.#hasEnded()).catch(() => undefined);
    if (find() < 0) throw new Error(`'${wanted}' did not appear on the terminal:\n${this.text}`);
    this.#seen = find() + wanted.length;
  }

  type(keys: string): void {
    this.#pty.write(keys);
  }

  resize(columns: number, rows: number): void {
    this.#pty.resize(columns, rows);
  }

  #hasEnded(): boolean {
    return /<exit \d+, \w+>/.test(this.text);
  }
}
