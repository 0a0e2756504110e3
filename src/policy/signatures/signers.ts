import fs from 'node:fs';
import type { Context } from '../../base/context';
import type { Policy } from '../../base/context/settings';
import { failure } from '../../base/diagnostics';
import { readBytes } from '../../base/json/data';
import { realPathOf } from '../../base/system/files';
import { decodeText } from '../../base/text/decode';
import { policyPlacesOf } from '../../settings/places';
import { findPolicyFault } from '../folder-trust';

/** Whose signatures count, and who says so. */
export interface Signers {
  readonly asker: 'policy' | 'user';
  /** The text of an allowed-signers file. */
  readonly allowed: string;
  readonly revoked?: Buffer;
}

/** OpenSSH reads only plain text with Unix line ends, which is not what editors and shells on Windows write. */
export const toPlainText = (bytes: Buffer): string =>
  decodeText(bytes)
    .replace(/\r\n?/g, '\n')
    .split('\n')
    .map((line) => line.trimEnd())
    .join('\n');

export const readUserSigners = (file: string): Signers => ({ asker: 'user', allowed: toPlainText(readBytes(file)) });

/** Whoever can write one of these files decides what runs. */
function readProtected(context: Context, file: string): Buffer {
  const bytes = readBytes(file);
  const { policyOwner } = policyPlacesOf(context);
  const { uid, mode } = fs.statSync(file);
  const isOpen = context.platform !== 'win32' && (uid !== policyOwner || (mode & 0o022) !== 0);
  const fault = isOpen
    ? 'someone other than root owns it or may write to it'
    : (findPolicyFault(context, file, policyOwner) ?? findPolicyFault(context, realPathOf(file), policyOwner));
  if (fault !== undefined) throw failure(`Cannot trust ${file}`, `${fault}.`);
  return bytes;
}

/** It fails where the policy names no signer, or a file that cannot be read or trusted. */
export function readPolicySigners(context: Context, policy: Policy): Signers {
  const { file, lines = [], revocationFile } = policy.signers ?? {};
  if (file === undefined && lines.length === 0) {
    throw failure('No signer is trusted', `${policy.file} has neither trustedSigners.file nor trustedSigners.lines.`);
  }
  const stored = file === undefined ? [] : [toPlainText(readProtected(context, file))];
  return {
    asker: 'policy',
    allowed: [...stored, ...lines, ''].join('\n'),
    revoked: revocationFile === undefined ? undefined : readProtected(context, revocationFile),
  };
}
