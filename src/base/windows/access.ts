// Who may write to a file, by its owner and its access list. Both are read as SDDL, which is the same in every language.
import path from 'node:path';
import { messageOf } from '../diagnostics';
import { check, declare, packStructure, receiveText, WindowsError, withMemory, type Handle } from './api';
import { ownIdentity } from './identity';

const RESULTS = 'uint32_t, void *, void *, void *, void *, _Out_ void **';
const GetNamedSecurityInfo = declare('advapi32', `uint32_t GetNamedSecurityInfoW(str16, int, ${RESULTS})`);
const GetSecurityInfo = declare('advapi32', `uint32_t GetSecurityInfo(intptr_t, int, ${RESULTS})`);
const ConvertToSddl = declare(
  'advapi32',
  'int ConvertSecurityDescriptorToStringSecurityDescriptorW(void *, uint32_t, uint32_t, _Out_ void **, void *)',
);
const ParseSddl = declare(
  'advapi32',
  'int ConvertStringSecurityDescriptorToSecurityDescriptorW(str16, uint32_t, _Out_ void **, void *)',
);

const FILE_OBJECT = 1;
const OWNER_AND_LIST = 0x1 | 0x4;

const TRUSTED_INSTALLER = 'S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464';
const ADMINISTRATORS = ['SY', 'BA', 'LA', 'DA', 'S-1-5-18', 'S-1-5-32-544', TRUSTED_INSTALLER];
/** SDDL has short names for these users. */
const SHORT_NAMES: Readonly<Record<string, string>> = { LS: 'S-1-5-19', NS: 'S-1-5-20' };
/** These let nobody new in: the owner, and the packages and capabilities that an app needs on top of its user's rights. */
const NO_ACCOUNT = /^(OW|CO|AC|S-1-15-.*)$/;

// To write data, append, change permissions or take ownership, and the generic rights that include them.
const WRITE_MASK = 0x2 | 0x4 | 0x40000 | 0x80000 | 0x10000000 | 0x40000000;
const WRITE_NAMES = ['DC', 'LC', 'WD', 'WO', 'GA', 'GW', 'FA', 'FW', 'KA', 'KW'];

const splitPairs = (names: string): string[] => names.match(/../g) ?? [];

function allowsWriting(rights: string): boolean {
  if (/^0x/i.test(rights)) return (Number(rights) & WRITE_MASK) !== 0;
  return splitPairs(rights).some((name) => WRITE_NAMES.includes(name));
}

const isTrusted = (account: string, user: string | undefined): boolean =>
  ADMINISTRATORS.includes(account) || (SHORT_NAMES[account] ?? account) === user;

export const readOwner = (sddl: string): string | undefined => /^O:(S-[\d-]+|[A-Z]{2})/.exec(sddl)?.[1];

/** An owner may always change the list. */
export function findOwnerFault(sddl: string, user?: string): string | undefined {
  const owner = readOwner(sddl);
  if (owner === undefined) return 'it has no owner';
  return isTrusted(owner, user) ? undefined : `${owner} owns it`;
}

/** How someone who is neither an administrator nor `user` could change what has this security descriptor. */
export function findAclFault(sddl: string, user?: string): string | undefined {
  const list = /D:[A-Z_]*(\([^)]*\))*/.exec(sddl)?.[0];
  if (list === undefined || list.includes('NO_ACCESS_CONTROL')) return 'it has no access control list';
  for (const [, entry = ''] of sddl.slice(sddl.indexOf(list)).matchAll(/\(([^()]*)/g)) {
    const [kind = '', flags = '', rights = '', , , account = ''] = entry.split(';');
    const inEffect = ['A', 'OA', 'XA', 'ZA'].includes(kind) && !splitPairs(flags).includes('IO');
    const isOther = !isTrusted(account, user) && !NO_ACCOUNT.test(account);
    if (inEffect && isOther && allowsWriting(rights)) return `${account} may write to it`;
  }
  return findOwnerFault(sddl, user);
}

/** The security descriptor of a file, by its path or by a handle. */
export function readSddl(file: string | Handle): string {
  const isPath = typeof file === 'string';
  const summary = `Cannot read the access list of ${isPath ? file : 'a pipe'}`;
  const read = (place: unknown[]): void => {
    const rest = [FILE_OBJECT, OWNER_AND_LIST, null, null, null, null, place];
    const code = isPath ? GetNamedSecurityInfo(path.toNamespacedPath(file), ...rest) : GetSecurityInfo(file, ...rest);
    if (code !== 0) throw new WindowsError(summary, code);
  };
  return withMemory(read, (descriptor) =>
    receiveText((place) => check(ConvertToSddl(descriptor, 1, OWNER_AND_LIST, place, null), summary)),
  );
}

/** Uses the security attributes that give something new this owner and access list. */
export function withSecurity<Result>(sddl: string, summary: string, use: (security: Buffer) => Result): Result {
  const fields = { size: 'uint32_t', descriptor: 'void *', isInherited: 'int' };
  return withMemory(
    (place) => check(ParseSddl(sddl, 1, place, null), summary),
    (descriptor) => use(packStructure(fields, (size) => ({ size, descriptor }))),
  );
}

/** Why a file or a folder cannot be taken for this user's own. That it cannot be told is a reason too. */
export function findOtherWriter(file: string): string | undefined {
  try {
    const fault = findAclFault(readSddl(file), ownIdentity().user);
    return fault && `${file} is not private: ${fault}`;
  } catch (error) {
    return messageOf(error);
  }
}
