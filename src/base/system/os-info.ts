import fs from 'node:fs';
import os from 'node:os';
import type { Machine } from '../context/machine';

export type OsInfo = {
  readonly family: 'Linux' | 'macOS' | 'Windows';
  readonly version: string;
  readonly edition?: string;
  readonly codename?: string;
  readonly bitness: 32 | 64;
  readonly architecture: string;
};

/** What the system tells of itself, in the terms of `node:os`. */
export interface SystemProbe {
  machine(): string;
  release(): string;
  version(): string;
  readFile(file: string): string | undefined;
}

const THIS_SYSTEM: SystemProbe = {
  machine: () => os.machine(),
  release: () => os.release(),
  version: () => os.version(),
  readFile(file) {
    try {
      return fs.readFileSync(file, 'utf8');
    } catch {
      return undefined;
    }
  },
};

/** Microsoft's resource writes a version of up to three numbers as exactly three: 22.04 is 22.4.0. */
function normalizeVersion(version: string | undefined): string {
  if (!version) return 'Unknown';
  if (!/^\d+(\.\d+){0,2}$/.test(version)) return version;
  return [...version.split('.').map(Number), 0, 0].slice(0, 3).join('.');
}

type Release = Pick<OsInfo, 'family' | 'version' | 'edition' | 'codename'>;

function readRelease(platform: NodeJS.Platform, system: SystemProbe): Release {
  if (platform === 'win32') {
    // The registry, which Node reads, still says Windows 10 in the builds of Windows 11.
    const isEleven = Number(system.release().split('.')[2]) >= 22000;
    const edition = isEleven ? system.version().replace(/^Windows 10/, 'Windows 11') : system.version();
    return { family: 'Windows', version: system.release(), edition };
  }
  if (platform === 'darwin') {
    const plist = system.readFile('/System/Library/CoreServices/SystemVersion.plist') ?? '';
    return { family: 'macOS', version: normalizeVersion(/>ProductVersion<\/key>\s*<string>([^<]*)/.exec(plist)?.[1]) };
  }
  const text = system.readFile('/etc/os-release') ?? system.readFile('/usr/lib/os-release') ?? '';
  const readField = (name: string): string | undefined =>
    new RegExp(`^${name}=["']?([^"'\\r\\n]+)`, 'm').exec(text)?.[1];
  return {
    family: 'Linux',
    version: normalizeVersion(readField('VERSION_ID')),
    codename: readField('VERSION_CODENAME'),
  };
}

export function readOsInfo({ platform }: Pick<Machine, 'platform'>, system: SystemProbe = THIS_SYSTEM): OsInfo {
  const architecture = system.machine();
  return { ...readRelease(platform, system), bitness: /64|s390x/.test(architecture) ? 64 : 32, architecture };
}
