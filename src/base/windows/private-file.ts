import path from 'node:path';
import { withSecurity } from './access';
import { check, CloseHandle, CreateFile } from './api';
import { ownIdentity } from './identity';

const [WRITE, CREATE_NEW] = [0x40000000, 1];

/** Makes an empty file that only this user may open. Windows takes no mode, and would give it its folder's rights. */
export function createPrivateFile(file: string): void {
  const summary = `Cannot create ${file}`;
  const handle = withSecurity(`D:P(A;;FA;;;${ownIdentity().user})`, summary, (security) =>
    check(CreateFile(path.toNamespacedPath(file), WRITE, 0, security, CREATE_NEW, 0, 0), summary),
  );
  CloseHandle(handle);
}
