import fs from 'node:fs';
import { findIntruder, hostSocketOf } from '../../src/host/address';
import { sandboxed } from '../support/sandbox';

test('the socket lies under XDG_RUNTIME_DIR, else in the home folder', () => {
  const socketOf = (env) => hostSocketOf({ platform: 'linux', cwd: '/', env: { HOME: '/home/a', ...env } });
  expect(socketOf({ XDG_RUNTIME_DIR: '/run/user/7' })).toMatch(/^\/run\/user\/7\/dsc-bridge\/\w+\.sock$/);
  expect(socketOf({ XDG_RUNTIME_DIR: 'relative' })).toMatch(/^\/home\/a\/\.dsc\/host\//);
});

test(
  "a folder that is another user's, open, a link, or replaceable is refused",
  sandboxed((box) => {
    fs.mkdirSync(box.path('run/own'), { mode: 0o700 });
    fs.symlinkSync(box.path('run/own'), box.path('run/link'));
    const socket = box.write('run/own/s', '');
    expect(findIntruder(socket)).toBeUndefined();
    expect(findIntruder(socket, process.geteuid() + 1)).toContain('belongs to another user');
    expect(findIntruder(box.path('run/link/s'))).toContain('only you can enter');
    fs.chmodSync(box.path('run'), 0o777);
    expect(findIntruder(socket)).toContain('could replace');
  }),
);
