// Writes resource classes, and runs them through the adapter in this process.
import { toObject, toPlain } from '../../src/base/json';
import { parseJson } from '../../src/base/json/parser';
import { openAdapter } from '../../src/builtin';
import { createModuleIndex } from '../../src/powershell/modules';
import { createSession } from '../../src/powershell/session/session';
import { Sandbox } from './sandbox';

/** PowerShell that appends a line to the sandbox's log. */
export const log = (text) => `[IO.File]::AppendAllLines("$env:SANDBOX/log", [string[]] "${text}")`;

/** PowerShell that starts a process which lasts for ten minutes, and gives it. */
export const START_CHILD = "[Diagnostics.Process]::Start('node', '-e setTimeout(String,600000)')";

export const readLog = (box) => (box.exists('log') ? box.read('log').trim().split(/\r?\n/) : []);

/** A class with the key `Id`. Each of `has` declares a DSC property, and `more` is the rest of its body. */
export function dscClass(name, { has = [], get = '', test = 'return $false', set = '', more = '' } = {}) {
  return [
    `[DscResource()] class ${name} {`,
    '[DscProperty(Key)] [string] $Id',
    ...has.map((line) => (line.startsWith('[DscProperty') ? line : `[DscProperty()] ${line}`)),
    `[${name}] Get() { ${get}${get.includes('return ') ? '' : '; return $this'} }`,
    `[bool] Test() { ${test} }`,
    `[void] Set() { ${set} }`,
    more,
    '}\n',
  ].join('\n');
}

/** A class whose Get puts the value of a PowerShell expression in `Seen`. */
export const reporting = (name, expression) =>
  dscClass(name, { has: ['[string] $Seen'], get: `$this.Seen = ${expression}` });

/** A module `Keeper`, whose Get tells the Id that it was given last, and keeps this one at `place`. */
export const writeKeeper = (box, place, more = '') =>
  box.module(
    'Keeper',
    dscClass('Thing', { has: ['[string] $Seen'], get: `$this.Seen = "$(${place})"; ${place} = $this.Id`, more }),
  );

const toInput = (input) => (typeof input === 'string' ? parseJson(input) : input && toObject(input));

/** A sandbox with one session, for all the tests of a file. Inputs are objects or JSON text; results are plain. */
export function useAdapter(prepare = (box: Sandbox) => void box) {
  const box = new Sandbox();
  const session = createSession();
  const adapter = openAdapter({ type: 'Microsoft.Adapter/PowerShell', session, modules: createModuleIndex(session) });
  beforeAll(() => prepare(box));
  beforeEach(() => {
    box.traces.length = 0;
    box.write('log', '');
  });
  afterAll(async () => {
    await session.close();
    await box.remove();
  });

  async function find(type, context = box.context()) {
    const resource = await adapter.find(context, { type });
    if (!resource) throw new Error(`${type} was not found: ${box.traces.join('\n')}`);
    return resource;
  }

  async function run(operation, type, input, { context = box.context(), ...options } = {}) {
    const resource = await find(type, context);
    return toPlain(
      await resource[operation](context, toInput(input), { whatIf: false, pretest: false, ...options }),
      true,
    );
  }

  const state = async (type, input = { Id: 'x' }, options = {}) => (await run('get', type, input, options)).actualState;
  return { box, adapter, find, run, state, logged: () => readLog(box).filter(Boolean) };
}
