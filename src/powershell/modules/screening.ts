// Most installed modules have nothing to do with DSC. A search of their text tells that, so that no pwsh reads them.
import path from 'node:path';
import { readBytes } from '../../base/json/data';
import { findFiles } from '../../base/system/files';
import { decodeText } from '../../base/text/decode';
import { takeLateFingerprint, takeSettledFingerprint } from './disk';
import { isManifestFile } from './installed';

/** What a search of a module's folder found. It holds for as long as these files and folders stay as they are. */
export interface Screening {
  readonly mayHoldResources: boolean;
  readonly files: Readonly<Record<string, string>>;
}

export const MARKS_RESOURCE = /\[\s*(\w+\.)*DscResource(Attribute)?\s*\(/i;
/** New-ModuleManifest leaves each key that is not used in such a line. */
const COMMENT_LINE = /^[ \t]*#(?!>|.*#>).*/gm;

/** It looks for a `DSCResources` folder, the attribute of a resource class, and a manifest that exports resources. */
export async function screenModule(folder: string): Promise<Screening> {
  const files: Record<string, string> = { [folder]: takeSettledFingerprint(folder) };
  const witness = (file: string): Screening => ({ mayHoldResources: true, files: { [file]: files[file] ?? '' } });
  const began = Date.now();
  const entries = await findFiles(folder, '**', { dot: true, markDirectories: true });
  for (const below of entries.filter((each) => each.endsWith(path.sep))) {
    files[below] = takeLateFingerprint(below, began);
    if (path.basename(below).toLowerCase() === 'dscresources') return witness(below);
  }
  let namesScripts = false;
  for (const file of [/\.psd1$/i, /\.psm1$/i, /\.ps1$/i].flatMap((kind) => entries.filter((each) => kind.test(each)))) {
    // A module may dot-source thousands of these, but only one that a manifest names can declare a resource.
    if (/\.ps1$/i.test(file) && !namesScripts) break;
    files[file] = takeSettledFingerprint(file);
    try {
      const text = decodeText(readBytes(file));
      const code = isManifestFile(file) ? text.replace(COMMENT_LINE, '') : '';
      if (MARKS_RESOURCE.test(text) || /DscResourcesToExport/i.test(code)) return witness(file);
      namesScripts ||= /\.ps1\b/i.test(code);
    } catch {
      return witness(file); // Reading the module will say why.
    }
  }
  return { mayHoldResources: false, files };
}
