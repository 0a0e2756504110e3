// Root needs no password to become a user, so none is looked at.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import type { Machine } from '../../../base/context/machine';
import { findProgram } from '../../../base/process/which';
import type { Launcher } from '../launcher';
import type { Account } from './account';

/** What pwsh needs in order to start, and to speak the caller's language. Any other variable may hold a secret. */
const KEPT =
  /^(PATH|TZ|LANG|LANGUAGE|LC_\w+|DOTNET_ROOT\w*|DOTNET_SYSTEM_GLOBALIZATION_\w+|POWERSHELL_TELEMETRY_OPTOUT)$/;

function requireTool(machine: Machine, name: string): string {
  const tool = findProgram(machine, name, ['/usr/bin', '/bin']) ?? findProgram(machine, name);
  if (tool === undefined) throw new Error(`that needs the program ${name}, which is not installed.`);
  return tool;
}

function ask(machine: Machine, name: string, ...args: string[]): string {
  const { status, stdout } = spawnSync(requireTool(machine, name), args, { encoding: 'utf8', env: {}, cwd: '/' });
  return status === 0 ? stdout.trim() : '';
}

/** The real, the effective and any saved uid of a process. */
function readUids(machine: Machine, pid: number): string[] {
  const text =
    machine.platform === 'linux'
      ? /^Uid:(.*)/m.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]
      : ask(machine, 'ps', '-o', 'ruid=,uid=', '-p', String(pid));
  return text?.match(/\d+/g) ?? ['unknown'];
}

export function openUnixAccount(machine: Machine, userName: string, launch: Launcher): Account {
  const isLinux = machine.platform === 'linux';
  if (process.geteuid?.() !== 0) throw new Error('only root can run a resource as another user.');
  const entry = isLinux ? ask(machine, 'getent', 'passwd', '--', userName) : ask(machine, 'id', '-P', '--', userName);
  const [name = '', , uid, gid = '', ...rest] = entry.split(':');
  if (uid === undefined) throw new Error('there is no such user.');
  const [HOME, SHELL] = rest.slice(-2);
  const [tool, ...lead] = isLinux
    ? ['setpriv', `--reuid=${name}`, `--regid=${gid}`, '--init-groups', '--inh-caps=-all', '--']
    : ['sudo', '-n', '-E', '-u', name, '--'];
  const program = requireTool(machine, tool);
  const kept = Object.entries(machine.env).filter(([each]) => KEPT.test(each));
  return {
    id: uid,
    variables: { ...Object.fromEntries(kept), HOME, SHELL, USER: name, LOGNAME: name },
    launcher: (context, given) => launch(context, { ...given, program, args: [...lead, given.program, ...given.args] }),
    findImpostor(pid) {
      const other = readUids(machine, pid).find((each) => each !== uid);
      return other && `it has the uid ${other}, not ${uid}`;
    },
  };
}
