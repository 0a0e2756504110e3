import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { failure } from '../../base/diagnostics';
import { parseData, type Data, type DataOptions } from '../../base/json/data';
import { checkCodePage, decodeText } from '../../base/text/decode';
import type { Catalog } from '../catalog';

/** Parses a file as JSON or YAML, unless an import extension takes it. */
export async function parseFile(
  context: Context,
  catalog: Catalog,
  { path, bytes }: ReadFile,
  options?: DataOptions,
): Promise<Data> {
  const imported = await catalog.importFile(context, path, { ...options, bytes });
  if (imported) return imported;
  if (/\.ps1$/i.test(path)) {
    const detail = "it is a script. 'dsc-bridge convert' makes documents of a Configuration script.";
    throw failure(`Cannot read ${path}`, detail, { kind: 'input' });
  }
  checkCodePage(context.tracer, path, bytes);
  return parseData(decodeText(bytes), path, options);
}
