import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { ownPwshDirectory, pwshFileName } from '../locate/pwsh';
import { downloadArchive } from './download';
import { DOTNET_MAJOR, nameArchive, PWSH_VERSION, RELEASE_ADDRESS, type Target } from './release';
import { findDotnet, readPwshVersion, runTool, unpackCommand } from './tools';

export interface InstallOptions {
  /** By default dotnet where it can be used, else the archive. */
  readonly from?: 'dotnet' | 'archive';
  /** The address of a folder with the release's archives and checksums, in place of Microsoft's. */
  readonly mirror?: string;
  /** Hears what is about to be fetched. */
  readonly announce: (source: string) => void;
}

function describeTarget({ platform }: Context): Target {
  const isMusl = platform === 'linux' && fs.readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  return { platform, arch: process.arch, isMusl };
}

async function fetchInto(context: Context, folder: string, { from, mirror, announce }: InstallOptions): Promise<void> {
  const dotnet = from === 'archive' || mirror !== undefined ? undefined : await findDotnet(context);
  if (dotnet !== undefined) {
    announce('as a dotnet tool');
    await runTool(context, dotnet, ['tool', 'install', 'PowerShell', '--version', PWSH_VERSION, '--tool-path', folder]);
    return;
  }
  if (from === 'dotnet') throw failure('No usable dotnet', `a .NET SDK ${DOTNET_MAJOR} or later must be on PATH.`);
  const name = nameArchive(describeTarget(context));
  announce(`from ${name}`);
  const archive = await downloadArchive(context, mirror ?? RELEASE_ADDRESS, name, context.cwd);
  fs.mkdirSync(folder, { mode: 0o755 });
  await runTool(context, ...unpackCommand(context, archive, folder));
  // The archives do not mark it as a program.
  fs.chmodSync(path.join(folder, pwshFileName(context)), 0o755);
}

/** Puts `fresh` in the place of `target`. If that or `verify` fails, the earlier folder comes back. */
async function replaceFolder(target: string, fresh: string, verify: () => Promise<unknown>): Promise<void> {
  // It lies outside the staging folder, so that it outlasts even a failure to bring it back.
  const earlier = fs.existsSync(target) ? `${path.dirname(fresh)}-earlier` : undefined;
  if (earlier) fs.renameSync(target, earlier);
  try {
    fs.renameSync(fresh, target);
    await verify();
  } catch (error) {
    fs.rmSync(target, { recursive: true, force: true });
    if (earlier) fs.renameSync(earlier, target);
    throw error;
  }
  if (earlier) fs.rmSync(earlier, { recursive: true, force: true });
}

/** Installs pwsh for the user and gives its path. An earlier install is replaced only by one that starts. */
export async function installPwsh(context: Context, options: InstallOptions): Promise<string> {
  const target = ownPwshDirectory(context);
  fs.mkdirSync(path.dirname(target), { recursive: true, mode: 0o755 });
  const staging = fs.mkdtempSync(`${target}-`);
  try {
    const fresh = path.join(staging, 'new');
    // Away from the caller's folder, whose nuget.config or global.json would decide what dotnet installs.
    const staged = { ...context, cwd: staging };
    await fetchInto(staged, fresh, options);
    await readPwshVersion(staged, path.join(fresh, pwshFileName(context)));
    await replaceFolder(target, fresh, () => readPwshVersion(staged, path.join(target, pwshFileName(context))));
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
  return path.join(target, pwshFileName(context));
}
