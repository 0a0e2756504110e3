// The functions of the category string that encode and decode.
import { isUtf8 } from 'node:buffer';
import { define } from '../definition';
import { fail } from '../errors';
import { STRING } from '../kinds';
import { defineConversion } from './string';

const encodeBase64 = (text: string): string => Buffer.from(text).toString('base64');

const decodeUtf8 = (bytes: Buffer): string =>
  isUtf8(bytes) ? bytes.toString() : fail('the decoded bytes are not valid UTF-8.', 0);

function decodeBase64(text: string): string {
  const bytes = Buffer.from(text, 'base64');
  // Node skips whatever is not base64, so the way back tells whether all of it was.
  return bytes.toString('base64') === text ? decodeUtf8(bytes) : fail('the string is not valid base64.', 0);
}

function decodeDataUri(uri: string): string {
  const [header, before, after] =
    /^data:(?:[^:;=,][^;=,]*)?(?:;charset=([^;,]*);base64|;base64(?:;charset=([^;,]*))?),/.exec(uri) ??
    fail('the string is not a data URI of the form data:[type][;charset=utf-8];base64,<data>.', 0);
  if (!/^utf-?8$/i.test(before ?? after ?? 'utf-8')) fail('the charset is not supported; it must be utf-8.', 0);
  return decodeBase64(uri.slice(header.length));
}

/** Percent-encodes all but letters, digits and `-_.~`. */
export function encodeComponent(text: string): string {
  // Going through bytes replaces half a surrogate pair, on which encodeURIComponent throws.
  const encoded = encodeURIComponent(Buffer.from(text).toString());
  return encoded.replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** The bytes of percent-encoded text. A malformed escape stays as it is. */
function decodeComponent(text: string): Buffer {
  const bytes = Buffer.from(text).toString('latin1');
  const decoded = bytes.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(decoded, 'latin1');
}

function resolveUri(base: string, relative: string): string {
  if (base === '') fail('the base URI cannot be empty.', 0);
  if (!URL.canParse(base)) fail('the base URI must be absolute, with a scheme such as https://.', 0);
  if (relative === '') return base;
  if (relative.startsWith('///')) fail("the relative URI cannot start with '///'.", 1);
  return URL.canParse(relative, base) ? new URL(relative, base).href : fail('the two do not make a valid URI.', 1);
}

export const ENCODING_FUNCTIONS = [
  defineConversion('base64', 'Encodes the UTF-8 bytes of a string as base64.', "'hello'", encodeBase64),
  defineConversion('base64ToString', 'Decodes base64 whose bytes are UTF-8 text.', "'aGVsbG8='", decodeBase64),
  defineConversion(
    'dataUri',
    'Encodes a string as a data URI with base64 content.',
    "'hello'",
    (text) => `data:application/json;base64,${encodeBase64(text)}`,
  ),
  defineConversion(
    'dataUriToString',
    'Decodes a data URI whose content is UTF-8 text in base64.',
    "'data:text/plain;base64,aGVsbG8='",
    decodeDataUri,
  ),
  defineConversion('uriComponent', 'Percent-encodes all but letters, digits and -_.~.', "'a b/c'", encodeComponent),
  defineConversion('uriComponentToString', 'Decodes percent-encoded text. A + stays a +.', "'a%20b%2Fc'", (text) =>
    decodeUtf8(decodeComponent(text)),
  ),
  define({
    name: 'uri',
    category: ['string'],
    usage: 'base, relative',
    description: 'Resolves a relative URI against an absolute one, as a browser does.',
    example: "'https://example.com/a/b', '../c'",
    takes: [STRING, STRING],
    returns: STRING,
    run: ([base, relative]) => resolveUri(base, relative),
  }),
];
