// A real NuGet v3 server, and the ways in which a server fails.
import fs from 'node:fs';
import { findFreePort, PASSWORD, startGitea } from '../support/gitea';
import { GITEA, testWithGitea } from '../support/optional';
import { pack, register, thing, USER_MODULES } from '../support/packages';
import { IS_WINDOWS } from '../support/platform';
import { eventually, Sandbox, sandboxed } from '../support/sandbox';

const server = new Sandbox();
let gitea: Awaited<ReturnType<typeof startGitea>>;

beforeAll(async () => {
  if (IS_WINDOWS || !GITEA) return;
  gitea = await startGitea(server);
  for (const version of ['1.0.0', '1.5.0', '2.0.0']) await gitea.publish(pack('Ink', version));
  await gitea.publish(pack('Desk', '1.0.0', { requires: { Ink: ['1.0.0', '1.9.9'] }, files: { 'empty.txt': '' } }));
  await gitea.publish(pack('Safe', '1.0.0'), 'closed');
});
afterEach(() => void (gitea && (gitea.mischief = undefined)));
afterAll(() => server.remove());

const install = (box: Sandbox, name: string, flags: string[] = [], env = {}) =>
  box.dsc(['-l', 'trace', 'module', 'install', name, ...flags], { env });
const isDownloadOf = (name: string, { url }) => url.toLowerCase().includes(name) && url.endsWith('.nupkg');

function expectNothingLeft(box: Sandbox) {
  expect(box.exists(USER_MODULES) ? fs.readdirSync(box.path(USER_MODULES)) : []).toEqual([]);
  expect(fs.readdirSync(box.path('tmp')).filter((name) => name.startsWith('dsc-'))).toEqual([]);
}

testWithGitea(
  'a module comes whole, with the highest version of what it requires, and the download shows progress',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf', url: gitea.feed() });
    const { lines, stderr } = await box.dsc(['-p', 'json', 'module', 'install', 'desk']);
    expect(lines).toMatchObject([
      { name: 'Desk', version: '1.0.0', change: 'installed', repository: 'Shelf' },
      { name: 'Ink', version: '1.5.0' },
    ]);
    expect(stderr).toContain('Downloading Ink 1.5.0 from Shelf');
    expect(fs.readdirSync(box.path(USER_MODULES, 'Desk/1.0.0')).sort()).toEqual([
      'Desk.psd1',
      'Desk.psm1',
      'PSGetModuleInfo.xml',
      'empty.txt',
    ]);
    expect((await box.dsc(['module', 'find', '--resource', 'Desk/Thing'])).lines).toMatchObject([{ name: 'Desk' }]);
    expect(await box.dsc(['module', 'find', 'D*'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('whole names'),
    });
    expect((await install(box, 'Absent')).stderr).toContain('it is not in Shelf');
  }),
);

testWithGitea(
  'a server that is down is named, and no later repository is taken in its place',
  sandboxed(async (box) => {
    const url = `http://127.0.0.1:${await findFreePort()}/index.json`;
    register(box, { name: 'First', url }, { name: 'Shelf', url: gitea.feed() });
    expect(await install(box, 'Ink')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(`First \\(${url}\\).*refused`),
    });
    expectNothingLeft(box);
    expect(await box.dsc(['module', 'find', 'Ink'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2.0.0'),
      stderr: expect.stringContaining('First'),
    });
  }),
);

testWithGitea.each([404, 500])('a feed that answers %d is at fault, and does not merely lack the module', (status) =>
  sandboxed(async (box) => {
    register(box, { name: 'First', url: gitea.feed('other') }, { name: 'Shelf', url: gitea.feed() });
    gitea.mischief = ({ url }, response) => url.includes('/other/') && Boolean(response.writeHead(status).end());
    expect(await install(box, 'Ink')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(`ERROR.*First.*${status}`),
    });
  })(),
);

