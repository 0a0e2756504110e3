import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { readVariable } from '../../base/context/machine';
import type { ReadFile } from '../../base/context/origin';
import { readBytes } from '../../base/json/data';
import { statFile } from '../../base/system/files';
import { withScratchFolder } from '../../base/system/paths';
import { matchesWildcard } from '../../base/text/match';
import { toPlainText, type Signers } from './signers';
import { findSshKeygen, NAMESPACE, runSshKeygen, signatureOf, type KeygenResult } from './ssh-keygen';

/** A fault ends a sentence that starts with the file. */
export type Verdict = { readonly principal: string } | { readonly fault: string };

type Keygen = (verb: string, args: readonly string[], input?: Buffer) => Promise<KeygenResult>;

/** Windows' OpenSSH does not start without these. No other gets through, since `TZ` could revive an expired key. */
const KEPT_VARIABLES = ['SystemRoot', 'ProgramData'];

async function explainFailure(keygen: Keygen, file: ReadFile, distrust: (key: string) => string): Promise<string> {
  const { isDone, stdout, said } = await keygen('check-novalidate', ['-n', NAMESPACE], file.bytes);
  if (isDone) return distrust(/SHA256:\S+/.exec(stdout)?.[0] ?? 'a key');
  if (said.includes('namespace')) return `has a signature that was made for another namespace than '${NAMESPACE}'`;
  if (said.includes('incorrect signature')) return 'has changed since it was signed';
  return `has a signature that cannot be read, ${signatureOf(file.path)}`;
}

/** Checks the signature beside a file against its bytes. With `signedBy`, the signer must be one of those. */
export async function verifySignature(
  context: Context,
  signers: Signers,
  file: ReadFile,
  signedBy?: readonly string[],
): Promise<Verdict> {
  if (!statFile(signatureOf(file.path))?.isFile()) return { fault: 'has no signature' };
  const program = findSshKeygen(context, signers.asker);
  const env = Object.fromEntries(KEPT_VARIABLES.map((name) => [name, readVariable(context, name)]));
  return withScratchFolder(context, async (folder) => {
    const write = (name: string, content: string | Buffer): string => {
      fs.writeFileSync(path.join(folder, name), content);
      return path.join(folder, name);
    };
    const signature = write('signature', toPlainText(readBytes(signatureOf(file.path))));
    const allowed = ['-f', write('allowed_signers', signers.allowed)];
    const revoked = signers.revoked ? ['-r', write('revoked', signers.revoked)] : [];
    const keygen: Keygen = (verb, args, input) =>
      runSshKeygen(context, program, ['-Y', verb, '-s', signature, ...args], { input, env });

    const found = await keygen('find-principals', allowed);
    const known = found.isDone ? found.stdout.split(/\r?\n/).filter(Boolean) : [];
    const isWanted = (principal: string): boolean =>
      signedBy?.some((each) => (each.includes('*') ? matchesWildcard(principal, each) : each === principal)) ?? true;
    // Only the first line that has the key is told of, and its principals may be patterns.
    const named = signedBy?.filter((each) => !each.includes('*')) ?? [];
    for (const principal of new Set([...known.filter(isWanted), ...named])) {
      const args = [...allowed, ...revoked, '-n', NAMESPACE, '-I', principal];
      if ((await keygen('verify', args, file.bytes)).isDone) return { principal };
    }
    const distrust = (key: string): string => {
      if (known.length === 0) return `is signed by ${key}, which is no trusted signer or is not valid now`;
      if (known.some(isWanted)) return `is signed by ${known.join(', ')}, whose key is revoked or not meant for DSC`;
      return `is signed by ${known.join(', ')}, and not by ${signedBy?.join(' or ') || 'a listed signer'}`;
    };
    return { fault: await explainFailure(keygen, file, distrust) };
  });
}
