import type { Context } from '../../base/context';
import type { AdaptedQuery } from '../resource';

export const ownerOf = (type: string): string => type.replace(/\/.*/s, '');

/** Whether a type comes with an engine or with Windows, and so from no repository. */
export const isBuiltIn = (type: string): boolean =>
  /^(Microsoft(\.DSC(\..+)?|\.Windows|\.Adapter)?|PSDesiredStateConfiguration)$/i.test(ownerOf(type));

/**
 * Names the command that would bring a type, as a sentence after a space. A name that `mayBeMisspelt` is only to be
 * searched for, since anyone can publish a module under a slip of the finger.
 */
export function adviseOnGetting(
  { lock, bundle, documentPath }: Context,
  { type, version }: AdaptedQuery,
  mayBeMisspelt = false,
): string {
  if (isBuiltIn(type) || !/^[\w.]+\/\w+$/.test(type)) return '';
  if (mayBeMisspelt) return ` If not, 'dsc module find --resource ${type}' searches the repositories.`;
  if (bundle) return " If a module has it, run 'dsc module restore' on the document, and make the bundle again.";
  const restore = documentPath === undefined ? undefined : `'dsc module restore --file ${documentPath}'`;
  if (lock && restore) return ` To bring the lock up to date, run ${restore}.`;
  const install = `'dsc module install ${ownerOf(type)}${version === undefined ? '' : ` --version "${version}"`}'`;
  return ` To get its module, run ${install}${restore ? `, or ${restore} for all that the document needs` : ''}.`;
}
