// The script inside an archive's programs. Both are the same Node, and each starts the launcher of its own name.
const path = require('node:path');
const { createRequire } = require('node:module');

const name = /^dsc-bridge/i.test(path.basename(process.execPath)) ? 'dsc-bridge' : 'dsc';
const launcher = path.join(path.dirname(process.execPath), 'dist', 'bin', name);
if (require('node:fs').existsSync(launcher)) {
  createRequire(process.execPath)(launcher);
} else {
  console.error(`error: ${launcher} is missing. Keep ${name} in its unpacked folder, and put that folder on PATH.`);
  process.exitCode = 2;
}
