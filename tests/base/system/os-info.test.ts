import { readOsInfo } from '../../../src/base/system/os-info';
import { securityContextOf } from '../../../src/base/system/privilege';
import { IS_WINDOWS } from '../../support/platform';
import { PWSH } from '../../support/pwsh';
import { sandboxed } from '../../support/sandbox';

const probe = ({ file = undefined, machine = 'x86_64', release = '', version = '' }) => ({
  machine: () => machine,
  release: () => release,
  version: () => version,
  readFile: () => file,
});

test.each([
  [
    'linux',
    { file: 'NAME="Ubuntu"\nVERSION_ID="22.04"\nVERSION_CODENAME=jammy\n' },
    { family: 'Linux', version: '22.4.0', codename: 'jammy', bitness: 64, architecture: 'x86_64' },
  ],
  ['linux', { machine: 'armv7l' }, { family: 'Linux', version: 'Unknown', bitness: 32, architecture: 'armv7l' }],
  [
    'darwin',
    { file: '<key>ProductVersion</key>\n\t<string>14.5</string>', machine: 'arm64' },
    { family: 'macOS', version: '14.5.0', bitness: 64, architecture: 'arm64' },
  ],
  [
    'win32',
    { release: '10.0.22631', version: 'Windows 10 Pro' },
    { family: 'Windows', version: '10.0.22631', edition: 'Windows 11 Pro', bitness: 64, architecture: 'x86_64' },
  ],
])('%s with %j', (platform, facts, info) => {
  expect(readOsInfo({ platform }, probe(facts))).toEqual(info);
});

test(
  "elevation is the user id, or on Windows the administrator's role as .NET sees it",
  sandboxed(async (box) => {
    const ask =
      '[Security.Principal.WindowsPrincipal]::new([Security.Principal.WindowsIdentity]::GetCurrent()).IsInRole(544)';
    const isElevated = IS_WINDOWS
      ? (await box.run(PWSH, ['-NoProfile', '-Command', `ConvertTo-Json (${ask})`])).json
      : process.geteuid() === 0;
    expect(securityContextOf(box.context())).toBe(isElevated ? 'elevated' : 'restricted');
  }),
);
