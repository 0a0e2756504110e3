import { Tracer } from '../../../src/base/context/tracer';
import { Secrets } from '../../../src/base/secrets';
import { checkCodePage, decodeText } from '../../../src/base/text/decode';

const TEXT = 'a: café 5 € 😀\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (each) => each.codePointAt(0)).buffer);

const ENCODERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'UTF-32': utf32,
  'big-endian UTF-32': (text) => utf32(text).swap32(),
};

test.each(Object.entries(ENCODERS))('%s is read with and without a mark', (_, encode) => {
  expect([decodeText(encode(TEXT)), decodeText(encode(`\ufeff${TEXT}`))]).toEqual([TEXT, TEXT]);
});

test('what is not UTF-8 is Windows-1252, even where a part of it could be UTF-8', () => {
  expect(decodeText(Buffer.from('\x84Fu\xdf\x93 \x80', 'latin1'))).toBe('„Fuß“ €');
});

test.each(['\ufeffő', 'é', '€', 'да'])('legacy text that was appended to the UTF-8 %j loses nothing', (start) => {
  const bytes = Buffer.concat([Buffer.from(`${start}\n`), Buffer.from('\xe8\n', 'latin1')]);
  expect(decodeText(bytes)).toBe(`${start.replace('\ufeff', '')}\nè\n`);
});

test.each([
  ['Cyrillic', Buffer.from('a:\n  \xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'), [[expect.stringContaining('line 2')]]],
  ['Western', Buffer.from('Gr\xf6\xdfe \xe9t\xe9', 'latin1'), []],
  ['UTF-8', Buffer.from('Привет'), []],
  ['UTF-16', utf16('\ufeff한글한글 a'), []],
])('%s text draws a warning only if its code page is in doubt', (_, bytes, warnings) => {
  const warn = jest.fn();
  const tracer = new Tracer('warn', new Secrets(), ({ message }) => warn(message));
  // A file may be read several times in a run.
  for (let reading = 0; reading < 2; reading++) checkCodePage(tracer, 'f', bytes);
  expect(warn.mock.calls).toEqual(warnings);
});

test.each(['', 'a'])('%j is too short to show an encoding', (text) => {
  expect(decodeText(Buffer.from(text))).toBe(text);
});
