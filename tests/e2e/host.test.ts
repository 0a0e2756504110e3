import fs from 'node:fs';
import path from 'node:path';
import { writeResource } from '../cli/in-process';
import { dscClass, log, readLog, reporting } from '../support/classes';
import { IS_WINDOWS, testOnUnix, testUnless } from '../support/platform';
import { PWSH } from '../support/pwsh';
import { DSC_FOLDER, eventually, isRunning, Sandbox, sandboxed } from '../support/sandbox';

const SOURCE = [
  '$script:atImport = $env:WORD',
  reporting('Pid', '$global:PID'),
  reporting(
    'Caller',
    '"$script:atImport <$global:last> $global:PWD $(sh -c umask) $([TimeZoneInfo]::Local.BaseUtcOffset)"; $global:last = 1',
  ),
  reporting(
    'Here',
    `@(Get-Location; Get-Content -LiteralPath note; cat note; Push-Location -LiteralPath sub; cat note; Pop-Location; $global:PWD.ProviderPath) -join '|'`,
  ),
  dscClass('Stuck', { get: `${log('$global:PID')}; [Threading.Thread]::Sleep(-1)`, test: 'return $true' }),
  dscClass('Slow', { set: `${log('$global:PID')}; Start-Sleep 600` }),
].join('\n');

async function startHost(box, ...flags) {
  box.module('Desk', SOURCE);
  box.defer(() => box.bridge(['host', 'stop']));
  expect((await box.bridge(['host', 'start', ...flags])).stdout).toContain('The host is running');
}

const status = async (box) => (await box.bridge(['host', 'status', '-o', 'json'])).json;
const getArgs = (type) => ['resource', 'get', '-r', type, '-i', '{"Id":"a"}'];
const seen = async (box, type, options = {}) => (await box.dsc(getArgs(type), options)).json.actualState.Seen;

describe('a running host', () => {
  const box = new Sandbox();
  beforeAll(() => startHost(box));
  beforeEach(() => box.write('log', ''));
  afterAll(() => box.remove());

  test('serves dsc and dsc-bridge from one pwsh, unless it is bypassed', async () => {
    const pid = await seen(box, 'Desk/Pid');
    expect((await box.bridge(['get', '-r', 'Desk/Pid'], { stdin: '{"Id":"a"}' })).json.Seen).toBe(pid);
    expect(await seen(box, 'Desk/Pid', { env: { DSC_NO_HOST: '1' } })).not.toBe(pid);
    expect(await status(box)).toMatchObject({
      running: true,
      commandsServed: 2,
      sessions: [{ pid: Number(pid), busy: false }],
    });
    expect((await box.bridge(['host', 'start'])).stdout).toContain('running already');
  });

  test.each(['a [b] $c', 'ünï `x'])("a caller's relative paths start in its directory, %s", async (name) => {
    box.write(`${name}/note`, name);
    box.write(`${name}/sub/note`, 'below');
    const cwd = box.path(name);
    const alone = await seen(box, 'Desk/Here', { cwd, env: { DSC_NO_HOST: '1' } });
    expect(alone).toBe(`${cwd}|${name}|${name}|below|${cwd}`);
    expect(await seen(box, 'Desk/Here', { cwd })).toBe(alone);
  });

  test('reads a manifest that was saved a moment ago', async () => {
    for (const word of ['one', 'two', 'one']) {
      writeResource(box, 'Home/Word', { get: `print({ Seen: '${word}' })` });
      expect(await seen(box, 'Home/Word')).toBe(word);
    }
  });

  testOnUnix('it sets a umask in sh')('gives each caller what it would have had alone', async () => {
    const callers = [
      ['umask 022', { env: { WORD: 'one' } }],
      ['umask 022', { env: { WORD: 'two' }, cwd: box.path('home') }],
      ['umask 077', {}],
      ['umask 022', { env: { TZ: 'Asia/Tokyo' } }],
    ];
    for (const [prefix, { env, cwd }] of callers) {
      const run = (more) =>
        box.run('sh', ['-c', `${prefix}; exec dsc "$@"`, 'sh', ...getArgs('Desk/Caller')], {
          cwd,
          env: { ...env, ...more },
        });
      const [hosted, alone] = [await run({}), await run({ DSC_NO_HOST: '1' })];
      expect([hosted.json, hosted.stderr]).toEqual([alone.json, '']);
    }
  });

  testOnUnix('it needs the descriptors of bash')(
    'lets the caller start programs and open its own descriptors',
    async () => {
      const get = { executable: box.script('bin/parent', 'echo "{\\"parent\\":$PPID}"') };
      box.write('bin/parent.dsc.resource.json', {
        $schema: 'x',
        type: 'Test/Parent',
        version: '1.0.0',
        get,
        schema: { embedded: {} },
      });
      const { child, done } = box.start('dsc', ['resource', 'get', '-r', 'Test/Parent']);
      expect((await done).json.actualState.parent).toBe(child.pid);
      const piped = await box.run('bash', [
        '-c',
        'dsc resource get -r Microsoft.DSC.Debug/Echo -f <(echo "output: piped")',
      ]);
      expect(piped.json.actualState.output).toBe('piped');
    },
  );

  test("keeps a class's static property from the next caller", async () => {
    const get = '$this.Seen = "<$([Keeper]::Last)>"; [Keeper]::Last = "secret"';
    box.module('Keeps', dscClass('Keeper', { has: ['[string] $Seen'], get, more: 'static [string] $Last' }));
    expect([await seen(box, 'Keeps/Keeper'), await seen(box, 'Keeps/Keeper')]).toEqual(['<>', '<>']);
  });

  test("keeps one caller's variables from the next", async () => {
    box.module('Words', reporting('Thing', '"<$env:WORD> $global:PID"'));
    const [first, second] = [await seen(box, 'Words/Thing', { env: { WORD: 'é' } }), await seen(box, 'Words/Thing')];
    expect(first).toBe(second.replace('<>', '<é>'));
  });

  async function expectRetired(statement) {
    box.module('Untidy', reporting('Thing', `$global:PID; ${statement}`));
    const pid = await seen(box, 'Untidy/Thing');
    const next = await seen(box, 'Desk/Pid');
    expect([next === pid, await seen(box, 'Desk/Pid')]).toEqual([false, next]);
  }

  testUnless(process.platform !== 'linux', 'only Linux tells')('retires a pwsh that is left with an open file', () =>
    expectRetired(`$global:kept = [IO.File]::Open("$env:SANDBOX/log", 'Open', 'Write', 'None')`),
  );

  test.each([
    ['a child', `$null = [Diagnostics.Process]::Start('node', '-e process.chdir(path.sep);setTimeout(()=>{},9e3)')`],
    ['a running job', '$null = [powershell]::Create().AddScript("Start-Sleep 600").BeginInvoke()'],
    [
      'a running task',
      `$never = [Threading.ManualResetEventSlim]::new()
       $null = [Threading.Tasks.Task]::Run([Action] [Delegate]::CreateDelegate([Action], $never, 'Wait'))`,
    ],
    ['another console encoding', '[Console]::OutputEncoding = [Text.Encoding]::Latin1'],
  ])('retires a pwsh that is left with %s', (_, statement) => expectRetired(statement));

  test('runs new code straight after a save, and keeps the cache current unasked', async () => {
    for (const word of ['one', 'two']) {
      box.module('Edited', reporting('Thing', `'${word}'`));
      expect(await seen(box, 'Edited/Thing')).toBe(word);
    }
    box.module('Fresh', dscClass('Newcomer'));
    await eventually(() => box.read(`${DSC_FOLDER}/PSAdapterCache.json`).includes('Newcomer'));
    fs.rmSync(box.path('modules/Fresh'), { recursive: true });
    await eventually(() => !box.read(`${DSC_FOLDER}/PSAdapterCache.json`).includes('Newcomer'));
  });

  test.each(IS_WINDOWS ? ['SIGKILL'] : ['SIGINT', 'SIGKILL'])(
    'serves others beside a stuck caller, whose call ends with %s',
    async (signal) => {
      const { child } = box.start('dsc', getArgs('Desk/Stuck'));
      await eventually(() => readLog(box)[0]);
      expect(await seen(box, 'Desk/Pid')).not.toBe(readLog(box)[0]);
      child.kill(signal);
      await eventually(() => !isRunning(readLog(box)[0]));
    },
  );

  testOnUnix('Windows has a named pipe')('is not used through a folder that others can enter', async () => {
    const folder = path.dirname((await status(box)).socket);
    fs.chmodSync(folder, 0o755);
    const run = await box.dsc(['-l', 'debug', ...getArgs('Desk/Pid')]);
    fs.chmodSync(folder, 0o700);
    expect(run.code).toBe(0);
    expect(run.stderr).toContain('The host is not used');
    expect(run.stderr).not.toContain('runs this command');
  });
});

