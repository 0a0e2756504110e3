import { isUtf8 } from 'node:buffer';
import type { Tracer } from '../context/tracer';
import { warningAt } from '../diagnostics';

// Windows-1252 differs from Latin-1 only at 0x80 to 0x9f. Node's own decoder treats the two as one in some releases.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decodeUtf16(bytes: Buffer, bigEndian: boolean): string {
  const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (bigEndian ? Buffer.from(even).swap16() : even).toString('utf16le');
}

function decodeUtf32(bytes: Buffer, bigEndian: boolean): string {
  const units = Buffer.alloc(bytes.length);
  let size = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
    size += units.write(String.fromCodePoint(code > 0x10ffff ? 0xfffd : code), size, 'utf16le');
  }
  return units.toString('utf16le', 0, size);
}

const decodeLegacy = (latin1: string): string =>
  latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));

const HIGH_BYTES = /[\x80-\xff]+/g;
/** UTF-8 that Windows-1252 text would not hold by chance, as it does the `ß“` of a German quotation. */
const SURELY_UTF8 = /(?<![\x80-\xff])(?:[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}|(?:[\xc4-\xf4][\x80-\xbf]{1,3}){2})/;

/** A file may mix the two: Windows PowerShell's `Add-Content` appends in the legacy code page, whatever is there. */
function decodeUtf8OrLegacy(bytes: Buffer, isMarked: boolean): string {
  if (isUtf8(bytes)) return bytes.toString();
  const latin1 = bytes.toString('latin1');
  if (!isMarked && !SURELY_UTF8.test(latin1)) return decodeLegacy(latin1);
  return latin1.replace(HIGH_BYTES, (run) => {
    const part = Buffer.from(run, 'latin1');
    return isUtf8(part) ? part.toString() : decodeLegacy(run);
  });
}

function decodeMarked(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  // Without a mark, UTF-16 and UTF-32 show by the zero bytes of the first character, which is ASCII in all that we read.
  if (/^(fffe|(?!00)..00)0000/.test(start)) return decodeUtf32(bytes, false);
  if (/^0000(feff|00(?!00))/.test(start)) return decodeUtf32(bytes, true);
  if (/^(fffe|(?!00)..00)/.test(start)) return decodeUtf16(bytes, false);
  if (/^(feff|00(?!00)..)/.test(start)) return decodeUtf16(bytes, true);
  const isMarked = start.startsWith('efbbbf');
  return decodeUtf8OrLegacy(bytes.subarray(isMarked ? 3 : 0), isMarked);
}

const isAsciiCharacter = (byte = 0): boolean => byte > 0 && byte < 0x80;

/** Text saved as UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark. Line ends are kept. */
export function decodeText(bytes: Buffer): string {
  // Two ASCII characters rule out every mark, UTF-16 and UTF-32.
  if (isAsciiCharacter(bytes[0]) && isAsciiCharacter(bytes[1])) return decodeUtf8OrLegacy(bytes, false);
  return decodeMarked(bytes).replace(/^\ufeff+/, '');
}

/** Half of a surrogate pair has no form in UTF-8. */
export const toWellFormed = (text: string): string => text.replace(/[\ud800-\udfff]/gu, '\ufffd');

/** Warns of a file that is read as Windows-1252 but has whole words outside ASCII, as Western languages do not. */
export function checkCodePage(tracer: Tracer, name: string, bytes: Buffer): void {
  if (isUtf8(bytes) || bytes.includes(0)) return;
  const latin1 = bytes.toString('latin1');
  const word = [...latin1.matchAll(/[\x80-\xff]{4,}/g)].find(([run]) => !isUtf8(Buffer.from(run, 'latin1')));
  if (!word) return;
  const line = latin1.slice(0, word.index).split('\n').length;
  const warning = warningAt(
    `${name} is read as Windows-1252, but line ${line} looks like another code page. Save it as UTF-8.`,
  );
  if (tracer.isNews(warning)) tracer.report(warning);
}
