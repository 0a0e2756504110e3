import path from 'node:path';
import { applyOperator, negate } from './operators';
import { Scanner, SourceSyntaxError } from './scanner';
import { readString } from './strings';
import { isTrue, NUMBER, OPAQUE, readNumber, StaticMember, Table, toList, toText, type Value } from './values';

const BLANKS = /(?:[^\S\r\n]+|`(?:\r\n?|\n)|<#[^]*?#>|#[^\r\n]*)*/y;
const BLANK_LINES = /(?:\s+|`(?:\r\n?|\n)|<#[^]*?#>|#[^\r\n]*)*/y;
const STATEMENT_END = /[\r\n;})]|$/y;
const VARIABLE = /\$(?:\{([^}]*)\}|((?:\w+:(?=\w))?[\w?]+))/y;
const NAME = /[\w\u00aa-\u1fff\u3040-\ud7ff]+/y;
const COMMAND = /[a-z_][\w-]*/iy;
const TYPE = /\[ *([a-z_][\w., [\]]*)\]/iy;
/** From the loosest binding to the tightest. */
const OPERATORS = [/[-–—](?:and|or|xor)\b/iy, /[-–—](?!(?:and|or|xor)\b)[a-z]+/iy, /\+|[-–—](?![a-z])/iy, /[*/%]/y];
const CONSTANTS = new Map<string, Value>(Object.entries({ true: true, false: false, null: null }));

/** Gives the value of a variable, by its name as written. */
export type Variables = (name: string) => Value;

/** A cast that leaves a literal as it is, as far as its JSON goes. */
function cast(type: string, value: Value): Value {
  if (/^(system\.)?(version|string)$/i.test(type)) return toText(value) ?? OPAQUE;
  const keeps = typeof value === 'number' ? Number.isInteger(value) && !/bool|char|time/i.test(type) : true;
  return keeps && !/bool|date/i.test(type) ? value : OPAQUE;
}

const unroll = (values: readonly Value[]): Value => (values.length > 1 ? values : (values[0] ?? null));

/**
 * Evaluates PowerShell's data language, in which module manifests, attribute arguments and literal defaults are
 * written. It has no side effects, so both branches of an `if` are simply read.
 */
export class DataReader extends Scanner {
  constructor(
    text: string,
    private readonly legacy = false,
    private readonly variables: Variables = () => OPAQUE,
  ) {
    super(text);
  }

  skipBlanks(): void {
    this.take(BLANKS);
  }

  skipLines(): void {
    this.take(BLANK_LINES);
  }

  /** Moves past blank lines and comments, and past `mark` if that comes next. */
  accept(mark: string): boolean {
    this.skipLines();
    return this.takeText(mark);
  }

  skipEmptyStatements(): void {
    while (this.accept(';'));
  }

  /** Calls `read` for each statement or hashtable entry up to `closer`, or up to the end of the text. */
  private readEach(closer: string, read: () => void): void {
    for (;;) {
      this.skipEmptyStatements();
      if (closer ? this.takeText(closer) : this.done) return;
      if (this.done) this.fail(`'${closer}'`);
      read();
      this.skipBlanks();
      if (!this.sees(STATEMENT_END)) this.fail('the end of the line');
    }
  }

  /** What a list of statements outputs. */
  readBlock(closer = ''): Value[] {
    const output: Value[] = [];
    this.descend(() => {
      this.readEach(closer, () => {
        for (const item of toList(this.readStatement())) output.push(item);
      });
    });
    return output;
  }

