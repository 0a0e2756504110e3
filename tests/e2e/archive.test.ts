// The archive of this system, unpacked, with no Node on PATH.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { currentMachine } from '../../src/base/context/machine';
import { findProgram } from '../../src/base/process/which';
import { writeResource } from '../cli/in-process';
import { listCommands, startAsMicrosoftDoes } from '../support/manifests';
import { IS_WINDOWS, testUnless } from '../support/platform';
import { PWSH } from '../support/pwsh';
import { ROOT, Sandbox } from '../support/sandbox';

const HAS_NONE = process.platform === 'darwin';
const testArchive = testUnless(HAS_NONE, 'there is no archive for macOS');

const box = new Sandbox();
let folder: string;
const env = { PATH: box.path('empty'), PSModulePath: path.join(ROOT, 'fixtures/modules') };
const run = (name, args, options = {}) =>
  box.run(path.join(folder, IS_WINDOWS ? `${name}.exe` : name), args, { env, ...options });

function makeArchive(): string {
  const args = [
    path.join(ROOT, 'scripts/package/index.mjs'),
    IS_WINDOWS ? 'windows' : 'linux',
    '--out',
    box.path('out'),
  ];
  return execFileSync(process.execPath, args, { encoding: 'utf8' }).trim();
}

beforeAll(() => {
  if (HAS_NONE) return;
  const [archive, target] = [process.env.DSC_TEST_ARCHIVE ?? makeArchive(), box.path('any whère')];
  fs.mkdirSync(target);
  const unzip = ['-NoProfile', '-Command', '[IO.Compression.ZipFile]::ExtractToDirectory($env:FROM, $env:TO)'];
  if (IS_WINDOWS) execFileSync(PWSH, unzip, { env: { ...box.env, FROM: archive, TO: target } });
  else execFileSync('tar', ['-xzf', archive, '-C', target]);
  folder = path.join(target, fs.readdirSync(target)[0]);
  // What starts pwsh may need some tools, beside which Node can lie too.
  for (const tool of IS_WINDOWS ? [] : ['dirname', 'readlink', 'realpath', 'bash', 'dotnet']) {
    const file = findProgram(currentMachine(), tool);
    if (file) box.link(`empty/${tool}`, file);
  }
}, 600_000);
afterAll(() => box.remove());

testArchive('it lists, applies a document twice and keeps quotes, commas and accents', async () => {
  const listed = await run('dsc', ['resource', 'list', '--adapter', 'Microsoft.DSC/PowerShell']);
  expect(listed.lines.map(({ type }) => type)).toContain('SampleFiles/TextFile');
  const set = () =>
    run('dsc', ['config', 'set', '-f', path.join(ROOT, 'fixtures/documents/app.dsc.yaml'), '-o', 'summary']);
  expect((await set()).stdout).toMatch(/ 0 unchanged/);
  expect((await set()).stdout).toMatch(/ 3 unchanged/);
  const output = 'a "b", %PATH% & é日本';
  const echo = await run('dsc', [
    'resource',
    'get',
    '-r',
    'Microsoft.DSC.Debug/Echo',
    '-i',
    JSON.stringify({ output }),
  ]);
  expect(echo.json).toEqual({ actualState: { output } });
});

testArchive('it runs a command resource, the host and the server, and has node-pty', async () => {
  writeResource(box, 'Home/Word', { get: `print({ word: 'tea' })` }, {}, 'empty');
  box.defer(() => run('dsc-bridge', ['host', 'stop']));
  expect((await run('dsc-bridge', ['host', 'start'])).code).toBe(0);
  expect((await run('dsc', ['resource', 'get', '-r', 'Home/Word'])).json.actualState.word).toBe('tea');
  expect((await run('dsc-bridge', ['host', 'status', '-o', 'json'])).json.commandsServed).toBe(1);
  expect((await run('dsc-bridge', ['doctor', '-o', 'json'])).json.terminal).toEqual({ available: true });
  await run('dsc-bridge', ['host', 'stop']);
  const stdin = `${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' })}\n`;
  expect((await run('dsc', ['server'], { stdin })).json).toMatchObject({ id: 1, result: {} });
});

testArchive("its manifests start its own programs, as Microsoft's engine would", async () => {
  const commands = listCommands(folder);
  expect(new Set(commands.map(({ executable }) => executable))).toEqual(new Set(['../../dsc', '../../dsc-bridge']));
  const list = commands.find(({ args }) => args[0] === 'list');
  expect((await startAsMicrosoftDoes(box, list, list.args, env)).stdout).toContain('SampleFiles/TextFile');
  expect(fs.readFileSync(path.join(folder, 'manifests/builtin/registry.dsc.resource.json'), 'utf8')).toContain(
    ': 18446744073709551615',
  );
});

testArchive('it has its PowerShell module, licences, and the checksum of each file', () => {
  const read = (file) => fs.readFileSync(path.join(folder, file));
  expect(`${read('licences/node.txt')}`).toContain('Node.js is licensed');
  for (const name of ['ajv', 'yaml', 'node-pty', 'koffi'])
    expect(`${read('licences/packages.txt')}`).toContain(`=\n${name} `);
  const sums = `${read('SHA256SUMS')}`
    .trim()
    .split('\n')
    .map((line) => [line.slice(0, 64), line.slice(66)]);
  const own = sums.filter(([, file]) => !file.startsWith('node_modules/'));
  expect(own.map(([, file]) => file)).toContain(IS_WINDOWS ? 'dsc-bridge.exe' : 'dsc-bridge');
  expect(own.filter(([sum, file]) => createHash('sha256').update(read(file)).digest('hex') !== sum)).toEqual([]);
  const command = 'Import-Module $env:MODULE; (Get-DscBridgeResource -Type Microsoft/OSInfo).Type';
  const variables = { ...box.env, ...env, MODULE: path.join(folder, 'powershell/DscBridge') };
  expect(spawnSync(PWSH, ['-NoProfile', '-Command', command], { env: variables, encoding: 'utf8' }).stdout).toContain(
    'Microsoft/OSInfo',
  );
});
