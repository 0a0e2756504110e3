import fs from 'node:fs';
import type { Context } from '../../base/context';
import type { OutputFormat } from '../../base/context/settings';
import { codeOf, failure, messageOf } from '../../base/diagnostics';
import type { Io } from '../../base/process/io';
import { clearKept } from '../../packages/files/kept';
import { CacheFile, cacheFileOf } from '../../powershell/modules/cache-file';
import { hasSameFiles } from '../../powershell/modules/disk';
import { findManifestFiles } from '../../powershell/modules/manifest-files';
import { printList, printValues } from '../output/print';

export function printPath(context: Context, io: Io): undefined {
  io.stdout.write(`${cacheFileOf(context)}\n`);
}

export function showCache(context: Context, io: Io, format?: OutputFormat): Promise<undefined> {
  const cache = new CacheFile(cacheFileOf(context));
  if (cache.unusable) context.tracer.warn(`Nothing is cached in ${cache.file}: ${cache.unusable}.`);
  const entries = [...cache.entries.keys()]
    .sort()
    .flatMap((file) => cache.get(file)?.model ?? [])
    .map((model) => ({
      module: model.name,
      version: model.version,
      path: model.path,
      changed: !hasSameFiles(model),
      resources: model.resources.map(({ name }) => name),
      problems: model.problems.map(({ message, position }) => `${position.file}:${position.line}: ${message}`),
    }));
  return printList(
    context,
    io,
    entries,
    {
      Module: ({ module }) => module,
      Version: ({ version }) => version,
      Resources: ({ resources }) => String(resources.length),
      Problems: ({ problems }) => String(problems.length),
      Changed: ({ changed }) => (changed ? 'yes' : 'no'),
      Path: ({ path }) => path,
    },
    format,
  );
}

export async function clearCache(context: Context): Promise<undefined> {
  await clearKept(context);
  const file = cacheFileOf(context);
  try {
    fs.unlinkSync(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR')
      throw failure(`Cannot remove ${file}`, messageOf(error));
  }
}

export async function printManifests(context: Context, io: Io): Promise<undefined> {
  return printValues(
    context,
    io,
    (await findManifestFiles(context)).map((manifestPath) => ({ manifestPath })),
    'json',
  );
}
