import { readOsInfo } from '../../../src/base/system/os-info';
import { isElevatedToken, securityContextOf } from '../../../src/base/system/privilege';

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

test('elevation is the user id, or the integrity level of a Windows token', () => {
  const expected = process.geteuid() === 0 ? 'elevated' : 'restricted';
  expect(securityContextOf({ platform: 'linux', env: {}, cwd: '/' })).toBe(expected);
  expect(['"Label","S-1-16-12288",""', '"Alias","S-1-5-32-544"\n"Label","S-1-16-8192"'].map(isElevatedToken)).toEqual([
    true,
    false,
  ]);
});
