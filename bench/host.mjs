// usage: node bench/host.mjs INSTALLED-PACKAGE
// Times one get with a host beside one without. Unlike run.mjs, it runs on Windows too.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { runCommand, timeTogether } from './measure.mjs';

const PAIRS = 15;
const WARM_UPS = 5;
const GET = ['resource', 'get', '-r', 'SampleFiles/TextFile', '-i', '{"Path":"tea.txt"}'];

assert.ok(process.argv[2], 'Name the folder of the package.');
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-bench-'));
fs.writeFileSync(path.join(cwd, 'tea.txt'), 'green');
const commandOf = (name, args, more) => ({
  program: process.execPath,
  args: [path.resolve(process.argv[2], 'dist/bin', name), ...args],
  cwd,
  env: {
    ...process.env,
    ...{ NODE_EXTRA_CA_CERTS: undefined, DSC_CACHE_DIR: cwd, XDG_RUNTIME_DIR: cwd, LOCALAPPDATA: cwd, ...more },
    PSModulePath: path.join(import.meta.dirname, '../fixtures/modules'),
  },
});

try {
  await runCommand(commandOf('dsc-bridge', ['host', 'start']));
  const works = ['1', '0'].map((DSC_NO_HOST) => ({
    commands: [commandOf('dsc', GET, { DSC_NO_HOST })],
    check: ([output]) => assert.match(output, /"green"/),
  }));
  await timeTogether(works, WARM_UPS);
  const [alone, hosted] = (await timeTogether(works, PAIRS)).map(({ ms }) => ms);
  console.log(
    `${alone.toFixed(0)} ms alone, ${hosted.toFixed(0)} ms with the host: ${(alone / hosted).toFixed(1)} times faster.`,
  );
} finally {
  await runCommand(commandOf('dsc-bridge', ['host', 'stop']));
  fs.rmSync(cwd, { recursive: true, force: true, maxRetries: 10 });
}
