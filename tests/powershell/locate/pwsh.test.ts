import { createContext } from '../../../src/base/context';
import { findPwsh, requirePwsh } from '../../../src/powershell/locate/pwsh';

const contextOf = (platform, env) => createContext({ platform, env, cwd: platform === 'win32' ? 'C:\\work' : '/work' });

test.each([
  [
    'linux',
    { HOME: '/home/u', PATH: '/first:/second' },
    [
      '/first/pwsh',
      '/second/pwsh',
      '/usr/bin/pwsh',
      '/opt/microsoft/powershell/7/pwsh',
      '/snap/bin/pwsh',
      '/home/u/.dotnet/tools/pwsh',
      '/home/u/.dsc/pwsh/pwsh',
    ],
  ],
  [
    'darwin',
    { HOME: '/Users/u', PATH: '/first' },
    ['/first/pwsh', '/opt/homebrew/bin/pwsh', '/usr/local/microsoft/powershell/7/pwsh', '/Users/u/.dsc/pwsh/pwsh'],
  ],
  [
    'win32',
    { USERPROFILE: 'C:\\U', LocalAppData: 'C:\\U\\Local', ProgramFiles: 'D:\\Programs', Path: '"C:\\my tools"' },
    [
      'C:\\my tools\\pwsh.exe',
      'D:\\Programs\\PowerShell\\7\\pwsh.exe',
      'C:\\U\\Local\\Microsoft\\WindowsApps\\pwsh.exe',
      'C:\\U\\.dotnet\\tools\\pwsh.exe',
      'C:\\U\\Local\\dsc\\pwsh\\pwsh.exe',
    ],
  ],
])('on %s it looks on PATH, then in the usual places, then in our own install', (platform, env, order) => {
  const found = order.map((_, skipped) => findPwsh(contextOf(platform, env), (file) => order.includes(file, skipped)));
  expect(found).toEqual(order);
});

test('a .cmd launcher is passed over on Windows', () => {
  expect(findPwsh(contextOf('win32', { PATH: 'C:\\npm' }), (file) => file === 'C:\\npm\\pwsh.cmd')).toBeUndefined();
});

test.each([
  ['/opt/mine/pwsh', '/opt/mine/pwsh'],
  ['tools/pwsh', '/work/tools/pwsh'],
  ['pwsh-preview', '/first/pwsh-preview'],
])('DSC_PWSH_PATH=%s comes first', (given, expected) => {
  expect(findPwsh(contextOf('linux', { PATH: '/first', DSC_PWSH_PATH: given }), () => true)).toBe(expected);
});

test('a wrong DSC_PWSH_PATH is reported, never replaced by another pwsh', () => {
  const context = contextOf('linux', { PATH: '/first', DSC_PWSH_PATH: '/gone' });
  expect(() => requirePwsh(context, (file) => file !== '/gone')).toThrow(/DSC_PWSH_PATH.*'\/gone'/);
});

test('without pwsh, the error says how to get it', () => {
  expect(() => requirePwsh(contextOf('linux', { HOME: '/home/u' }), () => false)).toThrow('dsc-bridge setup');
});
