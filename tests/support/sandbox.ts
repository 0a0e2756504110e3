// A temporary home, module path and PATH for one test, and the means to run the built programs in it.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContext } from '../../src/base/context';
import { DEFAULT_SETTINGS } from '../../src/base/context/settings';
import { stringifyJson } from '../../src/base/json/writer';
import { IS_WINDOWS } from './platform';
import { PWSH } from './pwsh';
import { SCRIPT_RUNNER } from './scripts';
import { FOLDERS, makeVariables } from './variables';

export { DSC_FOLDER } from './variables';

/** The repository. */
export const ROOT = path.resolve(__dirname, '../..');
/** The package whose programs are tested: an installed one under `npm run test:windows`, else the repository. */
export const PACKAGE = process.env.DSC_TEST_PACKAGE ?? ROOT;
export const DOCUMENT_SCHEMA = 'https://aka.ms/dsc/schemas/v3/bundled/config/document.json';

const PROGRAMS = ['dsc', 'dsc-bridge'];
export const programOf = (name: string) => path.join(PACKAGE, 'dist/bin', name);

/** Windows would start our programs only through cmd.exe, which changes arguments. So Node is given their script. */
export function toCommandLine(program: string, args: string[]): [string, string[]] {
  if (!IS_WINDOWS || !PROGRAMS.includes(path.basename(program))) return [program, args];
  return [process.execPath, [PROGRAMS.includes(program) ? programOf(program) : program, ...args]];
}

/** macOS has a temporary folder whose path leaves no room for a socket's. */
const TEMPORARY = process.platform === 'darwin' ? '/tmp' : os.tmpdir();

type RunOptions = { stdin?: string | Buffer; env?: Record<string, string | undefined>; cwd?: string };

export class Sandbox {
  root = fs.realpathSync.native(fs.mkdtempSync(path.join(TEMPORARY, 'dsc-test-')));
  /** What the contexts of this sandbox have traced, as `level: message`. */
  traces: string[] = [];
  env = makeVariables((file) => this.path(file));
  #cleanUps = [];

  constructor() {
    for (const folder of FOLDERS) fs.mkdirSync(this.path(folder), { mode: 0o700 });
    if (IS_WINDOWS) {
      for (const name of PROGRAMS) this.program(`bin/${name}`, `require(${JSON.stringify(programOf(name))})`);
    } else {
      for (const name of PROGRAMS) fs.symlinkSync(programOf(name), this.path('bin', name));
      this.script('bin/pwsh', `printf . >> '${this.path('starts')}'; exec '${PWSH}' "$@"`);
    }
  }

  path(...parts) {
    return path.join(this.root, ...parts);
  }

