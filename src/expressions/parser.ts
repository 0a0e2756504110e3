import { fromBigInt } from '../base/json';
import { LIMITS } from '../base/json/limits';
import { ESCAPE_HINT, ExpressionError } from './errors';
import type { Call, Node } from './syntax';

const SPACE = /[ \t\r\n]*/y;
const NAME = /[A-Za-z_]\w*(?:\.\w+)?/y;
const MEMBER = /[\w-]+/y;
const INTEGER = /-?\d+/y;

// No message quotes the text: a password may start with a bracket.
class Parser {
  #at = 1;

  constructor(private readonly text: string) {}

  whole(): Call {
    const call = this.#call(0);
    // Microsoft's parser forgives a missing final bracket, and working documents rely on that.
    if (this.#peek() !== undefined) this.#expect(']', "expected ']'");
    if (this.#peek() !== undefined) this.#fail("there is more text after the final ']'");
    return call;
  }

  #fail(reason: string, offset = this.#at): never {
    throw new ExpressionError('Invalid expression', `${reason}. ${ESCAPE_HINT}`, offset);
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #peek(): string | undefined {
    this.#match(SPACE);
    return this.text[this.#at];
  }

  #accept(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#at++;
    return found;
  }

  #expect(character: string, reason: string): void {
    if (!this.#accept(character)) this.#fail(reason);
  }

  #call(depth: number): Call {
    this.#peek();
    const offset = this.#at;
    if (depth >= LIMITS.nesting) {
      const detail = `calls are nested deeper than the limit of ${LIMITS.nesting} levels.`;
      throw new ExpressionError('Invalid expression', detail, offset);
    }
    const name = this.#match(NAME) ?? this.#fail('expected the name of a function');
    this.#expect('(', "expected '(' after the name of a function");
    const args = this.#arguments(depth);
    const accessors = this.#accessors(depth);
    return { kind: 'call', offset, name: name.toLowerCase() === 'lambda' ? 'lambda' : name, args, accessors };
  }

  #arguments(depth: number): Node[] {
    const args: Node[] = [];
    while (!this.#accept(')')) {
      // The outermost call may lack its parenthesis, as under Microsoft's parser.
      if (depth === 0 && this.#peek() === ']') break;
      if (args.length > 0) this.#expect(',', "expected ',' or ')'");
      args.push(this.#operand(depth + 1));
    }
    return args;
  }

  #accessors(depth: number): Node[] {
    const accessors: Node[] = [];
    for (;;) {
      if (this.#accept('.')) {
        this.#peek();
        const offset = this.#at;
        const value = this.#match(MEMBER) ?? this.#fail("expected the name of a property after '.'");
        accessors.push({ kind: 'literal', offset, value });
      } else if (this.#accept('[')) {
        accessors.push(this.#operand(depth + 1));
        this.#expect(']', "expected ']' after the index");
      } else {
        return accessors;
      }
    }
  }

  #operand(depth: number): Node {
    const first = this.#peek();
    const offset = this.#at;
    if (first === '"') this.#fail('a string takes single quotes');
    const value = first === "'" ? this.#string() : (this.#integer() ?? this.#boolean());
    return value === undefined ? this.#call(depth) : { kind: 'literal', offset, value };
  }

  #string(): string {
    const start = this.#at;
    do {
      this.#at = this.text.indexOf("'", this.#at + 1) + 1;
      if (this.#at === 0) this.#fail('a string has no closing quote', start);
    } while (this.text[this.#at] === "'");
    return this.text.slice(start + 1, this.#at - 1).replaceAll("''", "'");
  }

  #integer(): number | bigint | undefined {
    const start = this.#at;
    const digits = this.#match(INTEGER);
    if (digits === undefined) return undefined;
    if (this.text[this.#at] === '.') this.#fail("a number with a fraction is written as json('1.5')", start);
    const value = Math.abs(Number(digits)) < 2 ** 64 ? BigInt(digits) : undefined;
    if (value === undefined || BigInt.asIntN(64, value) !== value) this.#fail('an integer must fit in 64 bits', start);
    return fromBigInt(value);
  }

  /** Reads a bare `true` or `false`, and nothing where a call follows. */
  #boolean(): boolean | undefined {
    const start = this.#at;
    const word = this.#match(NAME) ?? this.#fail('expected a string, an integer, true, false or a call');
    if (this.#peek() === '(') {
      this.#at = start;
      return undefined;
    }
    if (word === 'true' || word === 'false') return word === 'true';
    return this.#fail(word === 'null' ? 'null is written as null()' : 'a string takes single quotes', start);
  }
}

/** Parses a string for which `isExpression` holds. */
export function parseExpression(text: string): Call {
  return new Parser(text).whole();
}
