import { requireSafeAddress } from '../../../src/powershell/install/download';
import { findChecksum, nameArchive, PWSH_VERSION } from '../../../src/powershell/install/release';
import { unpackCommand } from '../../../src/powershell/install/tools';

test.each([
  ['linux', 'x64', false, `powershell-${PWSH_VERSION}-linux-x64.tar.gz`],
  ['linux', 'arm', false, `powershell-${PWSH_VERSION}-linux-arm32.tar.gz`],
  ['linux', 'x64', true, `powershell-${PWSH_VERSION}-linux-musl-x64.tar.gz`],
  ['darwin', 'arm64', false, `powershell-${PWSH_VERSION}-osx-arm64.tar.gz`],
  ['win32', 'x64', false, `PowerShell-${PWSH_VERSION}-win-x64.zip`],
] as const)('the archive for %s on %s (musl: %s)', (platform, arch, isMusl, name) => {
  expect(nameArchive({ platform, arch, isMusl })).toBe(name);
});

test('a machine with no release is named', () => {
  expect(() => nameArchive({ platform: 'linux', arch: 'arm64', isMusl: true })).toThrow('linux arm64 musl');
});

test.each(['utf8', 'utf16le'] as const)('a checksum is found by its whole name, in %s', (encoding) => {
  const list = Buffer.from(`\ufeff${'a'.repeat(64)} *x.zip.sig\r\n${'B'.repeat(64)} *x.zip\r\n`, encoding);
  expect(findChecksum(list, 'x.zip')).toBe('b'.repeat(64));
  expect(findChecksum(list, 'x.zip.sig')).toBe('a'.repeat(64));
  expect(() => findChecksum(list, 'y.zip')).toThrow('no line for y.zip');
});

test('only https and this machine are trusted', () => {
  for (const address of ['https://example.test/a/', 'http://127.0.0.1:8/', 'http://localhost/', 'http://[::1]/']) {
    expect(requireSafeAddress(address).href).toBe(address);
  }
  for (const address of ['http://example.test/', 'http://127.0.0.1.example.test/', 'ftp://localhost/']) {
    expect(() => requireSafeAddress(address)).toThrow('Unsafe address');
  }
  expect(() => requireSafeAddress('releases')).toThrow('not a URL');
  expect(() => requireSafeAddress('https://me:hunter2@example.test/')).toThrow(/^(?!.*hunter2).*password/);
});

test('Windows unpacks with its own tar', () => {
  const machine = { platform: 'win32', env: { SYSTEMROOT: 'D:\\Win' }, cwd: 'C:\\' } as const;
  expect(unpackCommand(machine, 'a.zip', 'out')).toEqual(['D:\\Win\\System32\\tar.exe', ['-xf', 'a.zip', '-C', 'out']]);
});
