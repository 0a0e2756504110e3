// usage: node bench/archive.mjs UNPACKED-ARCHIVE INSTALLED-PACKAGE
// Times the start of an archive's dsc beside that of an npm install, which is run by Node with no launcher between.
// Unlike run.mjs, it runs on Windows too.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { timeTogether } from './measure.mjs';

const PAIRS = 60;
const ECHO = ['resource', 'get', '-r', 'Microsoft.DSC.Debug/Echo', '-i', '{"output":"tea"}'];
const LIST = ['resource', 'list', '--adapter', 'Microsoft.DSC/PowerShell'];
const ROWS = [
  ['`dsc --version`', ['--version'], /^dsc \d/],
  ['a get of Echo', ECHO, /"tea"/],
  ['list, warm cache', LIST, /SampleFiles\/TextFile/],
];

const [archive, installed] = process.argv.slice(2).map((folder) => path.resolve(folder));
assert.ok(installed, 'Name the folder of an unpacked archive, and that of the package as npm installed it.');
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-bench-'));
const env = {
  ...process.env,
  ...{ NODE_EXTRA_CA_CERTS: undefined, DSC_NO_HOST: '1', DSC_CACHE_DIR: cwd },
  PSModulePath: path.join(import.meta.dirname, '../fixtures/modules'),
};

try {
  console.log('| Work | Archive | npm install | Ratio |\n| --- | --- | --- | --- |');
  for (const [label, args, expected] of ROWS) {
    const works = [
      { program: path.join(archive, 'dsc'), args },
      { program: process.execPath, args: [path.join(installed, 'dist/bin/dsc'), ...args] },
    ].map((command) => ({ commands: [{ ...command, cwd, env }], check: ([output]) => assert.match(output, expected) }));
    await timeTogether(works, 1);
    const [ours, other] = await timeTogether(works, PAIRS);
    console.log(
      `| ${label} | ${ours.ms.toFixed(0)} ms | ${other.ms.toFixed(0)} ms | ${(ours.ms / other.ms).toFixed(2)} |`,
    );
  }
} finally {
  fs.rmSync(cwd, { recursive: true, force: true });
}
