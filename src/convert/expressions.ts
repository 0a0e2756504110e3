// Text for a document, written so that Microsoft's engine reads it as ours does.
import { escapeLiteral } from '../expressions/syntax';
import { isModuleVersion, toSemVer } from '../powershell/modules/module-version';

/** Literal text, or a piece of an expression. */
export type Part = string | { readonly code: string };

export const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Microsoft's engine takes `[[` only on one line, and does not say what it makes of blanks before a bracket. */
export function writeText(text: string): string {
  const isDoubtful = /^[ \n]+\[/.test(text) || (text.startsWith('[') && text.includes('\n'));
  return isDoubtful ? `[concat(${quote(text)}, '')]` : escapeLiteral(text);
}

export function writeConcat(parts: readonly Part[]): string {
  const kept = parts.filter((part) => part !== '');
  if (kept.every((part) => typeof part === 'string')) return writeText(kept.join(''));
  const codes = kept.map((part) => (typeof part === 'string' ? quote(part) : part.code));
  return codes.length === 1 ? `[${codes.join()}]` : `[concat(${codes.join(', ')})]`;
}

/** An item of `dependsOn`. Microsoft's engine looks for the name as it is written, with any escape. */
export const writeReference = (type: string, writtenName: string): string =>
  `[resourceId(${quote(type)}, ${quote(writtenName)})]`;

/** The `requireVersion` of a module's version. A compiler writes 0.0 for a module that states none. */
export function writePin(moduleVersion: string): string | undefined {
  const version = isModuleVersion(moduleVersion) ? toSemVer(moduleVersion) : moduleVersion;
  if (!/^\d+\.\d+\.\d+([-+][\w.+-]+)?$/.test(version) || /^0\.0\.0(\+0)?$/.test(version)) return undefined;
  // Microsoft's engine refuses a fourth number, so it is kept only where it tells something.
  return `=${version.replace(/\+0$/, '')}`;
}
