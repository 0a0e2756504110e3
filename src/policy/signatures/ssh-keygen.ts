// All cryptography is OpenSSH's. A signature is what `ssh-keygen -Y sign -n dsc` writes beside a file.
import type { Context } from '../../base/context';
import { readVariable, splitPathList, type Environment } from '../../base/context/machine';
import { checkInterrupt, failure } from '../../base/diagnostics';
import { findProgram } from '../../base/process/which';
import { startingDirectory } from '../../base/system/paths';

export const NAMESPACE = 'dsc';

export const signatureOf = (file: string): string => `${file}.sig`;

const UNIX_FOLDERS = ['/usr/bin', '/bin', '/usr/local/bin', '/run/current-system/sw/bin'];
const WINDOWS_FOLDERS = [
  'C:\\Program Files\\OpenSSH',
  'C:\\Windows\\System32\\OpenSSH',
  'C:\\Program Files\\Git\\usr\\bin',
];

/** For policy, `PATH` is not searched: it is the caller's, and another program could call any signature good. */
export function findSshKeygen(context: Context, asker: 'policy' | 'user'): string {
  const isWindows = context.platform === 'win32';
  const usual = isWindows ? WINDOWS_FOLDERS : UNIX_FOLDERS;
  const folders = asker === 'user' ? [...splitPathList(context, readVariable(context, 'PATH')), ...usual] : usual;
  const named = asker === 'policy' ? context.settings.policy?.signers?.sshKeygenPath : undefined;
  const found = findProgram({ ...context, env: {} }, named ?? (isWindows ? 'ssh-keygen.exe' : 'ssh-keygen'), folders);
  if (found !== undefined) return found;
  const where = asker === 'user' ? 'on PATH' : `in ${usual.join(', ')}`;
  throw failure(
    'ssh-keygen was not found',
    named === undefined
      ? `signatures need OpenSSH 8.2 or later ${where}. Install the system's OpenSSH client.`
      : `trustedSigners.sshKeygenPath names ${named}, which is not a program.`,
  );
}

export interface KeygenResult {
  readonly isDone: boolean;
  readonly stdout: string;
  /** Its stderr, on one line. */
  readonly said: string;
}

export async function runSshKeygen(
  context: Context,
  program: string,
  args: readonly string[],
  { input, env }: { readonly input?: Buffer; readonly env: Environment },
): Promise<KeygenResult> {
  const { execa } = await import('execa');
  context.tracer.debug(`Running ${program} ${args.join(' ')}`);
  const result = await execa(program, args, {
    ...{ cwd: startingDirectory(context), env, extendEnv: false, cancelSignal: context.signal, reject: false },
    // A passphrase is asked for at the console.
    windowsHide: false,
    input: input ?? '',
  });
  checkInterrupt(context);
  if (result.exitCode === undefined) throw failure(`Cannot run ${program}`, result.shortMessage);
  if (/^usage: ssh-keygen|Unsupported operation for -Y/m.test(result.stderr)) {
    throw failure(`${program} is too old`, 'signatures need OpenSSH 8.2 or later.');
  }
  return { isDone: result.exitCode === 0, stdout: result.stdout, said: result.stderr.trim().replace(/\s+/g, ' ') };
}
