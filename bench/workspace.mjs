import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { programOf } from '../scripts/run.mjs';
import { runCommand } from './measure.mjs';
import { writeModules } from './samples.mjs';

/** A temporary home and module path. Nothing of the user's is read or written but their pwsh. */
export class Workspace {
  root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-bench-')));
  #documents = 0;

  constructor(pwsh, publicModules) {
    this.pwsh = pwsh;
    this.publicModules = publicModules;
    for (const folder of ['home', 'peer-home', 'run']) fs.mkdirSync(this.path(folder), { mode: 0o700 });
    // Few variables are passed on. NODE_EXTRA_CA_CERTS, for one, doubles Node's start.
    this.env = {
      HOME: this.path('home'),
      XDG_RUNTIME_DIR: this.path('run'),
      PATH: [path.dirname(pwsh), path.dirname(process.execPath), '/usr/bin', '/bin'].join(':'),
      PSModulePath: this.modules(200),
      DSC_PWSH_PATH: process.env.DSC_PWSH_PATH && pwsh,
      DOTNET_ROOT: process.env.DOTNET_ROOT,
      POWERSHELL_TELEMETRY_OPTOUT: '1',
      POWERSHELL_UPDATECHECK: 'Off',
      LANG: 'C.UTF-8',
    };
  }

  path(...parts) {
    return path.join(this.root, ...parts);
  }

  write(file, text, mode) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text, { mode });
    return this.path(file);
  }

  /** A module path with this many modules. */
  modules(count) {
    const folder = this.path(`modules-${count}`);
    if (!fs.existsSync(folder)) writeModules(folder, count);
    return folder;
  }

  document(resources) {
    const $schema = 'https://aka.ms/dsc/schemas/v3/bundled/config/document.json';
    return this.write(`document-${++this.#documents}.json`, JSON.stringify({ $schema, resources }, null, 2));
  }

  command(program, args, env) {
    return { program, args, cwd: this.root, env: { ...this.env, ...env } };
  }

  dsc(args, env) {
    return this.command(process.execPath, [programOf('dsc'), ...args], env);
  }

  #host(...args) {
    return runCommand(this.command(process.execPath, [programOf('dsc-bridge'), 'host', ...args]));
  }

  /** Waits for a host that a command has left to be warm, and stops it. */
  async dismissHost() {
    const isWarm = ({ stdout }) => JSON.parse(stdout).sessions.length > 0;
    for (let left = 100; !(await this.#host('status', '-o', 'json').then(isWarm, () => false)); left--) {
      if (left === 0) throw new Error('No host was left.');
    }
    await this.#host('stop');
  }

  /** Runs `work` with the id of a host that runs for that long. */
  async withHost(work) {
    await this.#host('start');
    try {
      return await work(JSON.parse((await this.#host('status', '-o', 'json')).stdout).pid);
    } finally {
      await this.#host('stop');
    }
  }

  remove() {
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 10 });
  }
}

/** The pwsh that our programs would use, and its version. */
export function findPwsh() {
  const said = execFileSync(process.execPath, [programOf('dsc-bridge'), 'setup'], { encoding: 'utf8' });
  const [, version, file] = /PowerShell (\S+) at (.+)/.exec(said);
  return { version, file };
}