  write(file, content, mode = 0o644) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    const data = typeof content === 'string' || Buffer.isBuffer(content) ? content : stringifyJson(content, 2);
    fs.writeFileSync(this.path(file), data, { mode });
    return this.path(file);
  }

  /** Writes a script of `sh`, which only Unix can start. */
  script(file, body) {
    return this.write(file, `#!/bin/sh\n${body}\n`, 0o755);
  }

  /** Writes a program for any system, and gives its path. On Windows that is a launcher such as npm writes. */
  program(file, script) {
    const source = `require(${JSON.stringify(SCRIPT_RUNNER)})(${JSON.stringify(script)}, process.argv.slice(2));\n`;
    if (!IS_WINDOWS) return this.write(file, `#!${process.execPath}\n${source}`, 0o755);
    this.write(`${file}.js`, source);
    return this.write(`${file}.cmd`, `@SET "_prog=node"\r\n@"%_prog%" "%~dp0\\${path.basename(file)}.js" %*\r\n`);
  }

  /** Links a folder. On Windows it is a junction, which needs no privilege. */
  link(file, target) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.symlinkSync(target, this.path(file), 'junction');
    return this.path(file);
  }

  exists(file) {
    return fs.existsSync(this.path(file));
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  /** How often the real pwsh has been started. */
  get pwshStarts() {
    if (IS_WINDOWS) return fs.readdirSync(this.path('starts')).length;
    return this.exists('starts') ? this.read('starts').length : 0;
  }

  /** Writes a module that exports all its resources, and gives its folder. `psd1` is more lines of its manifest. */
  module(name, source, { folder = `modules/${name}`, version = '1.0.0', psd1 = '' } = {}) {
    const exports = psd1.includes('DscResourcesToExport') ? '' : "DscResourcesToExport = '*'";
    this.write(
      `${folder}/${name}.psd1`,
      `@{\nRootModule = '${name}.psm1'\nModuleVersion = '${version}'\n${exports}\n${psd1}\n}`,
    );
    this.write(`${folder}/${name}.psm1`, source);
    return this.path(folder);
  }

  document(resources, rest = {}, file = 'document.json') {
    return this.write(file, { $schema: DOCUMENT_SCHEMA, ...rest, resources });
  }

  /** A context for calling the library in this sandbox. */
  context({ env = {}, level = 'warn', settings = {}, signal = undefined } = {}) {
    const variables = { ...this.env, ...env };
    const tracing = { ...DEFAULT_SETTINGS.tracing, level };
    return createContext(
      { platform: process.platform, env: variables, cwd: this.root },
      {
        settings: { ...DEFAULT_SETTINGS, pwshPath: variables.DSC_PWSH_PATH, tracing, ...settings },
        onTrace: (event) => this.traces.push(`${event.level}: ${event.message}`),
        signal,
      },
    );
  }

  start(program, args, { stdin = '', env = {}, cwd = this.root }: RunOptions = {}) {
    const child = spawn(...toCommandLine(program, args), { cwd, env: { ...this.env, ...env } });
    this.defer(() => child.kill('SIGKILL'));
    let [stdout, stderr] = ['', ''];
    child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
    child.stdin.on('error', () => {}).end(stdin);
    const done = new Promise<Run>((resolve, reject) => {
      child.on('error', reject).on('close', (code, signal) => resolve(new Run(code ?? signal, stdout, stderr)));
    });
    return { child, done };
  }

  run(program, args, options?: RunOptions) {
    return this.start(program, args, options).done;
  }

  dsc(args, options?: RunOptions) {
    return this.run('dsc', args, options);
  }

  bridge(args, options?: RunOptions) {
    return this.run('dsc-bridge', args, options);
  }

  /** Runs `cleanUp` before the sandbox is removed. */
  defer(cleanUp) {
    this.#cleanUps.unshift(cleanUp);
  }

  async remove() {
    // A clean-up may run a program, which adds another.
    while (this.#cleanUps.length > 0) await this.#cleanUps.shift()();
    // A pwsh that was told to end still writes its start-up profile into the home folder.
    await eventually(() => {
      try {
        fs.rmSync(this.root, { recursive: true, force: true });
        return true;
      } catch {
        return false;
      }
    });
  }
}

export class Run {
  constructor(
    readonly code,
    readonly stdout: string,
    readonly stderr: string,
  ) {}

  get json() {
    if (this.stdout === '') throw new Error(`Nothing was printed (exit ${this.code}): ${this.stderr}`);
    return JSON.parse(this.stdout);
  }

  get lines() {
    return this.stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }
}

/** Wraps a test body so that it gets a sandbox of its own: `test('name', sandboxed(async (box) => …))`. */
export function sandboxed(body: (box: Sandbox, ...row) => unknown) {
  return async (...row) => {
    const box = new Sandbox();
    try {
      await body(box, ...row);
    } finally {
      await box.remove();
    }
  };
}

export async function eventually(condition, seconds = 60) {
  const deadline = Date.now() + seconds * 1000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Still false after ${seconds} s: ${condition}`);
    await sleep(25);
  }
}

/** A process that has ended, and that its parent has not yet collected, does not run. */
export function isRunning(pid) {
  try {
    if (IS_WINDOWS) return process.kill(pid, 0);
    if (process.platform === 'linux') return !fs.readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
    return /^[^Z]/.test(spawnSync('/bin/ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim());
  } catch {
    return false;
  }
}
