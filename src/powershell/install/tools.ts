// The other programs that an install runs.
import { execa } from 'execa';
import type { Context } from '../../base/context';
import type { Machine } from '../../base/context/machine';
import { failure } from '../../base/diagnostics';
import { findProgram } from '../../base/process/which';
import { windowsProgram } from '../../base/system/paths';
import { DOTNET_MAJOR } from './release';
import { startingDirectory } from '../../base/system/paths';

/** Runs a program to its end and gives its stdout. */
export async function runTool(context: Context, program: string, args: readonly string[]): Promise<string> {
  context.tracer.debug(`Running ${program} ${args.join(' ')}`);
  const { env, signal } = context;
  const cwd = startingDirectory(context);
  const options = { cwd, env, extendEnv: false, cancelSignal: signal, stdin: 'ignore', all: true } as const;
  const result = await execa(program, args, { ...options, reject: false });
  signal.throwIfAborted();
  if (result.failed) throw failure('A program failed', [result.shortMessage, result.all].filter(Boolean).join('\n'));
  return result.stdout;
}

/** Starts a pwsh, which shows that it can run here, and gives its version. */
export async function readPwshVersion(context: Context, pwsh: string): Promise<string> {
  const output = await runTool(context, pwsh, ['-Version']);
  const version = /^PowerShell (\S+)/m.exec(output)?.[1];
  if (version === undefined) throw failure('Not PowerShell 7', `${pwsh} -Version did not print a version of it.`);
  return version;
}

/** A dotnet that can install our pwsh. A runtime without an SDK cannot, nor can an older SDK. */
export async function findDotnet(context: Context): Promise<string | undefined> {
  const dotnet = findProgram(context, 'dotnet');
  if (dotnet === undefined) return undefined;
  const sdks = await runTool(context, dotnet, ['--list-sdks']).catch(() => '');
  return sdks.split('\n').some((sdk) => Number.parseInt(sdk) >= DOTNET_MAJOR) ? dotnet : undefined;
}

/** Windows' own tar reads zip files. Another on `PATH`, such as Git's, does not. */
export function unpackCommand(machine: Machine, archive: string, folder: string): [program: string, args: string[]] {
  if (machine.platform !== 'win32') return ['tar', ['-xzf', archive, '-C', folder, '--no-same-owner']];
  return [windowsProgram(machine, 'tar.exe'), ['-xf', archive, '-C', folder]];
}
