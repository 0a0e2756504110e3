import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { listFolder } from '../../base/folders';
import { ENGINE_DIRECTORY } from '../../base/paths';
import { formOfFile } from '../manifests/read';
import { ManifestFile } from './manifest-file';

function realPathOf(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return file;
  }
}

const listNames = (directory: string): string[] =>
  listFolder(directory)
    .map(({ name }) => name)
    .filter(formOfFile)
    .sort();

/**
 * The manifest files of the search path, in order. The shipped ones count as lying in the engine's directory, and
 * keep their own path however they are reached, since that is what they are recognised by.
 */
export function scanDirectories(
  context: Context,
  directories: readonly string[],
  shipped: readonly string[],
): ManifestFile[] {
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
      for (const name of listNames(directory)) files.add(asShipped(path.join(directory, name)));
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
