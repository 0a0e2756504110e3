// What Microsoft publishes for one release of PowerShell.
import { failure } from '../../base/diagnostics';
import { decodeText } from '../../base/text/decode';

/** The version that `dsc-bridge setup` installs, and that the tests run. */
export const PWSH_VERSION = '7.6.10';
/** The oldest .NET SDK that can install that version as a tool. */
export const DOTNET_MAJOR = 10;
export const RELEASE_ADDRESS = `https://github.com/PowerShell/PowerShell/releases/download/v${PWSH_VERSION}/`;
export const CHECKSUMS_FILE = 'hashes.sha256';

export interface Target {
  readonly platform: NodeJS.Platform;
  readonly arch: string;
  readonly isMusl: boolean;
}

const RUNTIMES: Readonly<Record<string, string>> = {
  'linux x64': 'linux-x64',
  'linux arm64': 'linux-arm64',
  'linux arm': 'linux-arm32',
  'linux x64 musl': 'linux-musl-x64',
  'darwin x64': 'osx-x64',
  'darwin arm64': 'osx-arm64',
  'win32 x64': 'win-x64',
  'win32 arm64': 'win-arm64',
  'win32 ia32': 'win-x86',
};

export function nameArchive({ platform, arch, isMusl }: Target): string {
  const system = `${platform} ${arch}${isMusl ? ' musl' : ''}`;
  const runtime = RUNTIMES[system];
  if (runtime === undefined) {
    throw failure(
      'No PowerShell release fits this machine',
      `there is no archive for ${system}. Install pwsh with the system's package manager.`,
    );
  }
  return platform === 'win32'
    ? `PowerShell-${PWSH_VERSION}-${runtime}.zip`
    : `powershell-${PWSH_VERSION}-${runtime}.tar.gz`;
}

/** The SHA-256 of `archive` in a list as `sha256sum` prints it. Some releases publish theirs as UTF-16. */
export function findChecksum(list: Buffer, archive: string): string {
  const lines = [...decodeText(list).matchAll(/^([\da-f]{64}) [ *]?(.+?)\s*$/gim)];
  const checksum = lines.find(([, , name]) => name === archive)?.[1];
  if (checksum === undefined) throw failure('Missing checksum', `${CHECKSUMS_FILE} has no line for ${archive}.`);
  return checksum.toLowerCase();
}
