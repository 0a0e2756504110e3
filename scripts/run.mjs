// What the project's scripts share. It needs no package, because it runs before they are installed.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const root = path.resolve(import.meta.dirname, '..');

/** The packages that the build leaves to be loaded from node_modules. koffi is too, but by a path of its own. */
export const UNBUNDLED = /^(node-pty|@modelcontextprotocol\/sdk|zod)(\/|$)/;

export const programOf = (name) => path.join(root, 'dist', 'bin', name);

/** Ends this script if the program fails. */
function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export const runNode = (args, options) => run(process.execPath, args, options);

/** Installs the locked packages into this checkout. npm then builds it, as the package's `prepare` script. */
export function installAndBuild() {
  // The npm that runs us may have been told about an install of its own. None of that is meant for this one.
  const isInherited = (name) => /^npm_config_(global|location|omit|allow_scripts)$/i.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isInherited(name)));
  // node-pty is compiled on Linux. With the headers that came with Node, none are downloaded.
  const prefix = path.resolve(fs.realpathSync(process.execPath), '../..');
  if (fs.existsSync(path.join(prefix, 'include/node/node.h'))) env.npm_config_nodedir ??= prefix;
  // On Windows npm is a .cmd file, which only a shell can start.
  run('npm', ['ci', '--include=dev', '--ignore-scripts=false', '--no-audit', '--no-fund'], {
    env,
    shell: process.platform === 'win32',
  });
}
