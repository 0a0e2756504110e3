import { createHash } from 'node:crypto';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { nameArchive, PWSH_VERSION } from '../../src/powershell/install/release';
import { PWSH } from '../support/pwsh';
import { sandboxed, type Sandbox } from '../support/sandbox';

const ARCHIVE = nameArchive({ platform: process.platform, arch: process.arch, isMusl: false });
const OWN = 'home/.dsc/pwsh/pwsh';
const LAUNCHER = `#!/bin/sh\nexec '${PWSH}' "$@"\n`;

/** A release whose pwsh is `launcher`, without the mode of a program, as in the real archives. */
async function buildRelease(box: Sandbox, launcher = LAUNCHER): Promise<Record<string, Buffer | string>> {
  box.write('release/pwsh', launcher);
  await box.run('tar', ['-czf', box.path('release.tgz'), '-C', box.path('release'), '.']);
  const archive = fs.readFileSync(box.path('release.tgz'));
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
    expect(run).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Using PowerShell 7\.\S+ at .*bin\/pwsh\n$/) });
    expect(box.exists('home/.dsc/pwsh')).toBe(false);
  }),
);

test(
  'without one, the archive is checked, unpacked and used from then on',
  sandboxed(async (box) => {
    const flags = await serve(box, await buildRelease(box));
    const env = { DSC_PWSH_PATH: box.path(OWN) };
    expect(await box.bridge(['setup', ...flags], { env })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Installed PowerShell ${PWSH_VERSION} at ${box.path(OWN)}`),
      stderr: '',
    });
    expect((await box.bridge(['setup', ...flags], { env })).stdout).toMatch(/^Using PowerShell/);
  }),
);

test.each([
  ['a changed archive', { '/blob': Buffer.from('other') }, LAUNCHER, 'Wrong checksum'],
  ['no checksum for it', { '/v/hashes.sha256': Buffer.from('') }, LAUNCHER, `no line for ${ARCHIVE}`],
  ['no checksums', { '/v/hashes.sha256': undefined }, LAUNCHER, '404'],
  ['a redirect loop', { '/blob': '/blob' }, LAUNCHER, 'too many redirects'],
  ['a redirect to another scheme', { '/blob': 'data:,x' }, LAUNCHER, 'Unsafe address'],
  ['a pwsh that cannot start', {}, '#!/bin/sh\necho libicu is missing >&2; exit 1', 'libicu is missing'],
  [
    'a pwsh that cannot start in its place',
    {},
    '#!/bin/sh\ncase $0 in */new/*) echo PowerShell 7;; *) echo moved; exit 1;; esac',
    'moved',
  ],
])(
  'with %s, the earlier install stays as it was',
  sandboxed(async (box, _, changes, launcher, message) => {
    box.write(OWN, 'earlier');
    const flags = await serve(box, { ...(await buildRelease(box, launcher)), ...changes });
    const run = await box.bridge(['setup', '--force', ...flags]);
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(box.read(OWN)).toBe('earlier');
    expect(fs.readdirSync(box.path('home/.dsc'))).toEqual(['pwsh']);
  }),
);

test(
  'dotnet is asked for the pinned tool, and a pwsh that comes first is pointed out',
  sandboxed(async (box) => {
    // A pwsh that is itself a dotnet tool must find the real dotnet.
    box.script('launcher', `PATH='${process.env.PATH}' exec '${PWSH}' "$@"`);
    box.script(
      'bin/dotnet',
      `[ "$1" = --list-sdks ] && { echo '8.0.100 [/sdk]'; echo '10.0.100 [/sdk]'; exit; }
       echo "$@" > "$SANDBOX/asked"; mkdir "$7"; cp "$SANDBOX/launcher" "$7/pwsh"`,
    );
    const run = await box.bridge(['setup', '--force', '--from', 'dotnet']);
    expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining(`set DSC_PWSH_PATH to ${box.path(OWN)}`) });
    expect(box.read('asked')).toContain(`tool install PowerShell --version ${PWSH_VERSION} --tool-path`);
    expect(box.read(OWN)).toBe(box.read('launcher'));
  }),
);

test(
  'an SDK that is too old is not used',
  sandboxed(async (box) => {
    box.script('bin/dotnet', `echo '8.0.100 [/sdk]'`);
    const run = await box.bridge(['setup', '--force', '--from', 'dotnet']);
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('.NET SDK 10') });
  }),
);
