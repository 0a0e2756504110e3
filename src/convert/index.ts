// Turns what was written for PowerShell DSC or for WinGet 0.2 into DSC v3 documents.
import path from 'node:path';
import type { Context } from '../base/context';
import { failure } from '../base/diagnostics';
import { isObject } from '../base/json';
import { looksLikeMof, parseData, readBytes } from '../base/json/data';
import { checkCodePage, decodeText } from '../base/text/decode';
import type { ModuleIndex } from '../powershell/modules';
import type { Session } from '../powershell/session/session';
import { writeDocument } from './document';
import type { Conversion, ConvertOptions } from './model';
import type { ScriptOptions } from './script';

export type { Conversion, ConvertOptions, SecureParameter } from './model';
export { Readiness, type Verdict } from './readiness';

/** What one file gives. */
export interface Converted {
  readonly file: string;
  readonly kind: 'mof' | 'script' | 'winget';
  readonly conversions: readonly Conversion[];
  /** Whole sentences on the file, where they are about no one node. */
  readonly notes: readonly string[];
  /** The parameters that a script took. */
  readonly used?: readonly string[];
}

/** Only its name makes a file a script, so that nothing runs unexpectedly. */
export const isScript = (file: string): boolean => /\.psm?1$/i.test(file);

async function convertWinGetFile(file: string, text: string, options: ConvertOptions): Promise<Converted> {
  const refuse = (why: string): Error =>
    failure(
      `Cannot convert ${file}`,
      `${why} convert takes a compiled MOF, a Configuration script (.ps1) or a WinGet 0.2 file.`,
      { kind: 'input' },
    );
  if (/\.psd1$/i.test(file)) throw refuse('it is data, which goes with --configuration-data.');
  const { convertWinGet, isWinGet } = await import('./winget');
  const data = await parseData(text, file);
  if (!isWinGet(data.value)) {
    throw refuse(
      isObject(data.value) && data.value.has('resources')
        ? 'it is a DSC v3 document already.'
        : 'it is of no kind that is known.',
    );
  }
  const node = path.basename(file).replace(/(\.dsc)?\.(winget|ya?ml|json)$/i, '');
  const notes = /^\s*#(?!\s*yaml-language-server)/m.test(text) ? ['Its comments were left out.'] : [];
  return { file, kind: 'winget', conversions: [convertWinGet(data, node, options)], notes };
}

/** `file` is a full path. A script is run. */
export async function convertFile(
  context: Context,
  parts: { readonly session: Session; readonly modules: ModuleIndex },
  file: string,
  options: ConvertOptions & ScriptOptions,
): Promise<Converted> {
  const bytes = readBytes(file);
  if (isScript(file)) {
    const { nodes, notes, used } = await (
      await import('./script')
    ).readScript(context, parts, { path: file, bytes }, options);
    return { file, kind: 'script', conversions: nodes.map((node) => writeDocument(node, options)), notes, used };
  }
  const text = /\.mof$/i.test(file) ? undefined : decodeText(bytes);
  if (text !== undefined && !looksLikeMof(text)) {
    checkCodePage(context.tracer, file, bytes);
    return convertWinGetFile(file, text, options);
  }
  const content = await (await import('./mof')).readMof(context, parts.modules, { path: file, bytes });
  return 'explanation' in content
    ? { file, kind: 'mof', conversions: [], notes: [content.explanation] }
    : { file, kind: 'mof', conversions: [writeDocument(content.node, options)], notes: [] };
}
