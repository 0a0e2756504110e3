import fs from 'node:fs';
import type { Tracer } from '../../base/context/tracer';
import { warningAt, type Diagnostic } from '../../base/diagnostics';
import type { ModuleModel } from '../modules/model';
import { SourceFile } from '../modules/reading/source-file';

function checkFile(file: string): Diagnostic[] {
  if (!/\.psm?1$/i.test(file) || !fs.existsSync(file)) return [];
  const source = SourceFile.decode(file, fs.readFileSync(file));
  if (!source.legacy) return [];
  const code = source.text.replace(/<#[^]*?#>|(?<!\S)#.*/g, (comment) => ' '.repeat(comment.length));
  const offset = code.search(/[\x80-\uffff]/);
  if (offset < 0) return [];
  const detail =
    'pwsh reads this Windows-1252 file as UTF-8, and so garbles its characters beyond ASCII. Save it as UTF-8.';
  return [warningAt('Text will be garbled', detail, { range: source.positionAt(offset) })];
}

const checked = new WeakSet<ModuleModel>();

/** Warns once of a module whose code pwsh will misread, and which could so write the wrong text. Comments do not count. */
export function warnOfEncoding(tracer: Tracer, module: ModuleModel): void {
  if (checked.has(module)) return;
  checked.add(module);
  for (const warning of Object.keys(module.files).flatMap(checkFile)) tracer.report(warning);
}
