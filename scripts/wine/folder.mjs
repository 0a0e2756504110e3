// The folder that holds Wine and its Windows, and the means to fill it step by step.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const caches = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
const folder = path.resolve(process.env.DSC_TEST_WINE_DIR || path.join(caches, 'dsc-bridge', 'wine'));

export const inFolder = (...parts) => path.join(folder, ...parts);

/** The Linux path of a file on drive C. */
export const onDriveC = (...parts) => inFolder('prefix', 'drive_c', ...parts);

/** What Windows programs call a Linux file. Drive Z is the root. */
export function toWindowsPath(file) {
  const onC = path.relative(onDriveC(), file);
  return (onC.startsWith('..') ? `Z:${path.resolve(file)}` : `C:/${onC}`).replaceAll('/', '\\');
}

export const remove = (file) => fs.rmSync(file, { recursive: true, force: true });

export function makeEmpty(directory) {
  remove(directory);
  fs.mkdirSync(directory, { recursive: true });
  return directory;
}

/** Runs a Linux program with its output in a file. Wine's services outlive a command, and would hold a pipe open. */
export function runLogged(program, args, options) {
  const log = inFolder('last-command.log');
  const output = fs.openSync(log, 'w');
  const { status, error } = spawnSync(program, args, {
    stdio: ['ignore', output, output],
    timeout: 600_000,
    ...options,
  });
  fs.closeSync(output);
  if (status === 0) return;
  throw new Error(`${[program, ...args].join(' ')} failed. ${error?.message ?? ''}\n${fs.readFileSync(log, 'utf8')}`);
}

const stampOf = (step) => inFolder('done', step.replace(/\W+/g, '-'));

/** Does a step, unless it last ran to its end with the same inputs, which are texts or buffers. */
export async function runStep(name, inputs, step) {
  const stamp = stampOf(name);
  const digest = inputs.reduce((hash, input) => hash.update(input), createHash('sha256')).digest('hex');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  console.error(`${name}…`);
  remove(stamp);
  fs.mkdirSync(path.dirname(stamp), { recursive: true });
  await step();
  fs.writeFileSync(stamp, digest);
}

export function forgetSteps({ except }) {
  const stamps = fs.readdirSync(inFolder('done')).map((name) => inFolder('done', name));
  stamps.filter((stamp) => stamp !== stampOf(except)).forEach(remove);
}

/** Keeps the folder for this process. A second run in it would replace the first one's files and stop its Wine. */
export function claimFolder() {
  const claim = inFolder('in-use');
  const owner = fs.existsSync(claim) && Number(fs.readFileSync(claim, 'utf8'));
  if (owner && fs.existsSync(`/proc/${owner}`)) {
    throw new Error(`Process ${owner} is using ${folder}. Wait for it, or set DSC_TEST_WINE_DIR to another folder.`);
  }
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(claim, String(process.pid));
  process.on('exit', () => remove(claim));
}
