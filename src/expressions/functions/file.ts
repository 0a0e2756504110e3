import { checkCodePage, decodeText, decodeUtf16 } from '../../base/text/decode';
import { define } from '../definition';
import { fail } from '../errors';
import { listChoices, optional, STRING } from '../kinds';

/** Bicep's. */
const ENCODINGS = new Map<string, (bytes: Buffer) => string>([
  ['iso-8859-1', (bytes) => bytes.toString('latin1')],
  ['us-ascii', (bytes) => bytes.toString('latin1').replace(/[\x80-\xff]/g, '?')],
  ['utf-8', (bytes) => bytes.toString()],
  ['utf-16', (bytes) => decodeUtf16(bytes, false)],
  ['utf-16be', (bytes) => decodeUtf16(bytes, true)],
]);

export const FILE_FUNCTIONS = [
  define({
    name: 'loadTextContent',
    category: ['string', 'system'],
    usage: 'path, [encoding]',
    description:
      "Gives the text of a file below the document's folder, with its line ends and with no byte-order mark.",
    constraints:
      "The encoding is found unless it is given: 'iso-8859-1', 'us-ascii', 'utf-8', 'utf-16' or 'utf-16BE'. Microsoft's engine does not have this function.",
    example: "'templates/motd.txt'",
    takes: [STRING, optional(STRING)],
    returns: STRING,
    async run([path, encoding], { scope }) {
      const decode = encoding === undefined ? decodeText : ENCODINGS.get(encoding.toLowerCase());
      if (!decode) fail(`the encoding must be ${listChoices([...ENCODINGS.keys()])}.`, 1);
      const file = await (scope.loadFile ?? fail('only a document can read files.'))(path);
      if (encoding === undefined) checkCodePage(scope.context.tracer, file.path, file.bytes);
      const text = decode(file.bytes).replace(/^\ufeff/, '');
      return text.includes('\0')
        ? fail(`${file.path} holds a zero byte, so it is not text in this encoding.`, 0)
        : text;
    },
  }),
];
