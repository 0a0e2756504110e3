// Lays out one archive from the built checkout, and packs it.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { root } from '../run.mjs';
import { installPackages } from './packages.mjs';
import { findLicence, findNode, makeProgram } from './program.mjs';

const PARTS = [
  'LICENSE',
  'README.md',
  'docs',
  'adapter-scripts',
  'ansible',
  'manifests',
  'powershell',
  'dist/bin',
  'dist/lib',
];
/** The library is for Node programs, which install the npm package. */
const LEFT_OUT = /^(index\..*|__pycache__)$/;

const listFiles = (folder) =>
  fs.readdirSync(folder, { recursive: true }).filter((file) => fs.statSync(path.join(folder, file)).isFile());

/** In the form that `sha256sum --check` reads. */
export function listChecksums(folder, files) {
  const hash = (file) =>
    createHash('sha256')
      .update(fs.readFileSync(path.join(folder, file)))
      .digest('hex');
  return files
    .toSorted()
    .map((file) => `${hash(file)}  ${file.replaceAll(path.sep, '/')}\n`)
    .join('');
}

/** Has each command start the archive's own program, in the place of Node and the script that finds ours. */
function pointAtPrograms(file) {
  const point = (_key, value) =>
    value?.executable === 'node'
      ? { ...value, executable: `../../${value.args[3]}`, args: value.args.slice(4) }
      : value;
  // A bound of 64 bits would lose digits as a number.
  const text = fs.readFileSync(file, 'utf8').replace(/: (\d{16,})/g, ': "digits:$1"');
  fs.writeFileSync(file, `${JSON.stringify(JSON.parse(text, point), null, 2).replace(/"digits:(\d+)"/g, '$1')}\n`);
}

async function layOut(folder, scratch, system, node) {
  for (const part of PARTS) {
    const filter = (file) => !LEFT_OUT.test(path.basename(file));
    fs.cpSync(path.join(root, part), path.join(folder, part), { recursive: true, filter });
  }
  for (const file of listFiles(path.join(folder, 'manifests'))) pointAtPrograms(path.join(folder, 'manifests', file));

  const licences = path.join(folder, 'licences');
  fs.cpSync(findLicence(node), path.join(licences, 'node.txt'));
  const platform = system === 'windows' ? 'win32' : system;
  fs.writeFileSync(path.join(licences, 'packages.txt'), installPackages(folder, platform, node.arch));

  fs.copyFileSync(path.join(root, 'scripts/compile.mjs'), path.join(scratch, 'compile.mjs'));
  await node.run(['compile.mjs', `${path.basename(folder)}/dist`], scratch);
  const [dsc, bridge] = ['dsc', 'dsc-bridge'].map((name) =>
    path.join(folder, system === 'windows' ? `${name}.exe` : name),
  );
  await makeProgram(node, dsc, scratch);
  // tar stores the second name alone.
  fs.linkSync(dsc, bridge);
  fs.writeFileSync(path.join(folder, 'SHA256SUMS'), listChecksums(folder, listFiles(folder)));
}

function packCommand(archive, name) {
  if (process.platform === 'win32')
    return [path.join(process.env.SystemRoot, 'System32/tar.exe'), ['-acf', archive, name]];
  if (archive.endsWith('.zip')) return ['zip', ['-qrX', archive, name]];
  // Root would otherwise unpack the files as the user whose id the packer had.
  return ['tar', ['-czf', archive, '--owner=0', '--group=0', '--numeric-owner', '--mode=go-w,a+rX', name]];
}

/** Makes the archive for `linux` or `windows` in a folder, and gives its path. */
export async function makeArchive(system, target) {
  const node = await findNode(system);
  const { version } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
  const name = `dsc-bridge-${version}-${system}-${node.arch}`;
  const archive = path.join(target, `${name}.${system === 'windows' ? 'zip' : 'tar.gz'}`);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-archive-'));
  try {
    await layOut(path.join(scratch, name), scratch, system, node);
    fs.mkdirSync(target, { recursive: true });
    fs.rmSync(archive, { force: true });
    execFileSync(...packCommand(archive, name), { cwd: scratch, stdio: 'inherit' });
    return archive;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
