import { isObject } from '../../base/json';
import type { Input } from '../../resources/resource';
import { readMember } from './values/names';

/** The `psmodulepath` of an input, where it has one. */
export function readModulePath(input: Input): string | undefined {
  const given = isObject(input) ? readMember(input, 'psmodulepath') : undefined;
  return typeof given === 'string' ? given : undefined;
}
