import { execFileSync } from 'node:child_process';
import { timeWork } from './measure.mjs';
import { runDirect } from './ours.mjs';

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
