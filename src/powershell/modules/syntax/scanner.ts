import { LIMITS } from '../../../base/json/limits';

export class SourceSyntaxError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** A place in a text, which moves on as patterns match there. Every pattern must be sticky. */
export class Scanner {
  private depth = 0;

  constructor(
    readonly text: string,
    public offset = 0,
  ) {}

  get done(): boolean {
    return this.offset >= this.text.length;
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match ?? undefined;
  }

  takeText(text: string): boolean {
    const found = this.text.startsWith(text, this.offset);
    if (found) this.offset += text.length;
    return found;
  }

  expect(text: string): void {
    if (!this.takeText(text)) this.fail(`'${text}'`);
  }

  fail(expected: string): never {
    const message = this.done ? `The file ends where ${expected} is expected.` : `Expected ${expected} here.`;
    throw new SourceSyntaxError(message, this.offset);
  }

  /** Reads something that may hold more of its kind, within the limit on nesting. */
  descend<T>(read: () => T): T {
    if (++this.depth > LIMITS.nesting) {
      throw new SourceSyntaxError(`The nesting is deeper than the limit of ${LIMITS.nesting} levels.`, this.offset);
    }
    try {
      return read();
    } finally {
      this.depth--;
    }
  }
}
