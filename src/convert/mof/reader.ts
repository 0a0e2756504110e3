// Reads the instances of a MOF. No message quotes a value, which may be a password.
import { fromBigInt, fromNumberText, type Json } from '../../base/json';
import { LIMITS } from '../../base/json/limits';
import { MofError, MofReader } from '../../powershell/modules/reading/mof';

/** `$name`, which stands for the instance that was declared `as` that. */
export class MofAlias {
  constructor(
    readonly name: string,
    readonly offset: number,
  ) {}
}

export type MofItem = Exclude<Json, Json[] | Map<string, Json>> | MofAlias | MofInstance;
export type MofValue = MofItem | MofItem[];

export class MofInstance {
  /** By name in lower case. */
  readonly properties = new Map<string, { readonly name: string; readonly value: MofValue; readonly offset: number }>();

  constructor(
    readonly className: string,
    readonly alias: string | undefined,
    readonly offset: number,
  ) {}

  /** A property that holds text, by its name in lower case. */
  textOf(name: string): string | undefined {
    const value = this.properties.get(name)?.value;
    return typeof value === 'string' ? value : undefined;
  }
}

const INSTANCE = /instance\b/iy;
const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const LONGEST_NUMBER = 70;

/** MOF has hexadecimal, binary and octal integers too. */
function readNumber(word: string): MofItem | undefined {
  const [, sign, digits = ''] = /^([+-]?)(.*)$/.exec(word) ?? [];
  const literal = digits.replace(/^([01]+)b$/i, '0b$1').replace(/^0([0-7]+)$/, '0o$1');
  if (/^(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)$/i.test(literal))
    return fromBigInt(BigInt(literal) * (sign === '-' ? -1n : 1n));
  if (!/^(\d*\.\d+|\d+\.?)(e[+-]?\d+)?(\.0)?$/i.test(digits)) return undefined;
  // The compiler writes a large number as 1E+20.0.
  const value = Number(word.replace(/(e.*)\.0$/i, '$1'));
  return Number.isFinite(value)
    ? fromNumberText(Number.isSafeInteger(value) ? `${value}.0` : String(value))
    : undefined;
}

class InstanceReader extends MofReader {
  #values = 0;

  readInstances(): MofInstance[] {
    const instances: MofInstance[] = [];
    while (this.hasMore()) {
      this.readQualifiers();
      const { offset } = this;
      if (this.take(/(?=class\b)/iy)) this.readClass();
      else if (this.take(INSTANCE)) instances.push(this.#readInstance(offset, 0));
      else this.fail("'instance of'");
      this.accept(';');
    }
    return instances;
  }

  #acceptWord(word: RegExp): boolean {
    this.skipBlanks();
    return this.take(word) !== undefined;
  }

  #readAlias(): string {
    return this.readName('the name of an alias').toLowerCase();
  }

  #readInstance(offset: number, depth: number): MofInstance {
    if (depth > LIMITS.nesting)
      throw new MofError(`This lies deeper than the limit of ${LIMITS.nesting} levels.`, offset);
    if (!this.#acceptWord(/of\b/iy)) this.fail("'of'");
    const className = this.readName('the name of a class');
    const hasAlias = this.#acceptWord(/as\b/iy);
    if (hasAlias) this.require('$');
    const instance = new MofInstance(className, hasAlias ? this.#readAlias() : undefined, offset);
    this.require('{');
    while (!this.accept('}')) {
      this.readQualifiers();
      const at = this.offset;
      const name = this.readName("a property or '}'");
      if (instance.properties.has(name.toLowerCase())) throw new MofError(`${name} is given twice.`, at);
      this.require('=');
      const value = this.accept('{') ? this.#readItems(depth) : this.#readItem(depth);
      instance.properties.set(name.toLowerCase(), { name, value, offset: at });
      const end = this.offset;
      if (!this.accept(';')) throw new MofError(`Expected ';' after the value of ${name}.`, end);
    }
    return instance;
  }

  #readItems(depth: number): MofItem[] {
    const items: MofItem[] = [];
    while (!this.accept('}')) {
      items.push(this.#readItem(depth));
      if (this.accept(',')) continue;
      if (!this.accept('}')) this.fail("',' or '}'");
      break;
    }
    return items;
  }

  #readItem(depth: number): MofItem {
    this.skipBlanks();
    const { offset } = this;
    if (++this.#values > LIMITS.marks)
      throw new MofError(`It has more than the limit of ${LIMITS.marks} values.`, offset);
    const text = this.readText();
    if (text !== undefined) return text;
    if (this.accept('$')) return new MofAlias(this.#readAlias(), offset);
    if (this.take(INSTANCE)) return this.#readInstance(offset, depth + 1);
    const word = this.take(/[\w.+-]+/y)?.[0] ?? this.fail('a value');
    const known = WORDS.get(word.toLowerCase());
    const value = known === undefined && word.length <= LONGEST_NUMBER ? readNumber(word) : known;
    if (value === undefined) throw new MofError('This is no value. Text goes in double quotes.', offset);
    return value;
  }
}

/** It fails with a `MofError`. Classes are passed over. */
export const parseInstances = (text: string): MofInstance[] => new InstanceReader(text).readInstances();
