import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { pathsOf, readVariable, type Machine } from '../context/machine';

/** A process and its parent. */
export type Parentage = readonly [pid: number, parent: number];

function readProc(): Parentage[] {
  return fs.readdirSync('/proc').flatMap((name): Parentage[] => {
    if (!/^\d+$/.test(name)) return [];
    try {
      const stat = fs.readFileSync(`/proc/${name}/stat`, 'utf8');
      return [[Number(name), Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2])]];
    } catch {
      return []; // It has just ended.
    }
  });
}

/** Reads the output of `ps -A -o pid=,ppid=`. */
export function parsePs(output: string): Parentage[] {
  return [...output.matchAll(/^\s*(\d+)\s+(\d+)\s*$/gm)].map(([, pid, parent]) => [Number(pid), Number(parent)]);
}

function listProcesses({ platform }: Machine): Parentage[] {
  if (platform === 'linux') return readProc();
  return parsePs(spawnSync('/bin/ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).stdout || '');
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

/** Kills a process and all its descendants, and the rest of its process group if it leads one. */
export function killTree(machine: Machine, pid: number): void {
  if (machine.platform === 'win32') {
    spawnSync(...taskkillCommand(machine, pid), { stdio: 'ignore', windowsHide: true });
    return;
  }
  // Each is stopped before its children are looked for, so that none forks away meanwhile.
  const tree = new Set<number>();
  for (let found = [pid]; found.length > 0;) {
    for (const each of found) {
      signal(each, 'SIGSTOP');
      tree.add(each);
    }
    found = listProcesses(machine).flatMap(([child, parent]) => (tree.has(parent) && !tree.has(child) ? [child] : []));
  }
  for (const each of [...tree, -pid]) signal(each, 'SIGKILL');
}
