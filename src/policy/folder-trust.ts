import fs from 'node:fs';
import { pathsOf, type Machine } from '../base/context/machine';
import { findAclFault, readSddl } from '../base/windows/access';

/** Why someone other than an administrator could have written this file. It fails where it cannot tell. */
export function findPolicyFault(machine: Machine, file: string, owner: number | string): string | undefined {
  const folder = pathsOf(machine).dirname(file);
  const describe = (what: string, fault: string | undefined): string | undefined =>
    fault && `the ${what} is not secure: ${fault}`;
  if (machine.platform === 'win32') {
    const judge = (what: string): string | undefined => findAclFault(readSddl(what), String(owner));
    return describe(`folder ${folder}`, judge(folder)) ?? describe(`file ${file}`, judge(file));
  }
  const { uid, mode } = fs.statSync(folder);
  if (uid !== owner) return describe(`folder ${folder}`, 'root does not own it');
  return describe(`folder ${folder}`, mode & 0o022 ? 'its group or others may write to it' : undefined);
}
