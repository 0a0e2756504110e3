// Makes a Windows with Node and pwsh in the places that their installers choose.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { DEBIAN_PACKAGES, unpackWine } from './debian.mjs';
import { forgetSteps, inFolder, makeEmpty, onDriveC, remove, runLogged, runStep, toWindowsPath } from './folder.mjs';
import { NODE_FOLDER, runWineTool, stopWine } from './run.mjs';

const UNPACKING = 'Unpacking Wine';
const CONDA_PACKAGES = ['nodejs=20.20.0', 'powershell=7.5.4'];
const PWSH_FOLDER = onDriveC('Program Files', 'PowerShell', '7');
export const NPM_PREFIX = onDriveC('users', 'tester', 'AppData', 'Roaming', 'npm');

const MACHINE_PATH = [
  ...['\\system32', '', '\\system32\\wbem', '\\system32\\WindowsPowerShell\\v1.0'].map((end) => `%SystemRoot%${end}`),
  ...[NODE_FOLDER, PWSH_FOLDER].map(toWindowsPath),
].join(';');

const REGISTRY = [
  ['HKCU\\Software\\Wine', 'Version', 'REG_SZ', 'win10'],
  ['HKCU\\Software\\Wine\\Drivers', 'Graphics', 'REG_SZ', 'null'],
  ['HKCU\\Software\\Wine\\WineDbg', 'ShowCrashDialog', 'REG_DWORD', '0'],
  ['HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment', 'PATH', 'REG_EXPAND_SZ', MACHINE_PATH],
  ['HKCU\\Environment', 'PATH', 'REG_EXPAND_SZ', toWindowsPath(NPM_PREFIX)],
];

function requireProgram(name, advice) {
  if (spawnSync(name, ['--version']).error) throw new Error(`${name} is not on PATH. ${advice}`);
}

function makePrefix() {
  stopWine();
  for (const name of ['prefix', 'home']) makeEmpty(inFolder(name));
  // What the steps put on drive C is gone.
  forgetSteps({ except: UNPACKING });
  // Without these two, Wine offers to download Mono and Gecko.
  runWineTool(['wineboot', '--init'], { WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=' });
  for (const [key, name, type, data] of REGISTRY) {
    runWineTool(['reg', 'add', key, '/v', name, '/t', type, '/d', data, '/f']);
  }
  stopWine();
}

/** The package keeps it with its own description, which is not installed. */
function findNodeLicence(packages) {
  const isLicence = (file) => /(^|\/)nodejs-[^/]*\/info\/licenses\/LICENSE$/.test(file);
  return path.join(packages, fs.readdirSync(packages, { recursive: true }).find(isLicence));
}

function installPrograms() {
  requireProgram('micromamba', "It fetches Windows' Node and pwsh from conda-forge.");
  const conda = makeEmpty(inFolder('conda'));
  const unpacked = path.join(conda, 'unpacked');
  const from = ['--platform', 'win-64', '--override-channels', '--channel', 'conda-forge'];
  runLogged('micromamba', ['create', '--yes', '--prefix', unpacked, ...from, ...CONDA_PACKAGES], {
    env: { ...process.env, MAMBA_ROOT_PREFIX: conda, CONDA_PKGS_DIRS: conda },
  });
  fs.copyFileSync(findNodeLicence(conda), path.join(unpacked, 'LICENSE'));
  // pwsh has a folder of its own, and the rest is Node's.
  fs.renameSync(path.join(unpacked, 'powershell'), makeEmpty(PWSH_FOLDER));
  for (const name of ['Scripts', 'conda-meta']) remove(path.join(unpacked, name));
  fs.writeFileSync(path.join(unpacked, 'node_modules/npm/npmrc'), 'prefix=${APPDATA}\\npm\n');
  fs.renameSync(unpacked, makeEmpty(NODE_FOLDER));
  remove(conda);
}

/** Safe to call again: it does only what is missing. */
export async function setUpWine() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('Wine is set up on Debian 12 for x64 only. On Windows, run `npm test`.');
  }
  // The programs are patched with the folder's path, so a folder that was moved is made anew.
  await runStep(UNPACKING, [inFolder(), ...DEBIAN_PACKAGES], () => {
    requireProgram('apt-get', 'Wine is set up on Debian 12 only.');
    unpackWine();
  });
  await runStep('Making drive C', [inFolder(), ...REGISTRY.flat()], makePrefix);
  await runStep('Getting Node and pwsh for Windows', CONDA_PACKAGES, installPrograms);
}
