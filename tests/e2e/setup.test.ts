import { createHash } from 'node:crypto';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { nameArchive, PWSH_VERSION } from '../../src/powershell/install/release';
import { IS_WINDOWS, testOnUnix, testUnlessWine } from '../support/platform';
import { PWSH } from '../support/pwsh';
import { DSC_FOLDER, sandboxed, type Sandbox } from '../support/sandbox';

const ARCHIVE = nameArchive({ platform: process.platform, arch: process.arch, isMusl: false });
const OWN = `${DSC_FOLDER}/pwsh/${IS_WINDOWS ? 'pwsh.exe' : 'pwsh'}`;
const LAUNCHER = `#!/bin/sh\nexec '${PWSH}' "$@"\n`;

/** A pwsh that is `launcher`, without the mode of a program, as in the real archives. Windows needs a true one. */
async function packPwsh(box: Sandbox, launcher = LAUNCHER): Promise<Buffer> {
  box.write('release/pwsh', launcher);
  const folder = IS_WINDOWS ? path.dirname(PWSH) : box.path('release');
  await box.run('tar', [IS_WINDOWS ? '-acf' : '-czf', box.path(ARCHIVE), '-C', folder, '.']);
  return fs.readFileSync(box.path(ARCHIVE));
}

function toRelease(archive: Buffer): Record<string, Buffer | string> {
  const line = `\ufeff${createHash('sha256').update(archive).digest('hex')} *${ARCHIVE}\r\n`;
  return { '/v/hashes.sha256': Buffer.from(line, 'utf16le'), [`/v/${ARCHIVE}`]: '/blob', '/blob': archive };
}

/** Serves each buffer, redirects to each string, and gives the flags that install from there. */
async function serve(box: Sandbox, files: Record<string, Buffer | string | undefined>): Promise<string[]> {
  const server = http.createServer((request, response) => {
    const file = files[request.url];
    if (typeof file === 'string') response.writeHead(302, { location: file }).end();
    else response.writeHead(file ? 200 : 404).end(file);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  box.defer(() => server.close().closeAllConnections());
  return ['--mirror', `http://127.0.0.1:${(server.address() as AddressInfo).port}/v`];
}

test(
  'a pwsh that is there is left alone',
  sandboxed(async (box) => {
    const run = await box.bridge(['setup', ...(await serve(box, {}))]);
    expect([run.code, run.stdout.replace(/ 7\.\S+/, ' 7')]).toEqual([
      0,
      `Using PowerShell 7 at ${box.env.DSC_PWSH_PATH}\n`,
    ]);
    expect(box.exists(path.dirname(OWN))).toBe(false);
  }),
);

testUnlessWine('Wine has no tar.exe')(
  'without one, the archive is checked, unpacked and used from then on',
  sandboxed(async (box) => {
    const flags = await serve(box, toRelease(await packPwsh(box)));
    const env = { DSC_PWSH_PATH: box.path(OWN) };
    expect(await box.bridge(['setup', ...flags], { env })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Installed PowerShell ${PWSH_VERSION} at ${box.path(OWN)}`),
      stderr: '',
    });
    expect((await box.bridge(['setup', ...flags], { env })).stdout).toMatch(/^Using PowerShell/);
  }),
);

async function expectRefusal(box: Sandbox, release, message: string) {
  box.write(OWN, 'earlier');
  const run = await box.bridge(['setup', '--force', ...(await serve(box, release))]);
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(box.read(OWN)).toBe('earlier');
  expect(fs.readdirSync(box.path(DSC_FOLDER))).toEqual(['pwsh']);
}

test.each([
  ['a changed archive', { '/blob': Buffer.from('other') }, 'Wrong checksum'],
  ['no checksum for it', { '/v/hashes.sha256': Buffer.from('') }, `no line for ${ARCHIVE}`],
  ['no checksums', { '/v/hashes.sha256': undefined }, '404'],
  ['a redirect loop', { '/blob': '/blob' }, 'too many redirects'],
  ['a redirect to another scheme', { '/blob': 'data:,x' }, 'Unsafe address'],
])(
  'with %s, the earlier install stays as it was',
  sandboxed((box, _, changes, message) =>
    expectRefusal(box, { ...toRelease(Buffer.from('pwsh')), ...changes }, message),
  ),
);

testOnUnix('no script can stand in for pwsh.exe').each([
  ['cannot start', 'echo libicu is missing >&2; exit 1', 'libicu is missing'],
  ['cannot start in its place', 'case $0 in */new/*) echo PowerShell 7;; *) echo moved; exit 1;; esac', 'moved'],
])(
  'with a pwsh that %s, the earlier install stays as it was',
  sandboxed(async (box, _, script, message) =>
    expectRefusal(box, toRelease(await packPwsh(box, `#!/bin/sh\n${script}`)), message),
  ),
);

test(
  'dotnet is asked for the pinned tool, and a pwsh that comes first is pointed out',
  sandboxed(async (box) => {
    // A pwsh that is itself a dotnet tool must find the real dotnet.
    const pwsh = IS_WINDOWS ? PWSH : box.script('tool/pwsh', `PATH='${process.env.PATH}' exec '${PWSH}' "$@"`);
    box.program(
      'bin/dotnet',
      `if (args[0] === '--list-sdks') return print('8.0.100 [/sdk]', '10.0.100 [/sdk]');
       write('asked', args.join(' '));
       require('node:fs').cpSync(${JSON.stringify(path.dirname(pwsh))}, args[6], { recursive: true });`,
    );
    const run = await box.bridge(['setup', '--force', '--from', 'dotnet']);
    expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining(`set DSC_PWSH_PATH to ${box.path(OWN)}`) });
    expect(box.read('asked')).toContain(`tool install PowerShell --version ${PWSH_VERSION} --tool-path`);
    expect(fs.readFileSync(box.path(OWN)).equals(fs.readFileSync(pwsh))).toBe(true);
  }),
);

test(
  'an SDK that is too old is not used',
  sandboxed(async (box) => {
    box.program('bin/dotnet', `print('8.0.100 [/sdk]')`);
    const run = await box.bridge(['setup', '--force', '--from', 'dotnet']);
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('.NET SDK 10') });
  }),
);
