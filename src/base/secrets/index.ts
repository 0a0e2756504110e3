import { isNumber, isObject, type Json, type JsonObject } from '../json';
import { TextSet, unescapeOnce, type Span } from './search';

export const SECURE_MARK = '<secureValue>';

/** Whether a value is `{secureString: <string>}` or `{secureObject: <object>}`. */
export function isSecure(value: Json | undefined): boolean {
  if (!isObject(value) || value.size !== 1) return false;
  return typeof value.get('secureString') === 'string' || isObject(value.get('secureObject'));
}

export const wrapSecure = (value: string | JsonObject): JsonObject =>
  new Map([[typeof value === 'string' ? 'secureString' : 'secureObject', value]]);

/** What a secure wrapper holds. Any other value comes back as it is. */
export function unwrapSecure(value: Json): Json {
  return isObject(value) && isSecure(value) ? (value.get('secureString') ?? value.get('secureObject') ?? null) : value;
}

/** The value with what each wrapper in it holds. One that has none comes back as it is. */
export function unwrapAll(value: Json): Json {
  const open = unwrapSecure(value);
  if (!Array.isArray(open) && !isObject(open)) return open;
  const [items, opened] = [[...open.values()], Array.from(open.values(), unwrapAll)];
  if (opened.every((item, index) => item === items[index])) return open;
  return isObject(open) ? new Map([...open.keys()].map((key, index) => [key, opened[index] ?? null])) : opened;
}

// Shorter pieces of a secret, and shorter numbers, occur in ordinary text by chance.
const SHORTEST_PIECE = 4;

const RESPELLINGS = [
  ["'", "''"],
  [' ', '+'],
  ['/', '\\'],
  ['\\', '/'],
] as const;

// A logger may write JSON that holds JSON that holds a URI.
const ESCAPE_LEVELS = 3;

/** Spans that overlap get one mark, so that no end of a secret is left. */
function maskSpans(text: string, spans: Span[]): string {
  let [masked, done] = ['', 0];
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (start >= done) masked += text.slice(done, start) + SECURE_MARK;
    done = Math.max(done, end);
  }
  return masked + text.slice(done);
}

/** The secrets of one run, and the means to keep them out of what it shows. */
export class Secrets {
  readonly #added = new Set<string>();
  readonly #texts = new TextSet();

  /**
   * Notes a secret, in the forms in which it may come back: as it is, as PowerShell quotes it, as a web form encodes
   * its spaces, as a path with its slashes turned round, and line by line.
   */
  add(secret: string): void {
    if (secret.trim() === '' || secret === SECURE_MARK || this.#added.has(secret)) return;
    this.#added.add(secret);
    const lines = secret.split(/[\r\n]+/).map((line) => line.trim());
    const forms = [secret, ...RESPELLINGS.map(([from, to]) => secret.replaceAll(from, to))];
    for (const form of [...forms, ...lines.filter((line) => line.length >= SHORTEST_PIECE)]) this.#texts.add(form);
  }

  /** The same for text that may be a secret, unless it is so short that it would be met by chance. */
  addPiece(text: string): void {
    if (text.trim().length >= SHORTEST_PIECE) this.add(text);
  }

  /** Notes all the text in a value that is secret as a whole. A credential's user name is no secret. */
  addAll(value: Json): void {
    if (typeof value === 'string') this.add(value);
    else if (isNumber(value)) this.addPiece(String(value));
    else if (Array.isArray(value)) for (const item of value) this.addAll(item);
    for (const [key, item] of isObject(value) ? value : []) {
      // YAML reads `{password:value}` as one key.
      if (item === null) this.addPiece(key.replace(/^[\w.-]*[:= ]*/, ''));
      if (key.toLowerCase() !== 'username') this.addAll(item);
    }
  }

  /** Notes what the secure wrappers in a value hold, at any depth. */
  collect(value: Json | undefined): void {
    if (value !== undefined && isSecure(value)) this.addAll(value);
    else if (Array.isArray(value) || isObject(value)) for (const item of value.values()) this.collect(item);
  }

  redactText(text: string): string {
    if (this.#texts.size === 0) return text;
    // Earlier marks are passed over, or a secret such as "secure" would break them.
    const pieces = text.split(SECURE_MARK);
    return pieces.map((piece) => maskSpans(piece, this.#find(piece, ESCAPE_LEVELS))).join(SECURE_MARK);
  }

  /** Programs differ in what they escape and how, so the text is unescaped rather than the secret escaped. */
  #find(text: string, levels: number): Span[] {
    const spans = this.#texts.findIn(text);
    const inner = levels > 0 ? unescapeOnce(text) : undefined;
    if (!inner) return spans;
    return spans.concat(
      this.#find(inner.text, levels - 1).map(([start, end]) => [inner.locate(start), inner.locate(end)]),
    );
  }

  /** The value with the mark for each wrapper and each known secret. Keys stay, and what holds no secret is shared. */
  redact(value: Json): Json {
    if (typeof value === 'string') return this.redactText(value);
    if (isNumber(value)) return this.#texts.size > 0 && this.#texts.has(String(value)) ? SECURE_MARK : value;
    if (Array.isArray(value)) {
      const items = value.map((item) => this.redact(item));
      return items.every((item, index) => item === value[index]) ? value : items;
    }
    if (!isObject(value)) return value;
    if (isSecure(value)) return SECURE_MARK;
    let copy: JsonObject | undefined;
    for (const [key, item] of value) {
      const shown = this.redact(item);
      if (shown !== item) (copy ??= new Map(value)).set(key, shown);
    }
    return copy ?? value;
  }
}