test(
  'a killed pwsh or host costs only time, but a Set is not repeated',
  sandboxed(async (box) => {
    await startHost(box);
    process.kill(Number(await seen(box, 'Desk/Pid')), 'SIGKILL');
    expect(await seen(box, 'Desk/Pid')).toMatch(/^\d+$/);

    const { done } = box.start('dsc', ['resource', 'set', '-r', 'Desk/Slow', '-i', '{"Id":"a"}']);
    await eventually(() => readLog(box)[0]);
    process.kill((await status(box)).pid, 'SIGKILL');
    const { code, stderr } = await done;
    expect([code, readLog(box).length]).toEqual([2, 1]);
    expect(stderr).toContain('Set() of Desk/Slow');
    await eventually(() => !isRunning(readLog(box)[0]));

    expect(await seen(box, 'Desk/Pid')).toMatch(/^\d+$/);
    await startHost(box);
    expect(await seen(box, 'Desk/Pid')).toBe(await seen(box, 'Desk/Pid'));
  }),
);

test(
  'no pwsh outlives a command, or a host that was stopped',
  sandboxed(async (box) => {
    box.module('Desk', SOURCE);
    expect(isRunning(await seen(box, 'Desk/Pid'))).toBe(false);
    await startHost(box);
    const pid = await seen(box, 'Desk/Pid');
    expect(isRunning(pid)).toBe(true);
    await box.bridge(['host', 'stop']);
    expect(isRunning(pid)).toBe(false);
  }),
);

test(
  'an idle host leaves, with its pwsh and its socket',
  sandboxed(async (box) => {
    await startHost(box, '--idle-minutes', IS_WINDOWS ? '0.3' : '0.1');
    const { pid, socket, sessions } = await status(box);
    await eventually(() => ![pid, sessions[0].pid].some(isRunning));
    expect([fs.existsSync(socket), (await box.bridge(['host', 'status'])).code]).toEqual([false, 1]);
  }),
);

testOnUnix('a script of sh delays the start of pwsh')(
  'the time that a host takes to start is no idle time',
  sandboxed(async (box) => {
    box.env.DSC_PWSH_PATH = box.script('bin/slow', `sleep 6; exec '${PWSH}' "$@"`);
    await startHost(box, '--idle-minutes', '0.1');
  }),
);
