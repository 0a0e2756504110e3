// Programs for tests to run, written in JavaScript. script-runner.js lists what a script may use.
import path from 'node:path';

export const SCRIPT_RUNNER = path.join(__dirname, 'script-runner.js');

/** A manifest's method that runs a script. Its further arguments are the script's `args`. */
export const js = (script: string, { args = [], ...rest } = {}) => ({
  executable: process.execPath,
  args: [SCRIPT_RUNNER, script, ...args],
  ...rest,
});

/** The same, with the input on stdin, and its name noted in the file `calls`. */
export const noted = (name: string, script: string, rest = {}) =>
  js(`note('calls', '${name}'); ${script}`, { input: 'stdin', ...rest });
