// Runs either program in this process, so that a test can give it a terminal, or a policy folder inside its sandbox.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { ownIdentity } from '../../src/base/windows/identity';
import { main as bridgeMain } from '../../src/cli/bridge/main';
import { main as dscMain } from '../../src/cli/dsc/main';
import { IS_WINDOWS } from '../support/platform';
import { DSC_FOLDER, Run, type Sandbox } from '../support/sandbox';
import { noted } from '../support/scripts';

export const placesIn = (box: Sandbox) => ({
  program: box.path('program'),
  user: box.path(DSC_FOLDER),
  userOwner: process.getuid?.(),
  policy: [box.path('policy')],
  policyOwner: IS_WINDOWS ? ownIdentity().user : process.getuid(),
});

export function writePolicy(box: Sandbox, policy, name = 'dsc.settings.json') {
  const file = box.write(`policy/${name}`, policy);
  fs.chmodSync(box.path('policy'), 0o755);
  return file;
}

type Options = { stdin?: string | Buffer; env?: object; columns?: number; platform?: string; createRuntime? };

const runner =
  (main) =>
  async (box: Sandbox, args: string[], { stdin = '', env, columns, platform, createRuntime }: Options = {}) => {
    const written = { stdout: '', stderr: '' };
    const open = (name) => ({ isTerminal: columns !== undefined, columns, write: (text) => (written[name] += text) });
    const io = {
      platform: platform ?? process.platform,
      env: { ...box.env, ...env },
      cwd: box.root,
      stdout: open('stdout'),
      stderr: open('stderr'),
      readStdin: async () => Buffer.from(stdin),
      openStdin: () => Readable.from([Buffer.from(stdin)]),
      signal: new AbortController().signal,
    };
    const code = await main(args, io, { settingsPlaces: placesIn(box), createRuntime });
    return new Run(code, written.stdout, written.stderr);
  };

/** `columns` makes stdout and stderr a terminal of that width. */
export const dsc = runner(dscMain);
export const bridge = runner(bridgeMain);

export const ECHO = 'Microsoft.DSC.Debug/Echo';
export const echo = (name: string, output, rest = {}) => ({ name, type: ECHO, properties: { output }, ...rest });

/** Writes a command resource whose methods are scripts, as `js` takes them. Each notes its name in the file `calls`. */
export function writeResource(box: Sandbox, type: string, scripts: Record<string, string>, rest = {}, folder = 'bin') {
  const methods = Object.entries(scripts).map(([name, script]) => [name, noted(name, script)]);
  return box.write(`${folder}/${type.replace('/', '-')}.dsc.resource.json`, {
    $schema: 'https://aka.ms/dsc/schemas/v3/bundled/resource/manifest.json',
    type,
    version: '1.0.0',
    schema: { embedded: { type: 'object' } },
    ...Object.fromEntries(methods),
    ...rest,
  });
}

/** A resource that keeps its one instance in a file, and starts as `{"colour": "red"}`. */
export function writeLamp(box: Sandbox, rest = {}, folder = 'bin') {
  box.write('lamp', '{"colour":"red"}');
  const scripts = {
    get: `print(read('lamp'))`,
    set: `write('lamp', input())`,
    delete: `write('lamp', { _exist: false })`,
  };
  return writeResource(box, 'Home/Lamp', scripts, rest, folder);
}

/** Instances of a resource whose get ends only once that many have begun. */
export function writeGuests(box: Sandbox, count: number) {
  writeResource(box, 'Home/Guest', {
    get: `note('guests', 'here');
      const look = () => (read('guests').trim().split('\\n').length >= ${count} ? print({}) : setTimeout(look, 50));
      look()`,
    set: '',
  });
  return Array.from({ length: count }, (_, n) => ({ name: `n${n}`, type: 'Home/Guest', properties: {} }));
}

export const lamp = (name: string, colour: string, rest = {}) => ({
  name,
  type: 'Home/Lamp',
  properties: { colour },
  ...rest,
});
export const callsIn = (box: Sandbox) => (box.exists('calls') ? box.read('calls').trim().split('\n') : []);
