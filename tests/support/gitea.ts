// A real NuGet v3 server on loopback, behind a relay that a test can make misbehave.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import { GITEA } from './optional';
import { eventually, type Sandbox } from './sandbox';

export const PASSWORD = 'Passw0rd-of-shelf';
const NOBODY = 65534;

/** It may answer a request itself, and then gives true. */
type Mischief = (request: http.IncomingMessage, response: http.ServerResponse) => boolean;

export async function listen(server: http.Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/** A port that nothing listens on. */
export async function findFreePort(): Promise<number> {
  const server = http.createServer();
  const port = await listen(server);
  await once(server.close(), 'close');
  return port;
}

/** `open` is an owner whose packages all may read, and `closed` one whose packages need the password. */
export async function startGitea(box: Sandbox) {
  const port = await findFreePort();
  const relay = http.createServer((request, response) => {
    if (gitea.mischief?.(request, response)) return;
    const { url: path, method, headers } = request;
    const passed = http.request({ host: '127.0.0.1', port, path, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(passed.on('error', () => response.destroy()));
  });
  const root = `http://127.0.0.1:${await listen(relay)}`;
  box.defer(() => relay.close().closeAllConnections());

  // Gitea refuses to run as root, and an ordinary user may not reach into root's home for it.
  const isRoot = process.getuid() === 0;
  const folder = box.path('gitea');
  box.write(
    'gitea/app.ini',
    `RUN_USER = ${isRoot ? 'nobody' : os.userInfo().username}\nWORK_PATH = ${folder}
[server]\nHTTP_ADDR = 127.0.0.1\nHTTP_PORT = ${port}\nROOT_URL = ${root}/\nOFFLINE_MODE = true\nDISABLE_SSH = true
[database]\nDB_TYPE = sqlite3\nPATH = ${folder}/gitea.db\nSQLITE_JOURNAL_MODE = MEMORY
[security]\nINSTALL_LOCK = true\n[cron.update_checker]\nENABLED = false\n[log]\nLEVEL = Error\n`,
  );
  fs.copyFileSync(GITEA, `${folder}/gitea`);
  fs.chmodSync(box.root, 0o711);
  for (const file of isRoot ? [folder, `${folder}/app.ini`] : []) fs.chownSync(file, NOBODY, NOBODY);
  const options = {
    cwd: folder,
    env: { HOME: folder, PATH: '/usr/bin:/bin' },
    ...(isRoot && { uid: NOBODY, gid: NOBODY }),
  };
  const command = (...args: string[]) => [`${folder}/gitea`, ['--config', `${folder}/app.ini`, ...args]] as const;
  execFileSync(...command('migrate'), options);
  const user = [
    '--username',
    'open',
    '--password',
    PASSWORD,
    '--email',
    'open@example.com',
    '--must-change-password=false',
  ];
  execFileSync(...command('admin', 'user', 'create', ...user), options);
  const server = spawn(...command('web'), { ...options, stdio: 'ignore' });
  const ended = once(server, 'exit');
  box.defer(() => server.kill('SIGKILL') && ended);

  async function call(method: string, path: string, body?: Buffer | string) {
    const headers = {
      authorization: `Basic ${btoa(`open:${PASSWORD}`)}`,
      'content-type': Buffer.isBuffer(body) ? 'application/octet-stream' : 'application/json',
    };
    const response = await fetch(`http://127.0.0.1:${port}/api/${path}`, { method, headers, body });
    if (!response.ok) throw new Error(`Gitea answered ${response.status}: ${await response.text()}`);
    return true;
  }
  await eventually(() => call('GET', 'healthz').catch(() => false));
  await call('POST', 'v1/orgs', JSON.stringify({ username: 'closed', visibility: 'private' }));

  const gitea = {
    mischief: undefined as Mischief | undefined,
    feed: (owner = 'open') => `${root}/api/packages/${owner}/nuget/index.json`,
    publish: (bytes: Buffer, owner = 'open') => call('PUT', `packages/${owner}/nuget/`, bytes),
    remove: (name: string, version: string) => call('DELETE', `packages/open/nuget/${name}/${version}`),
  };
  return gitea;
}
