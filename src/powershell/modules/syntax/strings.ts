import { SourceSyntaxError, type Scanner } from './scanner';
import { OPAQUE, toText, type Value } from './values';

interface Quotes {
  readonly here: RegExp;
  readonly single: string;
  readonly double: string;
}

// PowerShell takes curly quotes for straight ones.
const ANY_QUOTES: Quotes = { here: /@(['‘-‛"“-„])[^\S\r\n]*(?:\r\n?|\n)/y, single: "'‘’‚‛", double: '"“”„' };
const STRAIGHT_QUOTES: Quotes = { here: /@(['"])[^\S\r\n]*(?:\r\n?|\n)/y, single: "'", double: '"' };

const ESCAPES = new Map(
  Object.entries({ 0: '\0', a: '\x07', b: '\b', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }),
);

/** Reads the variable or subexpression at the scanner's `$`, if there is one. */
type Expander = () => Value | undefined;

function readEscape(scanner: Scanner): string {
  const [, code, character = ''] = scanner.take(/u\{([\da-fA-F]{1,5}|10[\da-fA-F]{4})\}|([^])/y) ?? [];
  return code === undefined ? (ESCAPES.get(character) ?? character) : String.fromCodePoint(parseInt(code, 16));
}

/** Moves past the end of a here-string, if the scanner is at it. The line break before it is no part of the text. */
function takeHereEnd(scanner: Scanner, closers: string, isFirst: boolean): boolean {
  const start = scanner.offset;
  if ((scanner.take(/\r\n?|\n/y) ?? isFirst) && closers.includes(scanner.text[scanner.offset] ?? ' ')) {
    scanner.offset++;
    if (scanner.takeText('@')) return true;
  }
  scanner.offset = start;
  return false;
}

/** Reads a string of any of the four kinds, if one starts here. */
export function readString(scanner: Scanner, legacy: boolean, expand: Expander): string | typeof OPAQUE | undefined {
  const { here, single, double } = legacy ? STRAIGHT_QUOTES : ANY_QUOTES;
  const start = scanner.offset;
  const hereQuote = scanner.take(here)?.[1];
  const closers = [single, double].find((quotes) => quotes.includes(hereQuote ?? scanner.text[start] ?? ' '));
  if (closers === undefined) return undefined;
  if (hereQuote === undefined) scanner.offset++;
  const bodyStart = scanner.offset;
  const parts: (string | undefined)[] = [];
  while (hereQuote === undefined || !takeHereEnd(scanner, closers, scanner.offset === bodyStart)) {
    const character = scanner.text[scanner.offset];
    if (character === undefined) throw new SourceSyntaxError('This string has no end.', start);
    const inserted = character === '$' && closers === double ? expand() : undefined;
    if (inserted !== undefined) {
      parts.push(toText(inserted));
      continue;
    }
    scanner.offset++;
    if (hereQuote === undefined && closers.includes(character)) {
      const next = scanner.text[scanner.offset] ?? ' ';
      if (!closers.includes(next)) break;
      scanner.offset++;
      parts.push(next);
    } else {
      parts.push(character === '`' && closers === double ? readEscape(scanner) : character);
      parts.push(scanner.take(/[\w .,:/\\-]*/y)?.[0]);
    }
  }
  return parts.includes(undefined) ? OPAQUE : parts.join('');
}