testWithGitea(
  'a download that stalls ends at the time limit, or at Ctrl-C, and leaves nothing',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf', url: gitea.feed() });
    let stalls = 0;
    gitea.mischief = (request, response) =>
      isDownloadOf('ink', request) &&
      ++stalls > 0 &&
      response.writeHead(200, { 'content-length': 9999 }).write('PK') !== undefined;
    expect(await install(box, 'Desk', ['--timeout', '15'])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/Cannot download Ink 1.5.0.*time limit/),
    });
    expectNothingLeft(box);

    const { child, done } = box.start('dsc', ['module', 'install', 'Desk']);
    await eventually(() => stalls === 2);
    child.kill('SIGINT');
    expect((await done).code).toBe(6);
    expectNothingLeft(box);
  }),
);

testWithGitea.each([
  ['with its connection', { 'content-length': 9999 }],
  ['as if it were whole', {}],
])('a download that is cut short %s installs nothing', async (_, headers) =>
  sandboxed(async (box) => {
    register(box, { name: 'Shelf', url: gitea.feed() });
    gitea.mischief = (request, response) => {
      if (!isDownloadOf('ink', request)) return false;
      response.writeHead(200, { ...headers, connection: 'close' }).end(pack('Ink', '1.5.0').subarray(0, 400));
      return true;
    };
    expect(await install(box, 'Desk')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/ERROR.*Cannot (download|read the package) Ink 1.5.0/),
    });
    expectNothingLeft(box);
  })(),
);

testWithGitea(
  'a package that cannot be unpacked takes those before it along',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf', url: gitea.feed() });
    await gitea.publish(pack('Clash', '1.0.0', { files: { a: '', 'a/b': '' } }));
    expect(await install(box, 'Ink', ['Clash'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Cannot change'),
    });
    expectNothingLeft(box);
  }),
);

testWithGitea(
  'a server that wants a password says how to give one, and it is never shown',
  sandboxed(async (box) => {
    register(box, { name: 'My Shelf', url: gitea.feed('closed') });
    const given = (password: string) => ({ DSC_REPO_MY_SHELF_USER: 'open', DSC_REPO_MY_SHELF_PASSWORD: password });
    expect(await install(box, 'Safe')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/wants a password.*DSC_REPO_MY_SHELF_PASSWORD/),
    });
    const wrong = await install(box, 'Safe', [], given('not-the-one'));
    expect(wrong).toMatchObject({ code: 2, stderr: expect.stringContaining('It refuses') });
    const right = await install(box, 'Safe', [], given(PASSWORD));
    expect(right.lines).toMatchObject([{ name: 'Safe', change: 'installed' }]);
    expect(wrong.stderr + right.stderr + box.read(`${USER_MODULES}/Safe/1.0.0/PSGetModuleInfo.xml`)).not.toMatch(
      new RegExp(`not-the-one|${PASSWORD}`),
    );
  }),
);

testWithGitea(
  'other bytes under a locked version are refused, and a restore with nothing to do asks no server',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf', url: gitea.feed() });
    await gitea.publish(pack('Lamp', '1.0.0'));
    const restore = (...flags: string[]) =>
      box.dsc(['module', 'restore', '-f', box.document([thing('Lamp')]), ...flags]);
    await restore();
    const [lock, starts] = [box.read('dsc.lock.json'), box.pwshStarts];
    expect(JSON.parse(lock).modules.Lamp.url).toBe(gitea.feed());
    let requests = 0;
    gitea.mischief = () => ++requests < 0;
    expect((await restore()).lines).toMatchObject([{ change: 'unchanged' }]);
    expect([requests, box.pwshStarts]).toEqual([0, starts]);

    await gitea.remove('Lamp', '1.0.0');
    fs.rmSync(box.path('dsc_modules'), { recursive: true });
    expect(await restore()).toMatchObject({ code: 2, stderr: expect.stringContaining('Shelf no longer has it') });
    await gitea.publish(pack('Lamp', '1.0.0', { source: '# other' }));
    for (const flags of [[], ['--upgrade']]) {
      expect(await restore(...flags)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('Lamp 1.0.0 differs from its lock'),
      });
    }
    expect([box.exists('dsc_modules'), box.read('dsc.lock.json')]).toEqual([false, lock]);
  }),
);
