import { toCommandLine } from '../../../src/resources/commands/launch';
import { findExecutable } from '../../../src/resources/discovery/search-path';

const windows = {
  platform: 'win32',
  env: { Path: 'C:\\Tools;"C:\\npm"', SystemRoot: 'D:\\Win' },
  cwd: 'C:\\Work',
} as const;

const NPM_LAUNCHER = [
  '@ECHO off',
  'IF EXIST "%dp0%\\node.exe" ( SET "_prog=%dp0%\\node.exe" ) ELSE ( SET "_prog=node" )',
  'endLocal & goto #_undefined_# 2>NUL || title %COMSPEC% & "%_prog%"  "%dp0%\\node_modules\\tool\\cli" %*',
].join('\r\n');

test("an executable is looked for on PATH, then beside the manifest, and never in the caller's folder", () => {
  const files = ['C:\\npm\\a.cmd', 'C:\\M\\a.exe', 'C:\\M\\b.exe', 'C:\\M\\sub\\c.exe', 'C:\\Work\\d.exe'];
  const find = (name) => findExecutable(windows, name, 'C:\\M', (file) => files.includes(file));
  expect(['a', 'b.exe', 'sub/c', 'd', '.\\d'].map(find)).toEqual([files[0], files[2], files[3], undefined, undefined]);
});

test("npm's launcher is passed over for its script, so that JSON arrives as it is", () => {
  expect(toCommandLine(windows, 'C:\\npm\\tool.CMD', ['{"a":"%PATH%&"}'], () => NPM_LAUNCHER)).toEqual({
    file: process.execPath,
    args: ['C:\\npm\\node_modules\\tool\\cli', '{"a":"%PATH%&"}'],
  });
});

test('any other batch file is left to execa, unless an argument has a line break', () => {
  const start = (...args) => toCommandLine(windows, 'C:\\M\\run.bat', args, () => '@echo off');
  expect(start('a"&b', '%X%')).toEqual({ file: 'C:\\M\\run.bat', args: ['a"&b', '%X%'] });
  expect(() => start('a\nb')).toThrow('line break');
});

test('other programs, and other platforms, start as they are', () => {
  expect(toCommandLine(windows, 'C:\\a.exe', ['"'])).toEqual({ file: 'C:\\a.exe', args: ['"'] });
  expect(toCommandLine({ ...windows, platform: 'linux' }, '/a.cmd', [])).toEqual({ file: '/a.cmd', args: [] });
});
