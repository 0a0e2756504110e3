import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { pathsOf, readVariable, type Machine } from '../context/machine';
import { statFile } from '../system/files';

/** A process, its parent and its process group. */
export type Parentage = readonly [pid: number, parent: number, group: number];

const listProcFolders = (): string[] => fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name));

function readProc(): Parentage[] {
  return listProcFolders().flatMap((name): Parentage[] => {
    try {
      const stat = fs.readFileSync(`/proc/${name}/stat`, 'utf8');
      const [, , parent, group] = stat.slice(stat.lastIndexOf(')')).split(' ');
      return [[Number(name), Number(parent), Number(group)]];
    } catch {
      return []; // It has just ended.
    }
  });
}

/** Reads the output of `ps -A -o pid=,ppid=,pgid=`. */
export function parsePs(output: string): Parentage[] {
  const rows = [...output.matchAll(/^ *(\d+) +(\d+) +(\d+) *$/gm)];
  return rows.map(([, pid, parent, group]) => [Number(pid), Number(parent), Number(group)]);
}

function listProcesses({ platform }: Machine): Parentage[] {
  if (platform === 'linux') return readProc();
  return parsePs(spawnSync('/bin/ps', ['-A', '-o', 'pid=,ppid=,pgid='], { encoding: 'utf8' }).stdout || '');
}

/** The ids of all processes. On Windows, where that would take a program's start, there are none. */
export function listRunning(machine: Machine): Set<number> {
  if (machine.platform === 'win32') return new Set();
  if (machine.platform === 'linux') return new Set(listProcFolders().map(Number));
  return new Set(listProcesses(machine).map(([pid]) => pid));
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended already, or is not ours to end.
  }
}

/** The command that ends a process tree on Windows. */
export function taskkillCommand(machine: Machine, pid: number): [program: string, args: string[]] {
  const program = pathsOf(machine).join(
    readVariable(machine, 'SystemRoot') ?? 'C:\\Windows',
    'System32',
    'taskkill.exe',
  );
  return [program, ['/PID', String(pid), '/T', '/F']];
}

/** Linux lists each thread's children. It gives nothing if the kernel has no such lists, or a thread ends meanwhile. */
function askThreads(pid: number): boolean | undefined {
  try {
    const threads = `/proc/${pid}/task`;
    return fs.readdirSync(threads).some((id) => fs.readFileSync(`${threads}/${id}/children`, 'utf8') !== '');
  } catch {
    return undefined;
  }
}

/** Whether a process has children. Where that cannot be told, as on Windows, the answer is no. */
export function hasChildren(machine: Machine, pid: number): boolean {
  if (machine.platform === 'win32') return false;
  const answer = machine.platform === 'linux' ? askThreads(pid) : undefined;
  return answer ?? listProcesses(machine).some(([, parent]) => parent === pid);
}

/** Whether a .NET process has a file open that is none of its code. Only Linux tells. */
export function hasOpenFiles({ platform }: Machine, pid: number): boolean {
  if (platform !== 'linux') return false;
  try {
    return fs.readdirSync(`/proc/${pid}/fd`).some((name) => {
      const link = `/proc/${pid}/fd/${name}`;
      return statFile(link)?.isFile() && !/^\/(proc|sys|memfd)\b|\.(dll|pdb)$/.test(fs.readlinkSync(link));
    });
  } catch {
    return true; // It is closing files, or has ended.
  }
}

/**
 * Kills a process and all its descendants, and the rest of its process group if it leads one. Those that are `spared`
 * live on, with their own descendants.
 */
export function killTree(machine: Machine, pid: number, spared: ReadonlySet<number> = new Set()): void {
  if (machine.platform === 'win32') {
    spawnSync(...taskkillCommand(machine, pid), { stdio: 'ignore', windowsHide: true });
    return;
  }
  const tree = new Set<number>();
  // Each is stopped before its children are looked for, so that none forks away meanwhile.
  for (let found = [pid]; found.length > 0;) {
    for (const each of found) {
      signal(each, 'SIGSTOP');
      tree.add(each);
    }
    const all = listProcesses(machine);
    const inGroup = new Set(all.flatMap(([each, , group]) => (group === pid ? each : [])));
    // A member of the group whose parent is none has lost its own.
    found = all.flatMap(([each, parent]) => {
      const belongs = tree.has(parent) || (inGroup.has(each) && !inGroup.has(parent));
      return belongs && !tree.has(each) && !spared.has(each) ? each : [];
    });
  }
  for (const each of tree) signal(each, 'SIGKILL');
}
