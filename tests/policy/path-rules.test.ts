import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { judgePath, matchesGlob } from '../../src/policy/path-rules';
import { testWithLinks } from '../support/optional';
import { sandboxed } from '../support/sandbox';

test.each([
  ['linux', '/srv/*.yaml', '/srv/a.yaml', true],
  ['linux', '/srv/*.yaml', '/srv/deep/a.yaml', false],
  ['linux', '/srv/**/*.yaml', '/srv/a.yaml', true],
  ['linux', '/srv/**/*.yaml', '/srv/a/b/c.yaml', true],
  ['linux', '/srv/**', '/srv-other/a', false],
  ['linux', '/srv/?.yaml', '/srv/ab.yaml', false],
  ['linux', '/srv/[a](b).yaml', '/srv/[a](b).yaml', true],
  ['linux', '/srv/a.yaml', '/srv/a-yaml', false],
  ['linux', '/srv/a.yaml', '/srv/a.yaml\n', false],
  ['linux', '/srv/a.yaml', '/SRV/a.yaml', false],
  ['win32', 'c:/dsc/**', 'C:\\DSC\\site\\a.yaml', true],
  ['win32', 'C:\\dsc\\*', 'C:\\dsc\\site\\a.yaml', false],
] as const)('on %s, %s against %j is %s', (platform, pattern, file, expected) => {
  expect(matchesGlob({ platform }, pattern, file)).toBe(expected);
});

const judgeIn = (box) => (rules, file) => judgePath(box.context(), rules, file, () => Buffer.from('text'));

testWithLinks(
  'a file is judged by where it really lies',
  sandboxed(async (box) => {
    const judge = judgeIn(box);
    box.write('good/a.yaml', '');
    fs.symlinkSync(box.write('bad/b.yaml', ''), box.path('good/link.yaml'));
    box.link('alias', box.path('good'));
    const folder = [{ path: box.path('good/**') }];
    expect(await judge(folder, 'alias/a.yaml')).toBe('allowed');
    expect(await judge([{ path: box.path('alias/*.yaml') }], 'good/a.yaml')).toBe('allowed');
    expect(await judge(folder, 'good/link.yaml')).toBe('unlisted');
  }),
);

test(
  'a file is judged by its full path, and by the narrowest demand on its content',
  sandboxed(async (box) => {
    const judge = judgeIn(box);
    box.write('good/a.yaml', '');
    box.write('bad/b.yaml', '');
    const folder = [{ path: box.path('good/**') }];
    expect(await judge(folder, 'good/a.yaml')).toBe('allowed');
    expect(await judge(folder, 'good/../bad/b.yaml')).toBe('unlisted');

    const hashed = (text) => ({
      path: box.path('good/a.yaml'),
      sha256: createHash('sha256').update(text).digest('hex').toUpperCase(),
    });
    expect(await judge([hashed('old'), hashed('text')], 'good/a.yaml')).toBe('allowed');
    expect(await judge([...folder, hashed('old')], 'good/a.yaml')).toBe('altered');
  }),
);
