// What Node does not reach of a file: its attributes, and the access list that it is born with.
import path from 'node:path';
import { check, CloseHandle, declare, packStructure, WindowsError, withMemory } from './api';

const GetFileAttributes = declare('kernel32', 'int32_t GetFileAttributesW(str16)');
const SetFileAttributes = declare('kernel32', 'int SetFileAttributesW(str16, uint32_t)');
const CreateFile = declare(
  'kernel32',
  'intptr_t CreateFileW(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, intptr_t)',
);
const ConvertFromSddl = declare(
  'advapi32',
  'int ConvertStringSecurityDescriptorToSecurityDescriptorW(str16, uint32_t, _Out_ void **, void *)',
);

const GENERIC_WRITE = 0x40000000;
const CREATE_NEW = 1;
const NORMAL = 0x80;
const INVALID_OWNER = 1307;

export function readAttributeBits(file: string): number {
  const bits = GetFileAttributes(path.toNamespacedPath(file));
  if (bits === -1) throw new WindowsError(`Cannot read the attributes of ${file}`);
  return bits & ~NORMAL;
}

export function writeAttributeBits(file: string, bits: number): void {
  check(SetFileAttributes(path.toNamespacedPath(file), bits || NORMAL), `Cannot set the attributes of ${file}`);
}

function create(file: string, sddl: string): void {
  const summary = `Cannot create ${file}`;
  withMemory(
    (place) => check(ConvertFromSddl(sddl, 1, place, null), summary),
    (descriptor) => {
      const fields = { size: 'uint32_t', descriptor: 'void *', inherits: 'int' };
      const security = packStructure(fields, (size) => ({ size, descriptor }));
      const name = path.toNamespacedPath(file);
      CloseHandle(check(CreateFile(name, GENERIC_WRITE, 0, security, CREATE_NEW, NORMAL, 0), summary));
    },
  );
}

/** Creates an empty file with this owner and access list, and gives whether Windows allowed the owner. */
export function createSecured(file: string, sddl: string): boolean {
  try {
    create(file, sddl);
    return true;
  } catch (error) {
    if (!(error instanceof WindowsError) || error.code !== INVALID_OWNER) throw error;
    create(file, sddl.replace(/^O:(S-[\d-]+|[A-Z]{2})/, ''));
    return false;
  }
}
