import type { Finder, Found } from '../diagnostics/source';
import { fromNumberText, type Json, type JsonObject, type JsonPath } from './index';
import { LIMITS } from './limits';

/** A fault in JSON or YAML text. Its message never quotes the text. */
export class JsonSyntaxError extends Error {
  constructor(
    message: string,
    readonly offset: number,
    /** The text may well be JSON, but it passes a limit. */
    readonly pastLimit = false,
  ) {
    super(message);
  }
}

export const tooDeep = (offset: number): JsonSyntaxError =>
  new JsonSyntaxError(`values are nested deeper than the limit of ${LIMITS.nesting} levels`, offset, true);

type Members = Map<string | number, Found>;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORDS: readonly (readonly [string, Json])[] = [
  ['true', true],
  ['false', false],
  ['null', null],
];
const [QUOTE, BACKSLASH, SPACE] = [0x22, 0x5c, 0x20];

class Parser {
  #at = 0;
  // Many objects share their keys, and one string for each saves much memory.
  readonly #keys = new Map<string, string>();

  constructor(private readonly text: string) {}

  whole(): Json {
    const value = this.#value(0);
    if (this.#peek() !== undefined) this.#fail('there is more text after the value');
    return value;
  }

  /** Where the members are of the value that starts at `start`. */
  locateMembers(start: number): Members {
    const members: Members = new Map();
    this.#at = start;
    const open = this.#peek();
    if (open !== '{' && open !== '[') return members;
    this.#members(open === '{' ? '}' : ']', (index) => {
      this.#peek();
      const key = this.#at;
      const name = open === '{' ? this.#key() : index;
      this.#peek();
      members.set(name, { key, value: this.#at });
      this.#value(0);
    });
    return members;
  }

  #fail(reason: string): never {
    throw new JsonSyntaxError(this.#at < this.text.length ? reason : 'the text ends too early', this.#at);
  }

  #peek(): string | undefined {
    for (;;) {
      const code = this.text.charCodeAt(this.#at);
      if (code !== SPACE && code !== 0x0a && code !== 0x0d && code !== 0x09) return this.text[this.#at];
      this.#at++;
    }
  }

  #value(depth: number): Json {
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first !== '{' && first !== '[') return this.#scalar();
    if (depth >= LIMITS.nesting) throw tooDeep(this.#at);
    if (first === '[') {
      const items: Json[] = [];
      this.#members(']', () => items.push(this.#value(depth + 1)));
      return items;
    }
    const object: JsonObject = new Map();
    this.#members('}', () => object.set(this.#key(), this.#value(depth + 1)));
    return object;
  }

  #members(close: string, read: (index: number) => unknown): void {
    this.#at++;
    for (let index = 0; this.#peek() !== close; index++) {
      if (index > 0) this.#expect(',', `expected ',' or '${close}'`);
      read(index);
    }
    this.#at++;
  }

  #expect(character: string, reason: string): void {
    if (this.#peek() !== character) this.#fail(reason);
    this.#at++;
  }

  #key(): string {
    if (this.#peek() !== '"') this.#fail('expected a key in double quotes');
    const key = this.#string();
    this.#expect(':', "expected ':' after the key");
    const known = this.#keys.get(key);
    if (known === undefined) this.#keys.set(key, key);
    return known ?? key;
  }

  #string(): string {
    const start = this.#at;
    let escaped = false;
    for (this.#at++; ; this.#at++) {
      const code = this.text.charCodeAt(this.#at);
      if (code === QUOTE) break;
      if (!(code >= SPACE)) this.#fail('a string holds a raw control character or line break');
      if (code === BACKSLASH) {
        escaped = true;
        this.#at++;
      }
    }
    this.#at++;
    if (!escaped) return this.text.slice(start + 1, this.#at - 1);
    try {
      return JSON.parse(this.text.slice(start, this.#at)) as string;
    } catch {
      throw new JsonSyntaxError('a string holds an unknown escape; write a backslash as \\\\', start);
    }
  }

  #scalar(): Json {
    NUMBER.lastIndex = this.#at;
    const number = NUMBER.exec(this.text)?.[0];
    if (number !== undefined) {
      this.#at += number.length;
      return fromNumberText(number);
    }
    const word = WORDS.find(([text]) => this.text.startsWith(text, this.#at)) ?? this.#fail('expected a value');
    this.#at += word[0].length;
    return word[1];
  }
}

/** Parses strict JSON, which `JSON.parse` cannot do without reordering keys and rounding integers. */
export function parseJson(text: string): Json {
  return new Parser(text).whole();
}

/** Finds values in valid JSON text. Each container is read once, however many diagnostics point into it. */
export function createJsonFinder(text: string): Finder {
  const known = new Map<number, Members>();
  return (path: JsonPath) => {
    const start = text.search(/\S/);
    let found: Found = { key: start, value: start };
    for (const step of path) {
      const members = known.get(found.value) ?? new Parser(text).locateMembers(found.value);
      known.set(found.value, members);
      const member = members.get(step);
      if (!member) return { ...found, isAncestor: true };
      found = member;
    }
    return found;
  };
}
