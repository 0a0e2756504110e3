import fs from 'node:fs';
import type { Context } from '../../base/context';
import { pathsOf } from '../../base/context/machine';
import type { ReadFile } from '../../base/context/origin';
import { failure } from '../../base/diagnostics';
import { parseData, readBytes, tooLarge, type Data, type DataOptions } from '../../base/json/data';
import { LIMITS } from '../../base/json/limits';
import type { Io } from '../../base/process/io';
import { checkCodePage, decodeText } from '../../base/text/decode';
import { readDocumentBytes } from '../../packages/names';
import type { Catalog } from '../../resources/catalog';
import { parseFile } from '../../resources/extensions/parse-file';

export const STDIN = '-';

export interface InputFlags {
  readonly input?: string;
  readonly file?: string;
}

/** Input that has been read but not yet parsed, so that policy can judge a file before an extension sees it. */
export interface RawInput {
  /** What diagnostics call it. */
  readonly name: string;
  /** Bytes are yet to be decoded. */
  readonly content: string | Buffer;
  readonly file?: ReadFile;
}

async function readStdinBytes(io: Io): Promise<Buffer> {
  const bytes = await io.readStdin();
  if (bytes.length > LIMITS.fileBytes) throw tooLarge('stdin');
  return bytes;
}

/** All of stdin, in whichever encoding it comes. */
export const readStdinText = async (io: Io): Promise<string> => decodeText(await readStdinBytes(io));

export async function readFileArgument(io: Io, file: string, read = readBytes): Promise<RawInput> {
  // Stdin may be a socket, which cannot be opened by name, and in the host the name means another's stdin.
  if (file === STDIN || file === '/dev/stdin') return { name: 'stdin', content: await readStdinBytes(io) };
  const path = pathsOf(io).resolve(io.cwd, file);
  const bytes = read(path);
  return { name: path, content: bytes, file: { path, bytes } };
}

/** A file that has to be one, since its place counts. It may be as large as a bundle. */
export function readNamedFile(io: Io, name: string): ReadFile {
  if (name === STDIN) throw failure('Cannot read stdin', 'this takes the path of a file.', { kind: 'input' });
  const path = pathsOf(io).resolve(io.cwd, name);
  return { path, bytes: readDocumentBytes(path) };
}

/** The text of `--input` or `--file`, if either is given. */
export async function readInput(io: Io, { input, file }: InputFlags, read = readBytes): Promise<RawInput | undefined> {
  if (file !== undefined) return readFileArgument(io, file, read);
  if (input === undefined) return undefined;
  if (input.trim() !== '' && fs.existsSync(pathsOf(io).resolve(io.cwd, input))) {
    throw failure('--input takes text', `'${input}' is a path. To read a file, use --file.`, { kind: 'input' });
  }
  return { name: '--input', content: input };
}

/** Parses input as JSON or YAML, unless it is a file that an import extension takes. */
export async function parseInput(
  context: Context,
  catalog: Catalog,
  { name, content, file }: RawInput,
  options?: DataOptions,
): Promise<Data> {
  if (file) return parseFile(context, catalog, file, options);
  if (typeof content === 'string') return parseData(content, name, options);
  checkCodePage(context.tracer, name, content);
  return parseData(decodeText(content), name, options);
}
