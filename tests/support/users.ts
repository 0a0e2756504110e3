// Real users for a test, in a mount namespace of its own, so that the machine's are left as they are.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { IS_WINDOWS, testUnless } from './platform';
import { PWSH } from './pwsh';
import { PACKAGE, type Sandbox } from './sandbox';

const canMount = !IS_WINDOWS && process.getuid() === 0 && spawnSync('unshare', ['--mount', 'true']).status === 0;

export const testWithUsers = testUnless(!canMount, 'only root on Linux can have users of its own');

const USERS = { ann: 64001, bob: 64002 };
export const STAFF = 64100;

/** The folders on the way to a file that others may not enter, each with the next name on that way. */
function listBarriers(file: string): [string, string][] {
  const folder = path.dirname(file);
  if (folder === file) return [];
  return [...listBarriers(folder), ...(fs.statSync(folder).mode & 0o001 ? [] : [[folder, path.basename(file)]])];
}

/** Lines of sh that let all users through to what the tests run, which may lie in root's home. */
function openWays(box: Sandbox): string[] {
  const needed = [PWSH, PACKAGE, process.execPath, process.env.DOTNET_ROOT ?? '/'].map((each) => fs.realpathSync(each));
  const barriers = needed.flatMap(listBarriers);
  return [...new Set(barriers.map(([folder]) => folder))].flatMap((folder, index) => {
    const aside = box.path('run', `way-${index}`);
    const names = new Set(barriers.flatMap(([each, name]) => (each === folder ? name : [])));
    return [
      `mkdir -p '${aside}'; mount --rbind '${folder}' '${aside}'; mount -t tmpfs -o mode=755 none '${folder}'`,
      ...[...names].map((name) => `mkdir '${folder}/${name}'; mount --rbind '${aside}/${name}' '${folder}/${name}'`),
    ];
  });
}

/**
 * Gives a way to run a command where `ann` and `bob` exist. Ann is of the group `staff` too. All may write to the
 * sandbox's `shared`, and only root to its `home`.
 */
export function addUsers(box: Sandbox) {
  for (const folder of ['', 'modules', 'bin']) fs.chmodSync(box.path(folder), 0o755);
  fs.chmodSync(path.dirname(box.write('shared/log', '')), 0o777);
  fs.chmodSync(box.path('shared/log'), 0o666);
  box.script('bin/pwsh', `exec '${PWSH}' "$@"`);
  const added = { passwd: '', group: `dsc-staff:x:${STAFF}:ann\n` };
  for (const [name, id] of Object.entries(USERS)) {
    fs.mkdirSync(box.path(name), { mode: 0o700 });
    fs.chownSync(box.path(name), id, id);
    added.passwd += `${name}:x:${id}:${id}::${box.path(name)}:/usr/sbin/nologin\n`;
    added.group += `${name}:x:${id}:\n`;
  }
  const mounts = Object.entries(added).map(
    ([file, lines]) => `mount --bind '${box.write(file, lines + fs.readFileSync(`/etc/${file}`))}' /etc/${file}`,
  );
  const script = ['set -e', ...mounts, ...openWays(box), 'exec "$@"'].join('\n');
  return (command: string[], options = {}) =>
    box.run('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], options);
}
