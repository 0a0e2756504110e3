// The bytes of files: what Contents stands for, and whether a file is like its source.
import fs from 'node:fs';
import type { Context } from '../../base/context';
import { checkInterrupt, failure } from '../../base/diagnostics';
import type { Entry } from './entries';
import type { Checksum } from './request';

const MARK = '\ufeff';
const LARGEST_CHUNK = 1 << 20;

/** Windows' resource writes a byte-order mark, and Windows PowerShell needs one. Elsewhere it would break a `#!`. */
export function encodeContents({ platform }: Context, text: string): Buffer {
  return Buffer.from(platform === 'win32' && text !== '' && !text.startsWith(MARK) ? MARK + text : text);
}

/** Opens the very file that was looked at, and not a link or a pipe that has taken its place since. */
export async function withFile<T>(entry: Entry, use: (file: fs.promises.FileHandle) => Promise<T>): Promise<T> {
  const file = await fs.promises.open(entry.path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const { ino } = fs.fstatSync(file.fd);
    if (ino !== entry.stats.ino) throw failure(`Cannot read ${entry.path}`, 'it was replaced meanwhile. Try again.');
    return await use(file);
  } finally {
    await file.close();
  }
}

export async function holdsText(entry: Entry, text: string): Promise<boolean> {
  const form = [text, MARK + text].map((each) => Buffer.from(each)).find(({ length }) => length === entry.stats.size);
  return form !== undefined && form.equals(await withFile(entry, (file) => file.readFile()));
}

/** Each chunk is valid until the next is asked for. */
export async function* readChunks(context: Context, file: fs.promises.FileHandle): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(LARGEST_CHUNK, fs.fstatSync(file.fd).size + 4096));
  for (;;) {
    checkInterrupt(context);
    const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

async function hasSameBytes(context: Context, source: Entry, copy: Entry): Promise<boolean> {
  if (source.stats.size !== copy.stats.size) return false;
  const { createHash } = await import('node:crypto');
  const digest = async (file: fs.promises.FileHandle): Promise<string> => {
    const hash = createHash('sha256');
    for await (const chunk of readChunks(context, file)) hash.update(chunk);
    return hash.digest('hex');
  };
  return (await withFile(source, digest)) === (await withFile(copy, digest));
}

/** A date only spares reading. Not every file system can hold the source's, and a copy would then drift for ever. */
export async function isLikeSource(context: Context, source: Entry, copy: Entry, by?: Checksum): Promise<boolean> {
  const [theirs, ours] = [source.stats, copy.stats];
  if (by === undefined) return true;
  if (by === 'ModifiedDate' && Math.abs(theirs.mtimeMs - ours.mtimeMs) < 0.01) return true;
  if (by === 'CreatedDate' && theirs.birthtimeMs > 0 && theirs.birthtimeMs <= ours.birthtimeMs) return true;
  return hasSameBytes(context, source, copy);
}
