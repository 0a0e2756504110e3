import { spawn } from 'node:child_process';
import { currentMachine, readVariable, withVariables } from '../../../src/base/context/machine';
import { hasChildren, killTree, parsePs, taskkillCommand } from '../../../src/base/process/tree';
import { findProgram } from '../../../src/base/process/which';
import { cacheDirectory } from '../../../src/base/system/paths';
import { testOnUnix } from '../../support/platform';
import { eventually, isRunning } from '../../support/sandbox';

const windows = {
  platform: 'win32',
  cwd: 'C:\\work',
  env: { Path: 'C:\\a;"C:\\b c"', LocalAppData: 'C:\\Users\\u\\AppData\\Local', SYSTEMROOT: 'D:\\Win' },
} as const;

test('variables ignore case on Windows alone', () => {
  expect(withVariables(windows, { PATH: 'x' }).env).toEqual({ ...windows.env, Path: 'x' });
  expect(readVariable({ ...windows, platform: 'darwin' }, 'PATH')).toBeUndefined();
  expect(readVariable({ platform: 'linux', env: {} }, 'constructor')).toBeUndefined();
});

test('the cache has its place on each platform', () => {
  expect(cacheDirectory(windows)).toBe('C:\\Users\\u\\AppData\\Local\\dsc');
  expect(cacheDirectory({ platform: 'darwin', cwd: '/w', env: { HOME: '/Users/u' } })).toBe('/Users/u/.dsc');
  expect(cacheDirectory({ platform: 'linux', cwd: '/w', env: { DSC_CACHE_DIR: 'c' } })).toBe('/w/c');
});

test("on Windows a program is found by its ending, npm's launcher included, and never in the working directory", () => {
  const files = ['C:\\work\\dsc.exe', 'C:\\a\\dsc', 'C:\\b c\\dsc.cmd'];
  expect(findProgram(windows, 'dsc', undefined, (file) => files.includes(file))).toBe('C:\\b c\\dsc.cmd');
});

test('process trees on Windows and macOS', () => {
  expect(taskkillCommand(windows, 7)).toEqual(['D:\\Win\\System32\\taskkill.exe', ['/PID', '7', '/T', '/F']]);
  expect(parsePs('    1     0     1\n  412     1   400\n')).toEqual([
    [1, 0, 1],
    [412, 1, 400],
  ]);
});

testOnUnix('Windows has no process groups')('a tree is killed with a grandchild that left its group', async () => {
  const child = spawn(process.execPath, [
    '-p',
    `require('node:child_process').spawn('sleep', ['600'], { detached: true }).pid + ''`,
  ]);
  const grandchild = await new Promise((resolve) => child.stdout.once('data', (text) => resolve(Number(text))));
  expect([child.pid, grandchild].map((pid) => hasChildren(currentMachine(), pid))).toEqual([true, false]);
  killTree(currentMachine(), child.pid);
  await eventually(() => !isRunning(grandchild) && !isRunning(child.pid));
});
