import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { readVariable, type Machine } from '../base/context/machine';

const ADMINISTRATORS = ['SY', 'BA', 'S-1-5-18', 'S-1-5-32-544'];

// To write data, append, change permissions or take ownership, and the generic rights that include them.
const WRITE_MASK = 0x2 | 0x4 | 0x40000 | 0x80000 | 0x10000000 | 0x40000000;
const WRITE_NAMES = ['DC', 'LC', 'WD', 'WO', 'GA', 'GW', 'FA', 'FW', 'KA', 'KW'];

const splitPairs = (names: string): string[] => names.match(/../g) ?? [];

function allowsWriting(rights: string): boolean {
  if (/^0x/i.test(rights)) return (Number(rights) & WRITE_MASK) !== 0;
  return splitPairs(rights).some((name) => WRITE_NAMES.includes(name));
}

/** Why a Windows folder with this security descriptor, in SDDL, is not secure. */
export function findAclFault(sddl: string): string | undefined {
  const list = /D:[A-Z_]*(\([^)]*\))*/.exec(sddl)?.[0];
  if (list === undefined || list.includes('NO_ACCESS_CONTROL')) return 'it has no access control list';
  for (const [, entry = ''] of sddl.slice(sddl.indexOf(list)).matchAll(/\(([^()]*)/g)) {
    const [kind = '', flags = '', rights = '', , , account = ''] = entry.split(';');
    const inEffect = ['A', 'OA', 'XA', 'ZA'].includes(kind) && !splitPairs(flags).includes('IO');
    if (inEffect && allowsWriting(rights) && !ADMINISTRATORS.includes(account)) return `${account} may write to it`;
  }
  return undefined;
}

/** Only the file that icacls saves is the same in every language. */
async function readSddl(machine: Machine, folder: string): Promise<string> {
  const { execa } = await import('execa');
  const roots = ['C:\\Windows', readVariable(machine, 'SystemRoot') ?? 'C:\\Windows'];
  const icacls = roots
    .map((root) => path.win32.join(root, 'System32', 'icacls.exe'))
    .find((file) => fs.existsSync(file));
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-'));
  try {
    const saved = path.join(scratch, 'acl');
    await execa(icacls ?? 'icacls.exe', [folder, '/save', saved], { stdio: 'ignore' });
    return fs.readFileSync(saved, 'utf16le');
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/** Why someone other than an administrator could have put a file in this folder. It fails where it cannot tell. */
export async function findFolderFault(machine: Machine, folder: string, owner: number): Promise<string | undefined> {
  if (machine.platform === 'win32') return findAclFault(await readSddl(machine, folder));
  const { uid, mode } = fs.statSync(folder);
  if (uid !== owner) return 'root does not own it';
  return mode & 0o022 ? 'its group or others may write to it' : undefined;
}
