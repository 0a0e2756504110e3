import path from 'node:path';
import type { Context } from '../../../base/context';
import type { ReadFile } from '../../../base/context/origin';
import { failure } from '../../../base/diagnostics';
import { EXIT_CODES, type Io } from '../../../base/process/io';
import { statFile } from '../../../base/system/files';
import { parseLock } from '../../../packages/lock/file';
import { checkModules } from '../../../packages/lock/verify';
import { LOCK_NAME, modulesRootOf } from '../../../packages/names';
import { collectFaults } from '../../../policy/refusal';
import { signFile } from '../../../policy/signatures/sign';
import { readPolicySigners, readUserSigners, type Signers } from '../../../policy/signatures/signers';
import { verifySignature } from '../../../policy/signatures/verify';
import { makeHarmlessLine, showPath } from '../../output/terminal';
import { readNamedFile } from '../../shell/input';

function readSignable(io: Io, name: string): ReadFile {
  const file = readNamedFile(io, name);
  if (!/\.ps[dm]1$/i.test(file.path)) return file;
  throw failure(
    `${file.path} is part of a module`,
    'its signature would not cover the rest. Sign a lock or a bundle that has the module.',
  );
}

/** A lock that has not been restored here has no modules to check. */
async function checkCovered(context: Context, file: ReadFile): Promise<void> {
  if (path.basename(file.path) !== LOCK_NAME) return;
  const root = modulesRootOf(file.path);
  const lock = await parseLock(file);
  if (statFile(root)) await checkModules(context, file, lock, root);
}

export async function sign(context: Context, io: Io, names: readonly string[], key: string): Promise<undefined> {
  const files = names.map((name) => readSignable(io, name));
  for (const file of files) await checkCovered(context, file);
  const keyFile = readNamedFile(io, key).path;
  for (const file of files) io.stdout.write(`Wrote ${showPath(io, await signFile(context, file, keyFile))}\n`);
}

export interface VerifyFlags {
  readonly allowedSigners?: string;
  readonly signedBy?: readonly string[];
}

function chooseSigners(context: Context, { allowedSigners }: VerifyFlags): Signers {
  const { policy } = context.settings;
  if (allowedSigners !== undefined) return readUserSigners(path.resolve(context.cwd, allowedSigners));
  if (policy?.signers) return readPolicySigners(context, policy);
  throw failure('No signer is trusted', 'give --allowed-signers, since no policy has trustedSigners.');
}

export async function verify(context: Context, io: Io, names: readonly string[], flags: VerifyFlags): Promise<number> {
  const signers = chooseSigners(context, flags);
  let code = 0;
  for (const file of names.map((name) => readSignable(io, name))) {
    const verdict = await verifySignature(context, signers, file, flags.signedBy);
    const faults = 'fault' in verdict ? [] : await collectFaults(checkCovered(context, file));
    for (const fault of faults) context.tracer.report(fault);
    if ('fault' in verdict) context.tracer.error(`${file.path} ${verdict.fault}.`);
    if ('fault' in verdict || faults.length > 0) code = EXIT_CODES.invalid;
    else io.stdout.write(`${showPath(io, file.path)} is signed by ${makeHarmlessLine(verdict.principal)}\n`);
  }
  return code;
}
