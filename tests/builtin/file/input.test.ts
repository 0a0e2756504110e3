import { toJson } from '../../../src/base/json';
import { readPath } from '../../../src/builtin/file/paths';
import { checkInput } from '../../../src/builtin/file/request';
import { sandboxed } from '../../support/sandbox';
import { instance } from './support';

const read = (platform, text, allowsPattern = false) =>
  readPath({ platform, cwd: '/', env: { DRIVE: 'D:', APP: 'shop', NONE: '' } }, text, allowsPattern);

test.each([
  ['linux', '/srv/%APP%/./a/../b/', '/srv/shop/b'],
  ['linux', '/a%20b%20c%C3%A9', '/a%20b%20c%C3%A9'],
  ['linux', '/a\\x2db.mount', '/a\\x2db.mount'],
  ['win32', '%drive%/a\\', 'D:\\a'],
  ['win32', '\\\\?\\C:\\a\\..\\b', 'C:\\b'],
  ['win32', '\\\\?\\UNC\\host\\c$\\a', '\\\\host\\c$\\a'],
])('on %s, %s is %s', (platform, text, full) => {
  expect(read(platform, text)).toMatchObject({ full });
});

test.each([
  ['linux', 'C:\\x', 'a path of Windows'],
  ['linux', '\\\\host\\share', 'a path of Windows'],
  ['linux', '/srv\\x', 'backslash'],
  ['linux', 'a/b', 'full path'],
  ['linux', '', 'full path'],
  ['linux', '/srv/*', 'wildcards'],
  ['linux', '%NONE%/etc', 'empty or not set'],
  ['linux', '/srv/%app%', 'empty or not set'],
  ['win32', '/etc/a', 'full path'],
  ['win32', 'C:a', 'full path'],
  ['win32', '\\\\.\\pipe\\a', 'full path'],
  ['win32', 'C:\\a:stream', 'does not allow'],
  ['win32', 'C:\\a.', 'does not allow'],
  ['win32', 'C:\\nul', 'does not allow'],
])('on %s, %j is refused', (platform, text, fault) => {
  expect(read(platform, text)).toContain(fault);
});

test('a source may have wildcards in its last name alone', () => {
  expect(read('linux', '/a/*.txt', true)).toMatchObject({ isPattern: true });
  expect(read('linux', '/*/a', true)).toContain('only in its last name');
});

test.each([
  [{ Contents: 'a', SourcePath: 'b' }, 'cannot go with a SourcePath'],
  [{ Contents: 'a', Type: 'Directory' }, 'cannot go with Type: Directory'],
  [{ Ensure: 'Present', _exist: false }, 'the opposite of Ensure'],
  [{ Checksum: 'MD5' }, 'one of SHA-1, SHA-256'],
  [{ Content: 'a' }, "Did you mean 'Contents'?"],
  [{ DestinationPath: null }, 'needs a DestinationPath'],
  [{ Credential: { username: 'ann', password: 'tiger-42' } }, 'Credential is not supported'],
  [{ psdscrunascredential: { username: 'ann' } }, 'is not supported'],
])(
  '%j is refused',
  sandboxed((box, properties, message) => instance(box, 'a', properties).refuse(message)),
);

test(
  'what only this machine cannot do leaves a document valid, and stops one that is to run',
  sandboxed((box) => {
    const input = toJson({ DestinationPath: 'C:\\a', Attributes: ['Hidden'] });
    const check = (willRun) =>
      checkInput({ ...box.context(), platform: 'linux' }, input, { operation: 'set', willRun }).map(
        ({ severity }) => severity,
      );
    expect([check(false), check(true)]).toEqual([
      ['warning', 'warning'],
      ['error', 'error'],
    ]);
  }),
);
