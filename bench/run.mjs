import { InvalidArgumentError, program } from 'commander';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { drawChart } from './chart.mjs';
import { measurePeak, timeTogether, timeWork } from './measure.mjs';
import { measureHostMemory, measurePoolMemory } from './memory.mjs';
import { Peer } from './peer.mjs';
import { formatReport } from './report.mjs';
import { ROWS } from './rows.mjs';
import { findPwsh, Workspace } from './workspace.mjs';

const HOST_WARM_UPS = 5;

function parseCount(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

function parseRows(text) {
  const chosen = text.split(',').flatMap((name) => {
    const found = ROWS.filter(({ id, kind }) => name === id || name === kind);
    if (found.length === 0) throw new InvalidArgumentError(`No row is called '${name}': see --help.`);
    return found;
  });
  return ROWS.filter((row) => chosen.includes(row));
}

const options = program
  .name('npm run bench --')
  .description('Measures dsc-bridge on modules and documents of its own, checks each result, and prints medians.')
  .option('--peer <checkout>', "also run Microsoft's adapter script from this checkout of PowerShell/DSC")
  .option('--public <folder>', 'also measure Microsoft365DSC and nxtools, which lie in this folder')
  .option('--only <rows>', 'rows or kinds of row, with commas between', parseRows)
  .option('--runs <count>', 'paired runs of a row (more for the floors, fewer for scaling)', parseCount, 5)
  .option('--calls-per-command <count>', 'instances in each command of the host-memory row', parseCount, 20)
  .option('--json <file>', 'write every sample to this file')
  .option('--chart <file>', 'draw the comparison as SVG')
  .addHelpText('after', `\nRows:\n${ROWS.map((r) => `  ${r.id.padEnd(19)}${r.kind.padEnd(13)}${r.label}`).join('\n')}`)
  .parse()
  .opts();

async function measurePair(row, space, peer) {
  const works = row.works(space, peer).filter(Boolean);
  // A host is at its usual speed once each of its sessions has served. The run for memory warms all else.
  for (let run = 0; row.usesHost && run < HOST_WARM_UPS; run++) await timeWork(works[0]);
  const peaks = [];
  for (const work of row.kind === 'scaling' ? works : [works[0]]) peaks.push(await measurePeak(work));
  const times = await timeTogether(works, Math.ceil(options.runs * (row.rounds ?? 1)));
  const [ours, other] = times.map((time, index) => ({ ...time, peakMiB: peaks[index] }));
  return { ours, other };
}

async function measureRows(rows, space) {
  const peer = options.peer && new Peer(space, options.peer);
  if (peer) await timeWork(peer.list({ isCold: false }));
  const results = [];
  for (const row of rows) {
    console.error(`[${results.length + 1}/${rows.length}] ${row.id}`);
    const measure = (pid) => {
      if (row.kind === 'host-memory') return measureHostMemory(space, pid, options.callsPerCommand);
      return row.kind === 'pool-memory' ? measurePoolMemory(space) : measurePair(row, space, peer);
    };
    results.push({ ...row, ...(await (row.usesHost ? space.withHost(measure) : measure())) });
  }
  return results;
}

if (process.platform === 'win32') program.error('The benchmark needs sh and ps.');
// Ctrl-C ends the program being measured, and its failure then stops the host and removes the workspace.
process.once('SIGINT', () => {});
const pwsh = findPwsh();
const space = new Workspace(pwsh.file, options.public && path.resolve(options.public));
try {
  const machine = {
    cpu: os.cpus()[0]?.model.trim(),
    cores: os.availableParallelism(),
    memoryGiB: Math.round(os.totalmem() / 2 ** 30),
    system: `${os.type()} ${os.arch()}`,
    node: process.versions.node,
    pwsh: pwsh.version,
  };
  const rows = (options.only ?? ROWS).filter(({ kind }) => kind !== 'public' || options.public);
  const report = { machine, runs: options.runs, rows: await measureRows(rows, space) };
  console.log(formatReport(report));
  if (options.json) fs.writeFileSync(options.json, `${JSON.stringify(report, null, 2)}\n`);
  const comparisons = report.rows.filter(({ kind }) => kind === 'comparison');
  if (options.chart && comparisons.length > 0) fs.writeFileSync(options.chart, drawChart(comparisons));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  space.remove();
}
