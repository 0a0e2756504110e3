import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { timeWork } from './measure.mjs';
import { runDirect, testNested } from './ours.mjs';
import { testWaitingClasses, withParallel } from './parallel.mjs';

const CALLS = 10_000;
const READINGS = 10;

/** The resident memory of a process, and of all its descendants together, in MiB. */
function readMemory(pid) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' });
  const processes = [...table.matchAll(/(\d+) +(\d+) +(\d+)/g)].map((row) => row.slice(1).map(Number));
  const sumBelow = (parent) =>
    processes.reduce((sum, [child, its, rss]) => (its === parent ? sum + rss + sumBelow(child) : sum), 0);
  const own = processes.find(([each]) => each === pid);
  if (own === undefined) throw new Error('The host has ended.');
  return { hostMiB: own[2] / 1024, pwshMiB: sumBelow(pid) / 1024 };
}

export async function measureHostMemory(space, pid, callsPerCommand) {
  const work = runDirect(space, 'get', callsPerCommand);
  const readings = [];
  for (let calls = 0; readings.length < READINGS;) {
    for (const goal = ((readings.length + 1) * CALLS) / READINGS; calls < goal; calls += callsPerCommand) {
      await timeWork(work);
    }
    readings.push({ calls, ...readMemory(pid) });
  }
  return { callsPerCommand, readings };
}

/** The pwsh processes of a workspace: how many, their resident memory, and that with shared pages divided among them. */
function readPool(space) {
  const pool = { processes: 0, residentMiB: 0, sharedOutMiB: 0 };
  for (const pid of fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      const read = (name) => fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
      if (!read('cmdline').includes('main.ps1') || !read('environ').includes(space.root)) continue;
      const [, resident, sharedOut] = /^Rss: +(\d+)[^]*?^Pss: +(\d+)/m.exec(read('smaps_rollup'));
      pool.processes++;
      pool.residentMiB += resident / 1024;
      pool.sharedOutMiB += sharedOut / 1024;
    } catch {
      // It has ended.
    }
  }
  return pool;
}

async function watchPool(space, work) {
  let peak = readPool(space);
  const timer = setInterval(() => {
    const now = readPool(space);
    if (now.residentMiB > peak.residentMiB) peak = now;
  }, 200);
  await timeWork(work).finally(() => clearInterval(timer));
  return peak;
}

/** It needs Linux. */
export async function measurePoolMemory(space) {
  const [slow, quick] = [testWaitingClasses(space), testNested(space, 1000)].map((work) => withParallel(work, 8));
  const idle = async () => {
    for (let run = 0; run < 3; run++) await timeWork(slow);
    await sleep(3000);
    return readPool(space);
  };
  const pools = [
    { label: '1,000 quick instances, at its peak', ...(await watchPool(space, quick)) },
    { label: '64 waiting instances, at its peak', ...(await watchPool(space, slow)) },
    { label: 'idle in the host after three such runs', ...(await space.withHost(idle)) },
  ];
  return { pools };
}
