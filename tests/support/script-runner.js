// usage: node script-runner.js SCRIPT [ARG...]
// A stand-in for another's program, on any system. The script is JavaScript that may use the names below.
const fs = require('node:fs');
const path = require('node:path');

const inSandbox = (file) => path.join(process.env.SANDBOX, file);
const toText = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
const toLines = (values) => values.map((value) => `${toText(value)}\n`).join('');

const NAMES = {
  require,
  env: process.env,
  input: () => fs.readFileSync(0, 'utf8'),
  /** Each value is a line: a text as it is, and anything else as JSON. */
  print: (...values) => process.stdout.write(toLines(values)),
  printError: (...values) => process.stderr.write(toLines(values)),
  /** Sets the exit code. The script runs on. */
  fail: (code = 1) => (process.exitCode = code),
  hang: () => setTimeout(() => {}, 600_000),
  /** Starts a script that may outlive us, by default with our output, and gives its process id. */
  startService(script, output = 'inherit') {
    // On Windows, Node takes along the children that are not detached.
    const options = { stdio: ['ignore', output, output], detached: process.platform === 'win32' };
    const child = require('node:child_process').spawn(process.execPath, [__filename, script], options);
    child.unref();
    return child.pid;
  },
  // Files are named from the sandbox's root.
  exists: (file) => fs.existsSync(inSandbox(file)),
  read: (file) => fs.readFileSync(inSandbox(file), 'utf8'),
  note: (file, ...values) => fs.appendFileSync(inSandbox(file), toLines(values)),
  /** A test that waits for the file never finds it empty. */
  write(file, value = '') {
    fs.writeFileSync(inSandbox(`${file}.part`), toText(value));
    fs.renameSync(inSandbox(`${file}.part`), inSandbox(file));
  },
};

function runScript(script, args) {
  new Function('args', ...Object.keys(NAMES), script)(args, ...Object.values(NAMES));
}

if (require.main === module) runScript(process.argv[2], process.argv.slice(3));
module.exports = runScript;
