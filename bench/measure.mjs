// A work is `{ commands, check(outputs), before?(), after?(), factor? }`. Its time is that of its commands, times `factor`.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export function findMedian(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

export function runCommand({ program, args, cwd, env, stdin = '' }) {
  return new Promise((resolve, reject) => {
    const [stdout, stderr] = [[], []];
    const start = performance.now();
    const child = spawn(program, args, { cwd, env });
    child.stdout.on('data', (chunk) => stdout.push(chunk));
    child.stderr.on('data', (chunk) => stderr.push(chunk));
    child.stdin.on('error', () => {}).end(stdin);
    child.on('error', reject).on('close', (code, signal) => {
      const ms = performance.now() - start;
      if (code === 0) resolve({ ms, stdout: Buffer.concat(stdout).toString() });
      else reject(new Error(`${program} ${args.join(' ')} ended with ${code ?? signal}:\n${Buffer.concat(stderr)}`));
    });
  });
}

export async function timeWork({ commands, check, before, after, factor = 1 }) {
  before?.();
  const runs = [];
  for (const command of commands) runs.push(await runCommand(command));
  await after?.();
  check(runs.map(({ stdout }) => stdout));
  return factor * runs.reduce((sum, { ms }) => sum + ms, 0);
}

/** The peak memory of a work's one Node process, in MiB. The probe costs time, so this run is not timed. */
export async function measurePeak(work) {
  const [command] = work.commands;
  const file = path.join(command.cwd, 'peak');
  const args = ['--require', path.join(import.meta.dirname, 'peak-probe.cjs'), ...command.args];
  await timeWork({ ...work, commands: [{ ...command, args, env: { ...command.env, BENCH_PEAK_FILE: file } }] });
  return Number(fs.readFileSync(file, 'utf8')) / 1024;
}

/** Times works side by side, and changes their order each round so that drift in the machine favours none. */
export async function timeTogether(works, runs) {
  const samples = works.map(() => []);
  for (let round = 0; round < runs; round++) {
    const order = round % 2 === 0 ? [...works.keys()] : [...works.keys()].reverse();
    for (const index of order) samples[index].push(await timeWork(works[index]));
  }
  return samples.map((each) => ({ ms: findMedian(each), samples: each }));
}
