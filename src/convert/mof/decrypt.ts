import fs from 'node:fs';
import type { Context } from '../../base/context';
import { pathsOf, readVariable } from '../../base/context/machine';
import { failure } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import type { Session } from '../../powershell/session/session';
import { CallError } from '../../powershell/session/streams';
import type { SecureParameter } from '../model';

const PASSWORD_VARIABLE = 'DSC_CERTIFICATE_PASSWORD';

/** The parameters with their passwords in the clear. `certificate` is a PFX or PEM file, or a thumbprint. */
export async function decryptPasswords(
  context: Context,
  session: Session,
  certificate: string,
  parameters: readonly SecureParameter[],
): Promise<SecureParameter[]> {
  const encrypted = parameters.filter(({ isEncrypted }) => isEncrypted);
  if (encrypted.length === 0) return [...parameters];
  const file = pathsOf(context).resolve(context.cwd, certificate);
  const isThumbprint = /^[\da-f]{40}$/i.test(certificate) && !fs.existsSync(file);
  const place = isThumbprint ? { thumbprint: certificate } : { content: readBytes(file).toString('base64') };
  const password = readVariable(context, PASSWORD_VARIABLE) ?? '';
  context.secrets.add(password);
  const texts = encrypted.map(({ value = '' }) => value);
  const opened = await session.call(context, { kind: 'decrypt', texts, password, ...place }).catch((error: unknown) => {
    if (!(error instanceof CallError)) throw error;
    const advice = isThumbprint ? '' : ` Its password, if it has one, is taken from ${PASSWORD_VARIABLE}.`;
    throw failure(`Cannot use the certificate ${certificate}`, error.reason + advice, { kind: 'input' });
  });
  const clear = new Map(encrypted.map(({ name }, index) => [name, opened[index] ?? undefined]));
  const closed = [...clear].flatMap(([name, value]) => (value === undefined ? name : []));
  for (const value of clear.values()) context.secrets.add(value ?? '');
  if (closed.length > 0) {
    const detail = `${certificate} does not open ${closed.join(', ')}. Give the node's own certificate, with its private key.`;
    throw failure('Cannot decrypt', detail, { kind: 'input' });
  }
  return parameters.map(({ name, value }) => ({ name, value: clear.get(name) ?? value }));
}
