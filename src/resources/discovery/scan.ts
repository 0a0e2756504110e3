import path from 'node:path';
import type { Context } from '../../base/context';
import { findFiles, listFolder, realPathOf } from '../../base/system/files';
import { ENGINE_DIRECTORY } from '../../base/system/paths';
import { formOfFile, MANIFEST_GLOB } from '../manifests/read';
import { ManifestFile } from './manifest-file';

/** Most folders of a PATH hold no manifest, and a command that meets none need not load fast-glob. */
const findManifests = async (directory: string): Promise<readonly string[]> =>
  listFolder(directory).some(({ name }) => /\.dsc\./i.test(name))
    ? findFiles(directory, MANIFEST_GLOB, { dot: true })
    : [];

/**
 * The manifest files of the search path, in order. The shipped ones count as lying in the engine's directory, and
 * keep their own path however they are reached, since that is what they are recognised by.
 */
export async function scanDirectories(
  context: Context,
  directories: readonly string[],
  shipped: readonly string[],
): Promise<ManifestFile[]> {
  const bar = context.progress.start(directories.length);
  bar.announce('Looking for manifests');
  const engine = realPathOf(ENGINE_DIRECTORY);
  const asShipped = (file: string): string =>
    shipped.find((own) => path.basename(own) === path.basename(file) && realPathOf(own) === realPathOf(file)) ?? file;
  const scanned = new Set<string>();
  const files = new Set<string>();
  for (const directory of directories) {
    const real = realPathOf(directory);
    if (!scanned.has(real)) {
      scanned.add(real);
      if (real === engine) for (const file of shipped) files.add(file);
      for (const file of await findManifests(directory)) files.add(asShipped(file));
    }
    bar.complete();
  }
  bar.end();
  context.tracer.debug(`Found ${files.size} manifest files in ${directories.join(path.delimiter)}`);
  return [...files].flatMap((file) => {
    const form = formOfFile(file);
    return form ? [new ManifestFile(file, form)] : [];
  });
}
