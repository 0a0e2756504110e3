import type { Context } from '../../base/context';
import { pathsOf } from '../../base/context/machine';
import { isObject, type Json } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { warnOfFailure } from '../discovery/attempts';
import { warnIfDeprecated } from '../discovery/deprecation';
import { ManifestFile } from '../discovery/manifest-file';
import type { Command, ExtensionManifest } from '../manifests/model';
import { formOfContent, formOfFile, MANIFEST_SUFFIXES } from '../manifests/read';
import type { ShippedExtension } from '../resource';

function openPath(context: Context, { type }: ExtensionManifest, file: string): ManifestFile[] {
  const form = formOfFile(file);
  if (!form) context.tracer.info(`Skipped ${file}, which does not have the name of a manifest`);
  return form ? [new ManifestFile(file, form, { extension: type })] : [];
}

async function runDiscover(context: Context, extension: ExtensionManifest, command: Command): Promise<ManifestFile[]> {
  const [{ invoke }, { Output }] = await Promise.all([import('../commands/invoke'), import('../commands/output')]);
  const stdout = await invoke(context, extension, command, { values: { extensionsArg: MANIFEST_SUFFIXES.join(',') } });
  const output = new Output(stdout, `the discover of '${extension.type}'`);
  return output.values().flatMap((line: Json) => {
    const [file, content] = isObject(line) ? [line.get('manifestPath'), line.get('manifestContent')] : [];
    if (isObject(content)) {
      const origin = { extension: extension.type, content: stringifyJson(content, 2) };
      return [new ManifestFile(extension.file, formOfContent(content), origin)];
    }
    if (typeof file !== 'string') throw output.refuse("each line must have 'manifestPath' or 'manifestContent'.");
    if (!pathsOf(context).isAbsolute(file)) throw output.refuse(`'${file}' is not an absolute path.`);
    return openPath(context, extension, file);
  });
}

/** The manifests that an extension finds. If it fails, that is a warning and it has found none. */
export async function discoverWith(
  context: Context,
  extension: ExtensionManifest,
  shipped: ShippedExtension | undefined,
): Promise<ManifestFile[]> {
  if (!extension.discover) return [];
  warnIfDeprecated(context, extension);
  try {
    if (!shipped?.discover) return await runDiscover(context, extension, extension.discover);
    return (await shipped.discover(context)).flatMap((file) => openPath(context, extension, file));
  } catch (error) {
    warnOfFailure(context, `Skipped the resources of the extension '${extension.type}'`, error);
    return [];
  }
}
