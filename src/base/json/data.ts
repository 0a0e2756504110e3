import fs from 'node:fs';
import { codeOf, failure, messageOf, type DscError, type SourceRange } from '../diagnostics';
import { createSource, locateSyntaxError, type Finder, type Source } from '../diagnostics/source';
import { decodeText } from '../text/decode';
import type { Json } from './index';
import { LIMITS } from './limits';
import { createJsonFinder, JsonSyntaxError, parseJson } from './parser';

export interface Data {
  readonly value: Json;
  readonly source: Source;
}

export interface DataOptions {
  /** Any value may be a secret, as in a parameter file, so diagnostics show keys alone. */
  readonly sensitive?: boolean;
}

const unreadable = (file: string, detail: string, range?: SourceRange): DscError =>
  failure(`Cannot read ${file}`, detail, { range, kind: 'input' });

/** Common causes of a syntax error, by what its line holds. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^```/, ' Remove the lines of the Markdown code fence.'],
  [/\u00a0/, ' The line holds a no-break space, as text from a web page may: type a plain space.'],
  [/[“”]/, ' The line holds typographic quotes: type plain ones.'],
  [/(: |- )\[[\w.]+\(/, ' Put an expression in double quotes.'],
];

export const looksLikeMof = (text: string): boolean =>
  /^[ \t]*instance[ \t]+of[ \t]+\w+([ \t]+as[ \t]+\$\w+)?\s{0,80}\{/im.test(text);

/** Why text that is not JSON is no YAML either, although YAML would read something into it. */
function findMistake(text: string, error: JsonSyntaxError): JsonSyntaxError | undefined {
  // A document may hold a MOF as text, but does not start as one.
  if (/^\s*(\/\*|instance\s+of\b)/i.test(text) && looksLikeMof(text)) {
    return new JsonSyntaxError(
      "it is a MOF. Run it as --file <name>.mof, or make a document of it with 'dsc-bridge convert'",
      0,
    );
  }
  const nul = text.indexOf('\0');
  if (nul >= 0) return new JsonSyntaxError('it holds a zero byte, so it is not text, or it mixes two encodings', nul);
  const atComment = /^\/[/*]/.test(text.slice(error.offset, error.offset + 2));
  // After a colon, these characters may start a network path.
  if (!atComment || /:\s*$/.test(text.slice(Math.max(0, error.offset - 80), error.offset))) return undefined;
  return new JsonSyntaxError("JSON has no comments; remove this one, or start it with '#' as in YAML", error.offset);
}

/** A parsed file can take a hundred times the memory of its text, so its size is judged before any is spent. */
function checkMarks(file: string, text: string, marks: RegExp, limit: number, what: string): void {
  if (text.length <= limit) return;
  for (let count = 1; marks.test(text); count++) {
    if (count > limit) throw unreadable(file, `it has more than the limit of ${limit} ${what}.`);
  }
}

function checkYamlSize(file: string, text: string): void {
  const advice = 'YAML. JSON may hold more';
  if (text.length > LIMITS.yamlLength) {
    throw unreadable(
      file,
      `it is not JSON, and is over the limit of ${LIMITS.yamlLength / 2 ** 20} MiB for ${advice}.`,
    );
  }
  checkMarks(file, text, /[\n,:"'[\]{}]|[ \t]+/g, LIMITS.yamlMarks, `words and punctuation marks for ${advice}`);
}

async function parseText(file: string, text: string): Promise<[Json | undefined, Finder]> {
  let jsonError: JsonSyntaxError;
  try {
    return [parseJson(text), createJsonFinder(text)];
  } catch (error) {
    if (!(error instanceof JsonSyntaxError) || error.pastLimit) throw error;
    jsonError = error;
  }
  const mistake = findMistake(text, jsonError);
  if (mistake) throw mistake;
  checkYamlSize(file, text);
  const { createYamlFinder, parseYaml } = await import('./yaml');
  try {
    return [parseYaml(text), createYamlFinder(text)];
  } catch (error) {
    const isMeantAsJson = /^\s*(\[\s*)?\{\s*"/.test(text);
    throw isMeantAsJson && error instanceof JsonSyntaxError && !error.pastLimit ? jsonError : error;
  }
}

/** Parses JSON or YAML. `file` names it in diagnostics. Every failure is of the kind `input`. */
export async function parseData(raw: string, file: string, { sensitive = false }: DataOptions = {}): Promise<Data> {
  if (raw.length > LIMITS.fileBytes) throw tooLarge(file);
  checkMarks(file, raw, /[,[{\n]|\r\n?/g, LIMITS.marks, 'lines, commas and brackets');
  // The last character is the mark that old DOS tools leave at the end of a file.
  const text = raw
    .slice(raw.startsWith('\ufeff') ? 1 : 0, raw.endsWith('\x1a') ? -1 : undefined)
    .replace(/\r\r?\n|\r/g, '\n');
  try {
    const [value, find] = text.trim() === '' ? [] : await parseText(file, text);
    if (value === undefined || !find) throw unreadable(file, 'it is empty.');
    return { value, source: createSource({ file, text, sensitive }, value, find) };
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const range = locateSyntaxError({ file, text, sensitive }, error.offset);
    const line = text
      .slice(error.offset - range.column + 1, error.offset + 200)
      .split('\n', 1)
      .join();
    const advice = ADVICE.find(([sign]) => sign.test(line))?.[1] ?? '';
    throw unreadable(file, `${error.message}.${advice}`, range);
  }
}

export function tooLarge(file: string, limit: number = LIMITS.fileBytes): DscError {
  const detail = `it is larger than the limit of ${limit / 2 ** 20} MiB.`;
  return unreadable(file, detail);
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

function readBounded(descriptor: number, limit: number): Buffer | undefined {
  const stats = fs.fstatSync(descriptor);
  if (stats.isFile()) return stats.size > limit ? undefined : fs.readFileSync(descriptor);
  // A pipe or a device tells no size, and may never end.
  const chunks: Buffer[] = [];
  const buffer = Buffer.allocUnsafe(2 ** 16);
  for (let total = 0; total <= limit;) {
    const count = fs.readSync(descriptor, buffer);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
    total += count;
  }
  return undefined;
}

/** The bytes of a file that a user gave us, within the size limit. */
export function readBytes(file: string, limit: number = LIMITS.fileBytes): Buffer {
  let descriptor: number | undefined;
  let bytes: Buffer | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    bytes = readBounded(descriptor, limit);
  } catch (error) {
    throw unreadable(file, `${REASONS[codeOf(error) ?? ''] ?? messageOf(error)}.`);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
  if (!bytes) throw tooLarge(file, limit);
  return bytes;
}

export async function readData(file: string, options?: DataOptions): Promise<Data> {
  return parseData(decodeText(readBytes(file)), file, options);
}
