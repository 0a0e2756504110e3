// Zip files, which packages and bundles both are. Nothing in one is trusted.
import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import type { Context } from '../../base/context';
import { checkInterrupt, DscError, failure, messageOf } from '../../base/diagnostics';
import { LIMITS } from '../../base/json/limits';
import { createFile } from './write';

export interface ArchivedFile {
  /** Its path, with slashes. */
  readonly name: string;
  read(): AsyncIterable<Buffer>;
}

const [KIND_BITS, FILE, FOLDER] = [0o170000, 0o100000, 0o040000];
const NOT_ON_WINDOWS = /[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

function findEntryFault({ platform }: Context, entry: Entry): string | undefined {
  const steps = entry.fileName.replace(/\/$/, '').split('/');
  const kind = (entry.externalFileAttributes >>> 16) & KIND_BITS;
  if (![0, FILE, FOLDER].includes(kind)) return 'is a link or a device';
  if (entry.isEncrypted()) return 'is encrypted';
  const isPlain = (step: string): boolean =>
    !/^\.{0,2}$|\p{Cc}/u.test(step) && !(platform === 'win32' && NOT_ON_WINDOWS.test(step));
  return steps.every(isPlain) ? undefined : 'is not a name that a file may have';
}

/** yauzl holds an entry to its stated size, and leaves the checksum to us. */
async function* readEntry(zip: ZipFile, entry: Entry, subject: string): AsyncGenerator<Buffer> {
  let sum = 0;
  try {
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
    if (sum !== entry.crc32) throw new Error('its checksum is wrong');
  } catch (error) {
    throw failure(`Cannot read ${subject}`, `${entry.fileName} in it is damaged: ${messageOf(error)}.`);
  }
}

function explainRefusal(error: unknown): string {
  const [, name] = /^(?:invalid relative path|absolute path): (.*)/s.exec(messageOf(error)) ?? [];
  if (name !== undefined) return `the path ${name} in it leaves its folder.`;
  return `it is not a zip file, or is damaged or cut short (${messageOf(error).replace(/\. .*|\.$/s, '')}).`;
}

/** The files of an archive. It fails, before any is read, for one that is unsafe or past a limit. */
export async function openArchive(context: Context, bytes: Buffer, subject: string): Promise<ArchivedFile[]> {
  const refuse = (detail: string): DscError => failure(`Cannot read ${subject}`, detail);
  const files: ArchivedFile[] = [];
  let size = 0;
  try {
    const zip = await fromBufferPromise(bytes);
    if (zip.entryCount > LIMITS.archiveEntries) {
      throw refuse(`it has more than the limit of ${LIMITS.archiveEntries} entries.`);
    }
    for await (const entry of zip.eachEntry()) {
      const fault = findEntryFault(context, entry);
      if (fault !== undefined) throw refuse(`${entry.fileName} in it ${fault}.`);
      if ((size += entry.uncompressedSize) > LIMITS.unpackedBytes) {
        throw refuse(`unpacked, it passes the limit of ${LIMITS.unpackedBytes / 2 ** 20} MiB.`);
      }
      if (!entry.fileName.endsWith('/'))
        files.push({ name: entry.fileName, read: () => readEntry(zip, entry, subject) });
    }
  } catch (error) {
    throw error instanceof DscError ? error : refuse(explainRefusal(error));
  }
  return files;
}

/** The bytes of a file that is to be parsed. */
export async function readArchived(file: ArchivedFile): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file.read()) {
    if ((size += chunk.length) > LIMITS.fileBytes) throw failure(`Cannot read ${file.name}`, 'it is too large.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Writes the files below a folder that has none of them. */
export async function unpack(context: Context, files: readonly ArchivedFile[], folder: string): Promise<void> {
  for (const file of files) {
    checkInterrupt(context);
    const target = path.join(folder, file.name);
    let isStarted = false;
    for await (const chunk of file.read()) {
      (isStarted ? fs.appendFileSync : createFile)(target, chunk);
      isStarted = true;
    }
    if (!isStarted) createFile(target, Buffer.alloc(0));
  }
}
