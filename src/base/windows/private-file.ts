import path from 'node:path';
import { withSecurity } from './access';
import { check, CloseHandle, CreateFile, declare } from './api';
import { ownIdentity } from './identity';

const CreateDirectory = declare('kernel32', 'int CreateDirectoryW(str16, void *)');

const [WRITE, CREATE_NEW] = [0x40000000, 1];

/** Makes an empty file that only this user may open. Windows takes no mode, and would give it its folder's rights. */
export function createPrivateFile(file: string): void {
  const summary = `Cannot create ${file}`;
  const handle = withSecurity(`D:P(A;;FA;;;${ownIdentity().user})`, summary, (security) =>
    check(CreateFile(path.toNamespacedPath(file), WRITE, 0, security, CREATE_NEW, 0, 0), summary),
  );
  CloseHandle(handle);
}

function createFolderWith(sddl: string, folder: string): void {
  const summary = `Cannot create ${folder}`;
  withSecurity(sddl, summary, (security) => check(CreateDirectory(path.toNamespacedPath(folder), security), summary));
}

export const createPrivateFolder = (folder: string): void =>
  createFolderWith(`D:P(A;OICI;FA;;;${ownIdentity().user})`, folder);

/** Makes a folder that all may read and only administrators change. Below ProgramData any user could add to it. */
export const createGuardedFolder = (folder: string): void =>
  createFolderWith('O:BAD:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;0x1200a9;;;AU)', folder);
