// Turns a Node into a program of ours: a single executable application, whose script is main.cjs.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root } from '../run.mjs';

const FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';
const OWN_SYSTEM = { linux: 'linux', win32: 'windows' }[process.platform];

/** The Node for a system: its `file`, its `arch`, and `run`, which runs it in a folder. */
export async function findNode(system) {
  if (system === OWN_SYSTEM) {
    const run = (args, cwd) => execFileSync(process.execPath, args, { cwd, stdio: 'pipe' });
    return { file: process.execPath, arch: process.arch, run };
  }
  if (system !== 'windows') throw new Error(`An archive for '${system}' cannot be made here. Name linux or windows.`);
  const { findWindowsNode, runWindows } = await import('../wine/index.mjs');
  async function run(args, cwd) {
    const { code, stderr } = await runWindows('node', args, { cwd });
    if (code !== 0) throw new Error(`Windows' Node failed: ${stderr}`);
  }
  return { file: await findWindowsNode(), arch: 'x64', run };
}

export function findLicence(node) {
  const places = ['LICENSE', '../LICENSE', '../share/doc/nodejs/LICENSE'];
  const found = places.map((place) => path.resolve(path.dirname(node.file), place)).find(fs.existsSync);
  if (!found) throw new Error(`${node.file} has no LICENSE with it. Use a release of Node's own.`);
  return found;
}

/** Node's signature would no longer fit, and Windows trusts a broken one less than none. It ends the file. */
function dropSignature(bytes) {
  const entry = bytes.readUInt32LE(0x3c) + 24 + 112 + 4 * 8;
  const start = bytes.readUInt32LE(entry);
  return start === 0 ? bytes : bytes.fill(0, entry, entry + 8).subarray(0, start);
}

/** `scratch` is a folder for what is made on the way. */
export async function makeProgram(node, target, scratch) {
  const bytes = fs.readFileSync(node.file);
  if (!bytes.includes(FUSE))
    throw new Error(`${node.file} needs a shared library of Node. Use a release of Node's own.`);
  const config = { main: 'main.cjs', output: 'main.blob', disableExperimentalSEAWarning: true };
  fs.copyFileSync(path.join(import.meta.dirname, config.main), path.join(scratch, config.main));
  fs.writeFileSync(path.join(scratch, 'sea.json'), JSON.stringify(config));
  await node.run(['--experimental-sea-config', 'sea.json'], scratch);
  fs.writeFileSync(target, target.endsWith('.exe') ? dropSignature(bytes) : bytes, { mode: 0o755 });
  // As a program, so that its remarks on Node's own sections show only if it fails.
  const postject = [path.join(root, 'node_modules/postject/dist/cli.js'), target, 'NODE_SEA_BLOB', config.output];
  execFileSync(process.execPath, [...postject, '--sentinel-fuse', FUSE], { cwd: scratch, stdio: 'pipe' });
}
