// Reads the schema of a function-based resource, for which PowerShell has no parser outside Windows. convert/mof/ builds
// on it to read instances.

export class MofError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** The values of each qualifier as text, by its name in lower case. A name alone has the value `true`. */
export type Qualifiers = ReadonlyMap<string, readonly string[]>;

export interface MofProperty {
  readonly name: string;
  readonly type: string;
  readonly isArray: boolean;
  readonly qualifiers: Qualifiers;
  readonly offset: number;
}

export interface MofClass {
  readonly name: string;
  readonly base?: string;
  readonly qualifiers: Qualifiers;
  readonly properties: readonly MofProperty[];
  readonly offset: number;
}

const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?\*\/|#pragma[^\r\n]*/iy;
const NAME = /[a-z_\u00a1-\uffef][\w\u00a1-\uffef]*/iy;
const ESCAPES = new Map(
  Object.entries({ b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', '"': '"', "'": "'", '\\': '\\' }),
);

/** Descriptions are full of paths with single backslashes, so an unknown escape is left as it is. */
const unescape = (text: string): string =>
  !text.includes('\\')
    ? text
    : text.replace(/\\(?:x([\da-fA-F]{1,4})|([^]))/g, (match, code?: string, letter?: string) =>
        code === undefined ? (ESCAPES.get(letter ?? '') ?? match) : String.fromCharCode(parseInt(code, 16)),
      );

const BLANKS = /\s*/y;

/** It runs before every word of a file that may have millions, and so makes no match object. */
function measureBlanks(text: string, offset: number): number {
  BLANKS.lastIndex = offset;
  return BLANKS.test(text) ? BLANKS.lastIndex - offset : 0;
}

/** A place in a text, which moves on as patterns match there. Every pattern must be sticky. */
export class MofReader {
  protected offset = 0;

  constructor(private readonly text: string) {}

  private get done(): boolean {
    return this.offset >= this.text.length;
  }

  protected take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match ?? undefined;
  }

  private takeText(text: string): boolean {
    const found = this.text.startsWith(text, this.offset);
    if (found) this.offset += text.length;
    return found;
  }

  protected skipBlanks(): void {
    do {
      this.offset += measureBlanks(this.text, this.offset);
      if (!'/#'.includes(this.text.charAt(this.offset))) return;
    } while (this.take(COMMENT));
    if (this.text.startsWith('/*', this.offset)) throw new MofError('This comment has no end.', this.offset);
  }

  protected hasMore(): boolean {
    this.skipBlanks();
    return !this.done;
  }

  protected fail(expected: string): never {
    const message = this.done ? `The file ends where ${expected} is expected.` : `Expected ${expected} here.`;
    throw new MofError(message, this.offset);
  }

  protected accept(mark: string): boolean {
    this.skipBlanks();
    return this.takeText(mark);
  }

  protected require(mark: string): void {
    if (!this.accept(mark)) this.fail(`'${mark}'`);
  }

  protected readName(what: string): string {
    this.skipBlanks();
    return (this.take(NAME) ?? this.fail(what))[0];
  }

  /** Strings that follow each other are one. */
  protected readText(): string | undefined {
    const parts: string[] = [];
    while (this.accept('"')) {
      const start = this.offset;
      // One pattern for the whole string would run out of stack on one with millions of escapes.
      while (this.take(/[^"\\]*\\[^]/y));
      if (!this.take(/[^"]*"/y)) throw new MofError('This string has no end.', start - 1);
      parts.push(this.text.slice(start, this.offset - 1));
    }
    const character = parts.length > 0 ? undefined : this.take(/'(\\x[\da-f]{1,4}|\\?[^])'/iy)?.[1];
    return parts.length > 0 ? parts.map(unescape).join('') : character && unescape(character);
  }

  private readValue(): string {
    return this.readText() ?? (this.take(/[\w.+-]+/y) ?? this.fail('a value'))[0];
  }

  private readValues(closer: string): string[] {
    const values: string[] = [];
    while (!this.accept(closer)) {
      values.push(this.readValue());
      if (this.accept(',')) continue;
      this.require(closer);
      break;
    }
    return values;
  }

  protected readQualifiers(): Qualifiers {
    const qualifiers = new Map<string, string[]>();
    while (this.accept('[')) {
      do {
        const name = this.readName('a qualifier').toLowerCase();
        const closer = this.accept('(') ? ')' : this.accept('{') ? '}' : undefined;
        qualifiers.set(name, closer === undefined ? ['true'] : this.readValues(closer));
        // Flavours, as in `Description("…") : Amended`, say how a qualifier is inherited and translated.
        if (this.accept(':')) this.take(/[\w\s]+/y);
      } while (this.accept(','));
      this.require(']');
    }
    return qualifiers;
  }

  private readProperty(): MofProperty {
    const qualifiers = this.readQualifiers();
    const { offset } = this;
    const type = this.readName("a property or '}'");
    const readBrackets = (): boolean => this.take(/\s*\[\s*\d*\s*\]/y) !== undefined;
    const typeIsArray = readBrackets();
    const name = this.readName('the name of the property');
    const isArray = readBrackets() || typeIsArray;
    // DSC ignores a default in a schema: the functions' own parameters decide.
    if (this.accept('=')) {
      if (this.accept('{')) this.readValues('}');
      else this.readValue();
    }
    this.require(';');
    return { name, type, isArray, qualifiers, offset };
  }

  protected readClass(): MofClass {
    const qualifiers = this.readQualifiers();
    const { offset } = this;
    if (!this.take(/class\b/iy)) this.fail("'class'");
    const name = this.readName('the name of the class');
    const base = this.accept(':') ? this.readName('the name of the base class') : undefined;
    this.require('{');
    const properties: MofProperty[] = [];
    while (!this.accept('}')) properties.push(this.readProperty());
    this.accept(';');
    return { name, base, qualifiers, properties, offset };
  }

  readClasses(): MofClass[] {
    const classes: MofClass[] = [];
    while (this.hasMore()) classes.push(this.readClass());
    return classes;
  }
}

/** The classes of a `.schema.mof`. It fails with a `MofError`. */
export const parseMof = (text: string): MofClass[] => new MofReader(text).readClasses();
