import { stripVTControlCharacters } from 'node:util';
import type { Secrets } from '../../../base/secrets';

// A question may take some lines, as ssh's about an unknown host does.
const KEPT_LINES = 20;
const LONGEST_LINE = 4096;

/** How long an unfinished line must stand before it is taken for a prompt, where no program is seen to read. */
export const SILENCE_MS = {
  // To show the user something that was no prompt does no harm.
  toAsk: 500,
  // To end a resource that was only busy does.
  toFail: 10_000,
};

/** The last lines that one call has put on its terminal. */
export class Screen {
  #lines = [''];
  #changedAt = 0;

  add(text: string, now: number): void {
    const added = `${this.#lines.pop() ?? ''}${text}`.split('\n').map((line) => line.slice(0, LONGEST_LINE + 1));
    this.#lines = [...this.#lines, ...added].slice(-KEPT_LINES);
    this.#changedAt = now;
  }

  /** A line that was cut is left out, since the cut could fall within a secret and keep it from being recognised. */
  get text(): string {
    return this.#lines.filter((line) => line.length <= LONGEST_LINE).join('\n');
  }

  /** Whether it ends in a line that is unfinished, reads like a question, and has stood for `silenceMs`. */
  showsQuestion(now: number, silenceMs: number): boolean {
    const line = stripVTControlCharacters(this.#lines.at(-1) ?? '');
    return now - this.#changedAt >= silenceMs && /([:?>]|\[\w+\/\w+\]|\(\w+\/\w+\)) *$/.test(line);
  }

  /** Its last line with any text, safe to put in a message. */
  quote(secrets: Secrets): string | undefined {
    const lines = secrets.redactText(stripVTControlCharacters(this.text)).split(/[\r\n]/);
    return lines.findLast((line) => line.trim() !== '')?.trim();
  }
}
