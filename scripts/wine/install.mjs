// Puts this project on drive C: as a package that a user installed, and as a checkout with Windows' own packages.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root } from '../run.mjs';
import { inFolder, makeEmpty, onDriveC, remove, runLogged, runStep, toWindowsPath } from './folder.mjs';
import { NODE_FOLDER, runWindows } from './run.mjs';
import { NPM_PREFIX } from './set-up.mjs';

/** What is Linux's alone, or only large. */
const LEFT_OUT = /^(\.git|node_modules|coverage|release|dist\/compiled-.*)$/;

function copyCheckout(target) {
  const filter = (file) => !LEFT_OUT.test(path.relative(root, file)) && file !== inFolder();
  for (const entry of fs.readdirSync(root)) {
    fs.cpSync(path.join(root, entry), path.join(target, entry), { recursive: true, preserveTimestamps: true, filter });
  }
}

/** Runs Windows' npm, with the registry and the user's settings of Linux's. */
async function runNpm(args, cwd) {
  const ask = (name) => execFileSync('npm', ['config', 'get', name], { encoding: 'utf8' }).trim();
  const settings = [
    `--registry=${ask('registry')}`,
    `--userconfig=${toWindowsPath(ask('userconfig'))}`,
    `--cache=${toWindowsPath(inFolder('npm-cache'))}`,
    ...['--prefer-offline', '--no-audit', '--no-fund', '--no-update-notifier'],
  ];
  const npm = toWindowsPath(path.join(NODE_FOLDER, 'node_modules/npm/bin/npm-cli.js'));
  const { code, stdout, stderr } = await runWindows('node', [npm, ...args, ...settings], { cwd });
  if (code !== 0) throw new Error(`Windows' npm ${args.join(' ')} failed.\n${stdout}${stderr}`);
}

/** Packs a copy, since `npm pack` rewrites package.json. The copy is built already, so it needs no `prepare`. */
function pack() {
  const copy = makeEmpty(inFolder('packing'));
  copyCheckout(copy);
  const manifest = JSON.parse(fs.readFileSync(path.join(copy, 'package.json'), 'utf8'));
  delete manifest.scripts.prepare;
  fs.writeFileSync(path.join(copy, 'package.json'), JSON.stringify(manifest, null, 2));
  runLogged('npm', ['pack', '--ignore-scripts=false'], { cwd: copy });
  return path.join(copy, `${manifest.name}-${manifest.version}.tgz`);
}

/** Has Windows' npm install the packed package for its user, and gives the package's folder. */
export async function installPackage() {
  const archive = pack();
  await runStep('Installing the package', [fs.readFileSync(archive)], () =>
    runNpm(['install', '--global', `--prefix=${toWindowsPath(NPM_PREFIX)}`, toWindowsPath(archive)], onDriveC()),
  );
  return path.join(NPM_PREFIX, 'node_modules', 'dsc-bridge');
}

/** Jest and koffi have native parts, so Windows cannot use the checkout's own node_modules. It gives the copy. */
export async function mirrorCheckout() {
  const mirror = onDriveC('checkout');
  fs.mkdirSync(mirror, { recursive: true });
  for (const entry of fs.readdirSync(mirror)) if (entry !== 'node_modules') remove(path.join(mirror, entry));
  copyCheckout(mirror);
  await runStep('Installing the packages for tests', [fs.readFileSync(path.join(root, 'package-lock.json'))], () =>
    runNpm(['ci', '--include=dev', '--ignore-scripts'], mirror),
  );
  return mirror;
}
