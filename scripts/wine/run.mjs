// Runs programs under the Wine that set-up.mjs made.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WINE, WINE_SERVER } from './debian.mjs';
import { inFolder, onDriveC, remove, runLogged, toWindowsPath } from './folder.mjs';

export const NODE_FOLDER = onDriveC('Program Files', 'nodejs');

/** What a Windows program needs of our variables to reach the network. Wine would pass on all the others too. */
const INHERITED = /^((https?|no)_proxy|FUZZ_SEED|CI)$/i;

function wineVariables() {
  const certificates = process.env.NODE_EXTRA_CA_CERTS;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
    ...(certificates && { NODE_EXTRA_CA_CERTS: toWindowsPath(certificates) }),
    // Wine links Documents and its like to the home folder, and names its user after USER.
    HOME: inFolder('home'),
    USER: 'tester',
    LC_ALL: 'C.UTF-8',
    WINEPREFIX: inFolder('prefix'),
    WINESERVER: WINE_SERVER,
    WINEARCH: 'win64',
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'winemenubuilder.exe=',
    POWERSHELL_TELEMETRY_OPTOUT: '1',
    POWERSHELL_UPDATECHECK: 'Off',
  };
}

/** Runs one of Wine's own programs, which need no console. */
export const runWineTool = (args, env) => runLogged(WINE, args, { env: { ...wineVariables(), ...env } });

const runServer = (flag) => spawnSync(WINE_SERVER, [flag], { env: wineVariables(), stdio: 'ignore' });

/** Ends all that runs under this Wine, and no other. The server saves the registry as it ends. */
export function stopWine() {
  runServer('--kill');
  runServer('--wait');
}

/** A server that was just ending when a program started has been followed by the program's own by then. */
const SERVER_START_MS = 5000;

/** Waits for a program under Wine, and gives whether its server died first. The program may then hang, so it is ended. */
async function outlivesServer(program) {
  const watch = new AbortController();
  const { signal } = watch;
  const serverEnd = sleep(SERVER_START_MS, undefined, { signal }).then(() =>
    once(spawn(WINE_SERVER, ['--wait'], { env: wineVariables(), stdio: 'ignore', signal }), 'exit'),
  );
  try {
    return await Promise.race([once(program, 'exit').then(() => false), serverEnd.then(() => true)]);
  } finally {
    watch.abort();
    program.kill('SIGKILL');
  }
}

/** Gives a function that passes on what has been added to a file since its last call. */
function follow(file, stream) {
  let shown = 0;
  return () => {
    if (fs.statSync(file).size === shown) return;
    const added = fs.readFileSync(file).subarray(shown);
    shown += added.length;
    stream.write(added);
  };
}

/**
 * Runs a Windows program, by a name on Windows' `PATH` or a Windows path, and gives `{ code, stdout, stderr }`.
 * `cwd` is a Linux path, `env` adds variables, and `show` prints the output as it comes.
 */
export async function runWindows(program, args, { cwd = process.cwd(), env = {}, stdin = '', show = false } = {}) {
  const exchange = fs.mkdtempSync(inFolder('exchange-'));
  const fileOf = (name) => path.join(exchange, name);
  const read = (name) => fs.readFileSync(fileOf(name), 'utf8');
  fs.writeFileSync(fileOf('request'), JSON.stringify({ program, args, cwd: toWindowsPath(cwd), env, stdin }));
  for (const name of ['stdout', 'stderr', 'code']) fs.writeFileSync(fileOf(name), '');

  const followers = show ? ['stdout', 'stderr'].map((name) => follow(fileOf(name), process[name])) : [];
  const showOutput = () => followers.forEach((showAdded) => showAdded());
  const timer = setInterval(showOutput, 200);
  const log = fs.openSync(fileOf('log'), 'w');
  try {
    // By itself the server ends a few seconds after its last program, and the next one waits for a new boot.
    runServer('--persistent=60');
    const relay = [path.join(NODE_FOLDER, 'node.exe'), path.join(import.meta.dirname, 'relay.cjs'), exchange];
    const options = { env: wineVariables(), stdio: ['ignore', log, log] };
    const isOrphaned = await outlivesServer(spawn(WINE, relay.map(toWindowsPath), options));
    showOutput();
    if (read('code') === '') {
      const isServerGone = isOrphaned || runServer('--kill=0').status !== 0;
      const what = isServerGone
        ? `Wine's server ended while ${program} ran. It may have been killed, or out of memory. Run it again.`
        : `Wine could not run ${program}.`;
      throw Object.assign(new Error(`${what}\n${read('log')}`), { isServerGone });
    }
    return { code: Number(read('code')), stdout: read('stdout'), stderr: read('stderr') };
  } finally {
    clearInterval(timer);
    fs.closeSync(log);
    remove(exchange);
  }
}