  private readStatement(): Value {
    if (this.take(/if(?=[\s(])/iy)) return this.readConditional();
    let value = this.sees(COMMAND) ? this.readCommand() : this.readExpression();
    while (this.take(/\|/y)) {
      this.skipLines();
      this.readCommand();
      value = OPAQUE;
    }
    return value;
  }

  private readEnclosed(opener: string, closer: string): Value {
    this.skipLines();
    this.expect(opener);
    return unroll(this.readBlock(closer));
  }

  private readConditional(): Value {
    const condition = this.readEnclosed('(', ')');
    const whenTrue = this.readEnclosed('{', '}');
    const end = this.offset;
    this.skipLines();
    let otherwise: Value = null;
    if (this.take(/elseif(?=[\s(])/iy)) otherwise = this.descend(() => this.readConditional());
    else if (this.take(/else(?=[\s{#])/iy)) otherwise = this.readEnclosed('{', '}');
    else this.offset = end;
    return condition === OPAQUE ? OPAQUE : isTrue(condition) ? whenTrue : otherwise;
  }

  /** Of the few commands that a manifest may call, only `Join-Path` gives something that discovery needs. */
  private readCommand(): Value {
    const name = (this.take(COMMAND) ?? this.fail('a command'))[0];
    const parts: (string | undefined)[] = [];
    this.skipBlanks();
    while (!this.sees(STATEMENT_END) && !this.sees(/\|/y)) {
      if (!this.take(/-[a-z]+:?|,/iy)) parts.push(toText(this.readArgument()));
      this.skipBlanks();
    }
    if (!/^(Join-Path|Import-LocalizedData|ConvertFrom-StringData|Write-Host|Out-Host)$/i.test(name)) {
      throw new SourceSyntaxError(`The command '${name}' is not allowed here. Put text in quotes.`, this.offset);
    }
    if (/-Host$/i.test(name)) return null;
    const known = parts.filter((part) => part !== undefined);
    return /^Join/i.test(name) && known.length === parts.length ? path.join(...known) : OPAQUE;
  }

  /** A value where a bare word is a string, as after a command or `using module`. */
  readArgument(): Value {
    return this.take(/[^\s'"‘-„$@(){};,|][^\s(){};,|]*/y)?.[0] ?? this.readPrimary();
  }

  /** Without `commas`, as among an attribute's arguments, a comma ends the expression. */
  readExpression(commas = true, level = 0): Value {
    const operators = OPERATORS[level];
    if (!operators) return commas ? this.readList() : this.readUnary();
    let value = this.readExpression(commas, level + 1);
    for (let match = this.take(operators); match; match = this.take(operators)) {
      const operator = match[0].toLowerCase().replace(/[–—]/, '-');
      value = applyOperator(operator, value, this.readExpression(commas, level + 1));
    }
    return value;
  }

  private readList(): Value {
    const items = [this.readUnary()];
    while (this.takeText(',')) items.push(this.readUnary());
    return unroll(items);
  }

  private readUnary(): Value {
    this.skipLines();
    const prefix = this.take(/[-–—]not\b|[-+!,]/iy)?.[0];
    const type = prefix === undefined ? this.take(TYPE)?.[1] : undefined;
    const value = this.descend((): Value => {
      if (type !== undefined && this.takeText('::'))
        return new StaticMember(type, (this.take(NAME) ?? this.fail('a name'))[0]);
      if (type !== undefined) return cast(type, this.readUnary());
      if (prefix === undefined) return this.readPrimary();
      const operand = this.readUnary();
      if (prefix === ',') return [operand];
      if (prefix === '+' || operand === OPAQUE) return operand;
      return prefix === '-' ? negate(operand) : !isTrue(operand);
    });
    this.skipBlanks();
    return value;
  }

  private readPrimary(): Value {
    if (this.takeText('@{')) return this.descend(() => this.readTable());
    if (this.takeText('@(')) return this.readBlock(')');
    if (this.takeText('(')) return unroll(this.readBlock(')'));
    const number = this.take(NUMBER);
    if (number) return readNumber(number);
    const value = readString(this, this.legacy, () => this.readDollar()) ?? this.readDollar();
    return value === undefined ? this.fail('a value') : value;
  }

  private readDollar(): Value | undefined {
    if (this.takeText('$(')) return unroll(this.readBlock(')'));
    const match = this.take(VARIABLE);
    if (!match) return undefined;
    const name = match[1] ?? match[2] ?? '';
    const constant = CONSTANTS.get(name.toLowerCase());
    return constant === undefined ? this.variables(name) : constant;
  }

  private readTable(): Table {
    const table = new Table();
    this.readEach('}', () => {
      const { offset } = this;
      const key = this.take(NAME)?.[0] ?? toText(this.readUnary()) ?? this.fail('a key');
      if (table.find(key)) throw new SourceSyntaxError(`The key '${key}' is given twice.`, offset);
      this.skipBlanks();
      this.expect('=');
      this.skipLines();
      table.entries.set(key.toLowerCase(), { key, value: this.readStatement(), offset });
    });
    return table;
  }
}

/** Gives `undefined` where the text is not of the data language. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceSyntaxError) return undefined;
    throw error;
  }
}
