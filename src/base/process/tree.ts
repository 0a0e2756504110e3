import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import type { Machine } from '../context/machine';
import { codeOf } from '../diagnostics';
import { statFile } from '../system/files';
import { Job } from '../windows/job';

/** A program that we started, and all that it starts in turn. */
export interface ProcessTree {
  /** Adds the program as soon as it has started, or later the process for which it is only a launcher. */
  add(pid: number): void;
  /** Whether the program has left anything running. */
  hasChildren(): boolean;
  /** What the program has started so far is to survive `kill`. */
  spareRunning(): void;
  /** Gives the reason why some of it may still run, if there is one. */
  kill(): string | undefined;
  /** What still runs is left to itself. */
  release(): void;
}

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

/** Whether a process was started by another, directly or not. Only Unix tells. */
export function descendsFrom(machine: Machine, pid: number, ancestor: number): boolean {
  const parents = new Map(
    machine.platform === 'win32' ? [] : listProcesses(machine).map(([each, parent]) => [each, parent]),
  );
  const line = new Set([parents.get(pid)]);
  for (const each of line) if (each !== undefined) line.add(parents.get(each));
  return line.has(ancestor);
}

function listRunning(machine: Machine): Set<number> {
  if (machine.platform === 'linux') return new Set(listProcFolders().map(Number));
  return new Set(listProcesses(machine).map(([pid]) => pid));
}

/** False where the process is not ours to signal. One that has ended already is no failure. */
function signal(pid: number, name: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, name);
  } catch (error) {
    return codeOf(error) !== 'EPERM';
  }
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

function hasChildren(machine: Machine, pid: number): boolean {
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
 * live on, with their own descendants. It gives those that it may not kill.
 */
function killDescendants(machine: Machine, pid: number, spared: ReadonlySet<number>): number[] {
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
  return [...tree].filter((each) => !signal(each, 'SIGKILL'));
}

function openUnixTree(machine: Machine): ProcessTree {
  const roots = new Set<number>();
  let spared = new Set<number>();
  return {
    add: (pid) => void roots.add(pid),
    hasChildren: () => [...roots].slice(-1).some((pid) => hasChildren(machine, pid)),
    spareRunning() {
      spared = listRunning(machine);
      for (const pid of roots) spared.delete(pid);
    },
    kill() {
      const left = new Set([...roots].flatMap((pid) => killDescendants(machine, pid, spared)));
      return left.size > 0 ? `the process ${[...left].join(', ')} is another user's` : undefined;
    },
    release: () => undefined,
  };
}

/** Call it before the program starts, since on Windows it can fail. */
export const openTree = (machine: Machine): ProcessTree =>
  machine.platform === 'win32' ? new Job() : openUnixTree(machine);

/** What follows the report that a program was ended, given what `kill` said. */
export const describeSurvivors = (reason: string | undefined): string =>
  reason === undefined ? '' : ` Some of it may still be running: ${reason}.`;
