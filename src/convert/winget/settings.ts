// A unit's settings as the properties of an instance.
import { Decimal, formatPath, isNumber, isObject, type Json, type JsonObject, type JsonPath } from '../../base/json';
import { noteSpelling, spellingOf } from '../../base/json/spelling';
import type { Place } from '../../engine/faults';
import { writeConcat, writeText } from '../expressions';
import { textOf } from './keys';
import { isSecretName, mayHoldSecret, type SecureParameters } from './secrets';

type Holder = JsonObject | Json[];

const ROOT_VARIABLE = /\$\{WinGetConfigRoot\}/i;
const ROOT = { code: "envvar('DSC_CONFIG_ROOT')" };

/** The integers of C, which are WinGet's. To it, any other number is text. */
const WINGET_INTEGER = /^[-+]?(?:\d+|0x[\da-f]+)$/i;
const LEADING_ZERO = /^[-+]?0[0-7]+$/;

const isBeyond64Bits = (value: Json): boolean => typeof value === 'bigint' && BigInt.asIntN(64, value) !== value;

export class SettingsWriter {
  readonly notes: string[] = [];
  /** The secure parameters that the settings read. */
  readonly parameters: string[] = [];
  usesOwnFolder = false;

  constructor(
    private readonly instanceName: string,
    private readonly place: Place,
    private readonly secure: SecureParameters,
  ) {}

  writeObject(object: JsonObject, path: JsonPath = []): JsonObject {
    const written: JsonObject = new Map();
    for (const [key, value] of object) written.set(key, this.#writeMember(object, written, [...path, key], value));
    return written;
  }

  #note(path: JsonPath, what: string): void {
    this.notes.push(`The setting ${formatPath(path)} ${what}`);
  }

  #writeArray(items: Json[], path: JsonPath): Json[] {
    if (items.some(Array.isArray)) this.#note(path, "has an array in an array, which Microsoft's engine refuses.");
    const written: Json[] = [];
    for (const [index, item] of items.entries())
      written.push(this.#writeMember(items, written, [...path, index], item));
    return written;
  }

  #writeMember(from: Holder, to: Holder, path: JsonPath, value: Json): Json {
    if (isObject(value)) return this.writeObject(value, path);
    if (Array.isArray(value)) return this.#writeArray(value, path);
    if (value === null) this.#note(path, "is null. WinGet passed it as text, such as '': write that if it is meant.");
    if (value === null || typeof value === 'boolean') return value;
    const key = path.at(-1) ?? '';
    const text = textOf(from, key, value) ?? '';
    const keys = path.filter((step) => typeof step === 'string');
    // What starts at the document's folder is the file of a secret.
    if (isSecretName(keys.at(-1) ?? '') && text !== '' && text.search(ROOT_VARIABLE) !== 0) {
      return this.#writeSecret(path, keys, text);
    }
    if (!isNumber(value)) return this.#writeString(path, text);
    const spelling = spellingOf(from, key);
    // As text it is what WinGet passed, and keeps its digits under Microsoft's engine and in JSON.
    const needsText = value instanceof Decimal || (spelling !== undefined && !WINGET_INTEGER.test(spelling));
    if (needsText || isBeyond64Bits(value)) return text;
    noteSpelling(to, key, spelling);
    if (spelling !== undefined) {
      this.#note(path, `keeps its spelling ${spelling}. If it is a string, WinGet passed '${String(value)}' instead.`);
    }
    return value;
  }

  #writeSecret(path: JsonPath, keys: readonly string[], text: string): string {
    const name = this.secure.add([this.instanceName, ...keys], text);
    this.parameters.push(name);
    const root = ROOT_VARIABLE.test(text) ? ' ${WinGetConfigRoot} in it is not expanded.' : '';
    this.#note(path, `became the secure parameter ${name}, since its name is that of a secret.${root}`);
    return `[parameters('${name}')]`;
  }

  #writeString(path: JsonPath, text: string): string {
    if (mayHoldSecret(text)) {
      this.#note(path, 'may hold a secret, and was copied as it is. If it does, make it a secure parameter.');
    }
    if (LEADING_ZERO.test(text) && !this.#isQuoted(path)) {
      this.#note(path, 'stays text with its leading zero. Without quotes, WinGet read it as an octal number.');
    }
    const pieces = text.split(ROOT_VARIABLE);
    if (pieces.length === 1) return writeText(text);
    if (path.length === 1) {
      this.usesOwnFolder = true;
      return writeConcat(pieces.flatMap((piece, index) => (index > 0 ? [ROOT, piece] : [piece])));
    }
    this.#note(path, 'keeps ${WinGetConfigRoot} as text, since WinGet does not expand it in an array or an object.');
    return writeText(text);
  }

  #isQuoted(path: JsonPath): boolean {
    const range = this.place.at(...path).locate();
    return /["']/.test(range?.text?.charAt(range.column - 1) ?? '');
  }
}
