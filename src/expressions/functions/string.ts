import type { Machine } from '../../base/context/machine';
import { stringifyJson } from '../../base/json/writer';
import { define, type FunctionDefinition } from '../definition';
import { fail } from '../errors';
import { ANY, ARRAY, BOOLEAN, either, INTEGER, NUMBER, optional, STRING } from '../kinds';
import { checkTotalSize, joinText, splitText } from '../size';
import { requireItems } from './arguments';
import { advance } from './code-points';
import { formatTemplate } from './format';
import { makeUniqueString } from './unique-string';

const FORMATTED = either(STRING, INTEGER, BOOLEAN);

/** A function from one string to another. */
export function defineConversion(
  name: string,
  description: string,
  example: string,
  convert: (text: string) => string,
): FunctionDefinition {
  const signature = { name, category: ['string'], usage: 'text', description, example, returns: STRING } as const;
  return define({ ...signature, takes: [STRING], run: ([text]) => convert(text) });
}

function defineAffixTest(name: 'startsWith' | 'endsWith', verb: string): FunctionDefinition {
  return define({
    name,
    category: ['string'],
    usage: 'text, part',
    description: `Tells whether a string ${verb} with another. Case counts.`,
    example: "'web01', 'web'",
    takes: [STRING, STRING],
    returns: BOOLEAN,
    run: ([text, part]) => text[name](part),
  });
}

/** JavaScript's own `trim` takes a byte-order mark for white space, and not the next-line character. */
function trimWhiteSpace(text: string): string {
  const start = text.search(/\P{White_Space}/u);
  if (start < 0) return '';
  let end = text.length;
  while (/\p{White_Space}/u.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

function appendPath({ platform }: Machine, path: string, part: string): string {
  if (platform !== 'win32') return part.startsWith('/') ? part : path + (/(^|\/)$/.test(path) ? '' : '/') + part;
  if (/^([a-z]:|[\\/]{2})/i.test(part)) return part;
  // A part that starts at the root keeps the drive or the share.
  if (/^[\\/]/.test(part)) return (/^([a-z]:|[\\/]{2}[^\\/]+[\\/][^\\/]+)/i.exec(path)?.[0] ?? '') + part;
  return path + (/(^|^[a-z]:|[\\/])$/i.test(path) ? '' : '\\') + part;
}

function splitAtAny(text: string, separators: readonly string[]): string[] {
  if (separators.length === 0 || separators.includes('')) fail('a separator cannot be empty.', 1);
  const escaped = separators.map((separator) => separator.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return splitText(text, new RegExp(escaped.join('|')));
}

export const STRING_FUNCTIONS = [
  defineConversion('toLower', 'Converts a string to lower case.', "'CAFÉ'", (text) => text.toLowerCase()),
  defineConversion('toUpper', 'Converts a string to upper case.', "'café'", (text) => text.toUpperCase()),
  defineConversion('trim', 'Removes white space from both ends of a string.', "'  a b '", trimWhiteSpace),
  defineAffixTest('startsWith', 'starts'),
  defineAffixTest('endsWith', 'ends'),
  define({
    name: 'string',
    category: ['string'],
    usage: 'value',
    description: 'Writes a value as compact JSON. A string stays as it is.',
    example: 'createArray(1, 2)',
    takes: [ANY],
    returns: STRING,
    run: ([value]) => (typeof value === 'string' ? value : stringifyJson(value)),
  }),
  define({
    name: 'format',
    category: ['string'],
    usage: 'template, value, ...',
    description: 'Puts values into the placeholders of a template: {0} by position, or {} for the next.',
    constraints:
      '{{ and }} stand for braces. An integer takes the styles :x, :X, :o, :b, :e and :E. Widths do not pad.',
    example: "'{0}-{1:x}', 'web', 255",
    takes: [STRING, FORMATTED],
    rest: FORMATTED,
    returns: STRING,
    run: ([template, ...values]) => formatTemplate(template, values),
  }),
  define({
    name: 'join',
    category: ['string'],
    usage: 'array, separator',
    description: 'Joins the items of an array into a string, with a separator between them.',
    constraints: 'The items are strings, numbers or booleans.',
    example: "createArray(80, 443), ','",
    takes: [ARRAY, STRING],
    returns: STRING,
    run: ([items, separator]) => joinText(requireItems(either(STRING, NUMBER, BOOLEAN), items).map(String), separator),
  }),
  define({
    name: 'split',
    category: ['string'],
    usage: 'text, separator',
    description: 'Cuts a string into an array at a separator, or at any of an array of them.',
    constraints: "A separator is not empty. Microsoft's engine does not have this function.",
    example: "'a,b', ','",
    takes: [STRING, either(STRING, ARRAY)],
    returns: ARRAY,
    run: ([text, by]) => splitAtAny(text, typeof by === 'string' ? [by] : requireItems(STRING, by, 1)),
  }),
  define({
    name: 'replace',
    category: ['string'],
    usage: 'text, old, new',
    description: 'Replaces every occurrence of one string by another. Case counts, and nothing is a pattern.',
    constraints: "The old string is not empty. Microsoft's engine does not have this function.",
    example: "'a.b.c', '.', '-'",
    takes: [STRING, STRING, STRING],
    returns: STRING,
    run: ([text, old, replacement]) =>
      old === '' ? fail('the string to replace cannot be empty.', 1) : joinText(splitText(text, old), replacement),
  }),
  define({
    name: 'substring',
    category: ['string'],
    usage: 'text, start, [length]',
    description: 'Gives the characters from an index on, or that many of them.',
    constraints: 'The part lies within the string.',
    example: "'hello', 1, 3",
    takes: [STRING, INTEGER, optional(INTEGER)],
    returns: STRING,
    run([text, start, length]) {
      if (start < 0) fail('the start cannot be negative.', 1);
      const from = advance(text, Number(start)) ?? fail('the start is past the end of the string.', 1);
      if (length === undefined) return text.slice(from);
      if (length < 0) fail('the length cannot be negative.', 2);
      return text.slice(
        from,
        advance(text, Number(length), from) ?? fail('the length runs past the end of the string.', 2),
      );
    },
  }),
  define({
    name: 'path',
    category: ['string'],
    usage: 'first, second, ...',
    description: "Joins parts with the system's path separator. An absolute part drops those before it.",
    example: "'/etc', 'ssh', 'sshd_config'",
    takes: [STRING, STRING],
    rest: STRING,
    returns: STRING,
    run(parts, { scope }) {
      checkTotalSize(parts);
      return parts.reduce((path, part) => appendPath(scope.context, path, part));
    },
  }),
  define({
    name: 'uniqueString',
    category: ['string'],
    usage: 'text, ...',
    description: 'Makes a hash of 13 characters, always the same for the same strings. It is not cryptographic.',
    example: "'site', 'eu'",
    takes: [STRING],
    rest: STRING,
    returns: STRING,
    run: (parts) => makeUniqueString(joinText(parts, '-')),
  }),
];
