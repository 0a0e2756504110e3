import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { currentMachine, readVariable, withVariables } from '../../../src/base/context/machine';
import { openTree, parsePs } from '../../../src/base/process/tree';
import { findProgram } from '../../../src/base/process/which';
import { cacheDirectory } from '../../../src/base/system/paths';
import { eventually, isRunning } from '../../support/sandbox';

const windows = {
  platform: 'win32',
  cwd: 'C:\\work',
  env: { Path: 'C:\\a;"C:\\b c"', LocalAppData: 'C:\\Users\\u\\AppData\\Local' },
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

test('process trees on macOS', () => {
  expect(parsePs('    1     0     1\n  412     1   400\n')).toEqual([
    [1, 0, 1],
    [412, 1, 400],
  ]);
});

test('a tree is killed with a grandchild that left its group', async () => {
  // It waits for its input to end, so that it starts nothing before it is in the tree.
  const script = `process.stdin.resume().on('end', () => {
    const waiting = ['-e', 'setTimeout(String, 600000)'];
    process.stdout.write(String(require('node:child_process').spawn(process.execPath, waiting, { detached: true }).pid));
  })`;
  const tree = openTree(currentMachine());
  const child = spawn(process.execPath, ['-e', script]);
  tree.add(child.pid);
  const hadChildren = tree.hasChildren();
  child.stdin.end();
  const grandchild = Number(await once(child.stdout, 'data'));
  expect([hadChildren, tree.hasChildren(), tree.kill()]).toEqual([false, true, undefined]);
  tree.release();
  await eventually(() => !isRunning(grandchild) && !isRunning(child.pid));
});
