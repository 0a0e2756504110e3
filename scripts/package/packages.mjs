// The packages that an archive holds as they are, and the licences of those and of all that are bundled.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root, UNBUNDLED } from '../run.mjs';

const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), 'utf8'));
const remove = (...parts) => fs.rmSync(path.join(...parts), { recursive: true, force: true });

function describeLicence(folder) {
  const { name, version, license } = readJson(folder, 'package.json');
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim());
  return [`${'='.repeat(80)}\n${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** It comes with the binaries of four systems and their symbols, but for Linux is compiled by the checkout's install. */
function fitNodePty(folder, platform, arch) {
  const prebuilds = path.join(folder, 'prebuilds');
  for (const file of fs.readdirSync(prebuilds, { recursive: true })) {
    if (!file.startsWith(`${platform}-${arch}`) || file.endsWith('.pdb')) remove(prebuilds, file);
  }
  if (platform === 'win32') return;
  const compiled = path.join(root, 'node_modules/node-pty/build/Release/pty.node');
  if (!fs.existsSync(compiled)) throw new Error('node-pty is not compiled in this checkout. See docs/installing.md.');
  fs.cpSync(compiled, path.join(folder, 'build/Release/pty.node'));
}

/** Installs the locked packages of a system in `folder`, and gives the text of their licences. */
export function installPackages(folder, platform, arch) {
  // The npm that runs us may have been told about an install of its own.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|omit|include)$/i.test(name)),
  );
  const flags = `--omit=dev --ignore-scripts --prefer-offline --no-audit --no-fund --os=${platform} --cpu=${arch}`;
  const npm = (command) => execSync(`npm ${command} ${flags}`, { cwd: folder, env, stdio: 'pipe' });
  const { name, version, dependencies, optionalDependencies, devDependencies } = readJson(root, 'package.json');
  const manifest = { name, version, dependencies, optionalDependencies, devDependencies };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
  fs.copyFileSync(path.join(root, 'package-lock.json'), path.join(folder, 'package-lock.json'));
  npm('ci');
  const installed = Object.keys(readJson(folder, 'node_modules/.package-lock.json').packages);
  const licences = installed.map((each) => describeLicence(path.join(folder, each))).join('\n\n');

  const isKept = (each) => UNBUNDLED.test(each) || (each === 'koffi' && platform === 'win32');
  const all = Object.keys({ ...dependencies, ...optionalDependencies, ...devDependencies });
  npm(`uninstall ${all.filter((each) => !isKept(each)).join(' ')}`);
  for (const file of ['package-lock.json', 'node_modules/.bin', 'node_modules/.package-lock.json'])
    remove(folder, file);
  fs.writeFileSync(
    path.join(folder, 'package.json'),
    `${JSON.stringify({ name, version, type: 'commonjs' }, null, 2)}\n`,
  );
  fitNodePty(path.join(folder, 'node_modules/node-pty'), platform, arch);
  return `${licences}\n`;
}
