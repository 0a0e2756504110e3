import type { Context } from '../../base/context';
import { pathsOf } from '../../base/context/machine';
import { parseData, readBytes, type Data } from '../../base/json/data';
import { stringifyJson } from '../../base/json/writer';
import type { ImportOptions } from '../catalog';
import { invoke } from '../commands/invoke';
import { warnOfFailure } from '../discovery/attempts';
import { warnIfDeprecated } from '../discovery/deprecation';
import { evaluateAlone } from '../manifests/admit';
import type { ExtensionManifest, ImportCommand } from '../manifests/model';
import type { ShippedExtension } from '../resource';

async function convert(
  context: Context,
  extension: ExtensionManifest,
  command: ImportCommand,
  file: string,
): Promise<string> {
  warnIfDeprecated(context, extension);
  const stdout = await invoke(context, extension, command, { values: { fileArg: file } });
  if (command.output === undefined || stdout.trim() === '') return stdout;
  return stringifyJson(await evaluateAlone(context, command.output, stdout), 2);
}

/** What the first extension that takes a file makes of it. Where none does, the caller reads the file as it is. */
export async function importFile(
  context: Context,
  extensions: readonly ExtensionManifest[],
  shipped: readonly ShippedExtension[],
  file: string,
  options?: ImportOptions,
): Promise<Data | undefined> {
  const paths = pathsOf(context);
  const fullPath = paths.resolve(context.cwd, file);
  for (const extension of extensions) {
    if (!extension.import?.fileExtensions.includes(paths.extname(file).slice(1))) continue;
    const own = shipped.find((each) => each.file === extension.file)?.import;
    if (own) return own(context, { path: fullPath, bytes: options?.bytes ?? readBytes(fullPath) });
    try {
      const text = await convert(context, extension, extension.import, fullPath);
      if (text.trim() !== '') return await parseData(text, `${file}, as imported by ${extension.type}`, options);
    } catch (error) {
      warnOfFailure(context, `The extension '${extension.type}' could not import ${file}`, error);
    }
  }
  return undefined;
}
