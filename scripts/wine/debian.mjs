// Unpacks Debian 13's Wine 10, with the C library that it needs, and installs nothing. Under Debian 12's own Wine 8,
// pwsh hangs or crashes after an exception.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { inFolder, makeEmpty, remove, runLogged } from './folder.mjs';

const FROM_TRIXIE = ['wine64', 'libwine', 'libz-mingw-w64', 'libc6', 'libgcc-s1', 'libunwind8', 'liblzma5'];
export const DEBIAN_PACKAGES = [...FROM_TRIXIE.map((name) => `${name}/trixie`), 'patchelf/bookworm'];
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

const inUsr = (...parts) => inFolder('wine', 'usr', ...parts);
export const WINE = inUsr('lib/wine/wine64');
export const WINE_SERVER = inUsr('lib/wine/wineserver');

/** The Debian mirror of this machine. Other vendors have a suite `bookworm` too, but hardly its updates. */
function findMirror() {
  for (const suite of ['bookworm-updates', 'bookworm']) {
    const args = ['indextargets', '--no-release-info', '--format', '$(REPO_URI)', `Release: ${suite}`];
    const [mirror] = execFileSync('apt-get', args, { encoding: 'utf8' }).split('\n');
    if (mirror) return mirror;
  }
  throw new Error("Wine is set up on Debian 12 only, and apt's sources here have no suite 'bookworm'.");
}

/** Downloads with lists and sources of its own, so that the machine's apt never hears of Debian 13. */
function download(apt) {
  const mirror = findMirror();
  const sources = ['bookworm', 'trixie'].map((suite) => `deb [signed-by=${KEYRING}] ${mirror} ${suite} main\n`);
  fs.writeFileSync(path.join(apt, 'sources.list'), sources.join(''));
  fs.writeFileSync(path.join(apt, 'status'), '');
  for (const each of ['lists/partial', 'no-sources']) fs.mkdirSync(path.join(apt, each), { recursive: true });
  const own = [
    `Dir::Etc::SourceList=${apt}/sources.list`,
    `Dir::Etc::SourceParts=${apt}/no-sources`,
    `Dir::State::Lists=${apt}/lists`,
    `Dir::State::status=${apt}/status`,
    `Dir::Cache=${apt}`,
    'Acquire::Retries=3',
  ].flatMap((option) => ['-o', option]);
  runLogged('apt-get', [...own, 'update', '--error-on=any']);
  runLogged('apt-get', [...own, 'download', ...DEBIAN_PACKAGES], { cwd: apt });
  return fs.readdirSync(apt).flatMap((name) => (name.endsWith('.deb') ? path.join(apt, name) : []));
}

/** Wine loads a DLL from its own folder only if it bears this mark, which libwine's install script adds. */
function addBuiltInDll(source, target) {
  const dll = fs.readFileSync(source);
  dll.write('Wine builtin DLL'.padEnd(32, '\0'), 64, 'latin1');
  fs.writeFileSync(target, dll);
}

export function unpackWine() {
  const [apt, target] = [makeEmpty(inFolder('apt')), makeEmpty(inFolder('wine'))];
  for (const file of download(apt)) runLogged('dpkg', ['--extract', file, target]);
  remove(apt);

  fs.renameSync(`${WINE_SERVER}64`, WINE_SERVER);
  const lib = inUsr('lib/x86_64-linux-gnu');
  const ownLibraries = ['--set-interpreter', `${lib}/ld-linux-x86-64.so.2`, '--force-rpath', '--set-rpath', lib];
  for (const program of [WINE, WINE_SERVER]) runLogged(inUsr('bin/patchelf'), [...ownLibraries, program]);
  addBuiltInDll(inUsr('x86_64-w64-mingw32/lib/zlib1.dll'), `${lib}/wine/x86_64-windows/zlib1.dll`);
  // Away from /usr, the server looks for its code pages in share/wine/wine/nls.
  fs.symlinkSync('.', inUsr('share/wine/wine'));
}
