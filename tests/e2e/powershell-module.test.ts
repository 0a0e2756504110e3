// Runs each file of tests/pester in a sandbox, against the module of the package under test.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { HAS_NODE_PTY } from '../support/optional';
import { IS_WINDOWS, testUnless } from '../support/platform';
import { PWSH } from '../support/pwsh';
import { isRunning, PACKAGE, ROOT, sandboxed } from '../support/sandbox';
import { Terminal } from '../support/terminal';

const FOLDER = path.join(ROOT, 'tests/pester');
const FILES = fs.readdirSync(FOLDER).filter((name) => name.endsWith('.Tests.ps1'));
const MODULE = path.join(PACKAGE, 'powershell/DscBridge');
const MODULE_PATH = [path.join(ROOT, 'fixtures/modules'), path.join(FOLDER, 'modules')].join(path.delimiter);

let pester: string;

beforeAll(() => {
  pester = execFileSync(process.execPath, [path.join(ROOT, 'scripts/pester.mjs')], { encoding: 'utf8' }).trim();
});

test.each(FILES)(
  'Pester: %s',
  sandboxed(async (box, file) => {
    const args = [path.join(FOLDER, 'run.ps1'), pester, path.join(FOLDER, file), box.path('report.json')];
    const env = { PSModulePath: MODULE_PATH, DSC_TEST_MODULE: MODULE };
    const run = await box.run(PWSH, ['-NoProfile', '-NonInteractive', '-File', ...args], { env });
    if (!box.exists('report.json')) throw new Error(`Pester gave no report (${run.code}):\n${run.stdout}${run.stderr}`);
    const { passed, failures, skipped } = JSON.parse(box.read('report.json'));
    // Jest knows only the file, so its own list of skipped tests cannot have these.
    for (const line of skipped) process.stderr.write(`${file}: ${line}\n`);
    if (failures.length > 0)
      throw new Error(`${passed} passed, ${failures.length} failed:\n\n${failures.join('\n\n')}`);
    expect(passed).toBeGreaterThan(0);
  }),
  300_000,
);

testUnless(IS_WINDOWS || !HAS_NODE_PTY, 'it types into a terminal of Unix, through node-pty')(
  'Ctrl-C ends dsc and its pwsh, and tells what had changed',
  sandboxed(async (box) => {
    const document = box.document([
      { name: 'First', type: 'SampleFiles/TextFile', properties: { Path: 'first.txt' } },
      { name: 'Slow', type: 'Probe/Voice', properties: { Name: 'slow', WaitFile: box.path('waiting') } },
    ]);
    const command = `Import-Module '${MODULE}'; Set-DscBridgeConfiguration '${document}'`;
    const terminal = new Terminal(box, `'${PWSH}' -NoProfile -Command "${command}"`, { PSModulePath: MODULE_PATH });
    await terminal.see('warning slow');
    terminal.type('\x03');
    await terminal.see('had already changed');
    await terminal.see("'First' (SampleFiles/TextFile)");
    await terminal.see('<exit ');
    expect(isRunning(Number(box.read('waiting')))).toBe(false);
  }),
);
