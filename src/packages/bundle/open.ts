import path from 'node:path';
import type { Context } from '../../base/context';
import type { OpenBundle, ReadFile } from '../../base/context/origin';
import { failure } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { sha256 } from '../../base/system/sha256';
import { hashContent, readContent, type Content, type Hasher } from '../files/content';
import { openKept } from '../files/kept';
import { KnownHashes } from '../files/known-hashes';
import { INDEX_NAME, parseIndex, SBOM_NAME, type BundleIndex } from './index-file';

export interface Unpacked {
  readonly bundle: OpenBundle;
  readonly document: ReadFile;
  readonly parameters?: ReadFile;
  readonly sbomFile: string;
  readonly hashes: KnownHashes;
}

async function checkUnpacked(file: ReadFile, folder: string, hasher?: Hasher): Promise<[BundleIndex, Content]> {
  const content = new Map(readContent(folder, hasher));
  content.delete(INDEX_NAME);
  const index = await parseIndex(readBytes(path.join(folder, INDEX_NAME)), file.path, new Set(content.keys()));
  if (hashContent(content) === index.hash) return [index, content];
  throw failure(`Cannot use ${file.path}`, 'its files are not those that it was made with. Make the bundle again.');
}

/** Unpacks the very bytes that were read, unless that has been done, and checks every file. */
export function unpackBundle(context: Context, file: ReadFile): Promise<Unpacked> {
  return openKept(context, 'bundles', {
    key: sha256(file.bytes),
    async fill(folder) {
      const { openArchive, unpack } = await import('../files/archive');
      const files = await openArchive(context, file.bytes, file.path);
      if (!files.some(({ name }) => name === INDEX_NAME)) {
        throw failure(`${file.path} is not a bundle`, `it has no ${INDEX_NAME}. 'dsc-bridge bundle' makes one.`);
      }
      context.tracer.info(`Unpacking ${file.path}`);
      await unpack(context, files, folder);
      await checkUnpacked(file, folder);
    },
    async open(folder) {
      const hashes = new KnownHashes(context, folder);
      const [{ document, parameters }, content] = await checkUnpacked(file, folder, hashes.hash);
      await hashes.save();
      const read = (name: string): ReadFile => ({
        path: path.join(folder, name),
        bytes: readBytes(path.join(folder, name)),
      });
      return {
        bundle: { file, folder, hashes: content },
        document: read(document),
        parameters: parameters === undefined ? undefined : read(parameters),
        sbomFile: path.join(folder, SBOM_NAME),
        hashes,
      };
    },
  });
}
