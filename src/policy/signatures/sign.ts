import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { failure, messageOf } from '../../base/diagnostics';
import { writeAtomically } from '../../base/system/files';
import { findSshKeygen, NAMESPACE, runSshKeygen, signatureOf } from './ssh-keygen';

/** Writes a file's signature beside it, and gives its path. `key` is a private key, or a public one of the agent. */
export async function signFile(context: Context, { path, bytes }: ReadFile, key: string): Promise<string> {
  const args = ['-Y', 'sign', '-q', '-n', NAMESPACE, '-f', key];
  const program = findSshKeygen(context, 'user');
  const { isDone, stdout, said } = await runSshKeygen(context, program, args, { input: bytes, env: context.env });
  // OpenSSH says that there is no such file where it has found no key in it.
  if (!isDone)
    throw failure(`Cannot sign ${path}`, /No such file/.test(said) ? `${key} holds no key of OpenSSH.` : said);
  try {
    writeAtomically(signatureOf(path), `${stdout.replaceAll('\r', '')}\n`);
  } catch (error) {
    throw failure(`Cannot write ${signatureOf(path)}`, messageOf(error));
  }
  return signatureOf(path);
}
