import fs from 'node:fs';
import { findIntruder, hostSocketOf } from '../../src/host/address';
import { findStranger } from '../../src/host/endpoint';
import { testOnUnix } from '../support/platform';
import { sandboxed } from '../support/sandbox';

const testSocket = testOnUnix('Windows has a named pipe');

testSocket('the socket lies under XDG_RUNTIME_DIR, else in the home folder', () => {
  const socketOf = (env) => hostSocketOf({ platform: 'linux', cwd: '/', env: { HOME: '/home/a', ...env } });
  expect(socketOf({ XDG_RUNTIME_DIR: '/run/user/7' })).toMatch(/^\/run\/user\/7\/dsc-bridge\/\w+\.sock$/);
  expect(socketOf({ XDG_RUNTIME_DIR: 'relative' })).toMatch(/^\/home\/a\/\.dsc\/host\//);
});

testSocket(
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

test('the other end of a pipe must be the same user, at the same elevation', () => {
  const own = { user: 'S-1-5-21-1001', integrity: 0x3000, isElevated: true, logon: 'a' };
  const judge = (change) => findStranger({ ...own, pid: 7, ...change }, own);
  expect(judge({})).toBeUndefined();
  expect(judge({ user: 'S-1-5-21-1002' })).toContain("another user's");
  for (const integrity of [0x1000, 0x2000, 0x4000]) expect(judge({ integrity })).toContain('another elevation');
});
