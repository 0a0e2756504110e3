import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { Socket } from 'node:net';
import path from 'node:path';
import { createContext } from '../../../src/base/context';
import { skipLauncher } from '../../../src/powershell/locate/pwsh';
import { startingVariables } from '../../../src/powershell/session/caller';
import { chooseAddress } from '../../../src/powershell/session/channel';
import { launchDetached } from '../../../src/powershell/session/launcher';
import { createSession } from '../../../src/powershell/session/session';
import { pwshArguments } from '../../../src/powershell/session/start';
import { testOnUnix, testUnless } from '../../support/platform';
import { PWSH } from '../../support/pwsh';
import { eventually, isRunning, sandboxed } from '../../support/sandbox';

const testWithSh = testOnUnix('its stand-in for pwsh is a script of sh');
const testOnLinux = testUnless(process.platform !== 'linux', 'it needs /proc or setpriv');

const windows = createContext({
  platform: 'win32',
  cwd: 'C:\\work',
  env: { Path: 'C:\\bin', '=C:': 'C:\\work', PSMODULEPATH: 'D:\\m' },
});

test('on Windows the channel is a named pipe, and the execution policy is set aside', () => {
  expect(chooseAddress(windows, 'id')).toEqual({ path: '\\\\.\\pipe\\dsc-id', name: 'dsc-id' });
  expect(pwshArguments(windows, 'dsc-id').join(' ')).toContain('-NonInteractive -ExecutionPolicy Bypass -File');
  expect(pwshArguments({ platform: 'darwin' }, 's')).not.toContain('-ExecutionPolicy');
});

test('a temporary folder too long for a socket is passed over', () => {
  const env = { TMPDIR: `/var/folders/${'x'.repeat(80)}` };
  expect(chooseAddress({ platform: 'darwin', env, cwd: '/' }, 'id').path).toBe('/tmp/dsc-id/s');
});

test(".NET's optimizer is off unless the user chose", () => {
  const chosen = (env) => startingVariables(createContext({ platform: 'linux', env, cwd: '/' }), 't').DOTNET_JITMinOpts;
  expect([chosen({}), chosen({ DOTNET_JITMinOpts: '0' })]).toEqual(['1', '0']);
});

test('telemetry is off unless the user chose', () => {
  const chosen = (env) =>
    startingVariables(createContext({ platform: 'linux', env, cwd: '/' }), 't').POWERSHELL_TELEMETRY_OPTOUT;
  expect([chosen({}), chosen({ POWERSHELL_TELEMETRY_OPTOUT: '0' })]).toEqual(['1', '0']);
});

test(
  'a pipe of pwsh that is closing is left to it',
  sandboxed(async (box) => {
    const launch = { program: PWSH, args: ['-Version'], env: box.env, onOutput: () => {} };
    const launched = await launchDetached(box.context(), launch);
    const { end } = Socket.prototype;
    const destroyed = [];
    // Node calls this when the other side has closed.
    const spy = jest.spyOn(Socket.prototype, 'end').mockImplementation(function () {
      end.call(this);
      launched.release();
      destroyed.push(this.destroyed);
      return this;
    });
    box.defer(() => spy.mockRestore());
    await eventually(() => destroyed.length > 0);
    expect(destroyed).not.toContain(true);
  }),
);

test(
  'a closed session ends by itself and leaves no socket',
  sandboxed(async (box) => {
    const session = createSession();
    const { pid, modulePath } = await session.describe(box.context());
    expect(modulePath.split(path.delimiter)).toContain(box.path('modules'));
    await session.close();
    await eventually(() => !isRunning(pid));
    expect(fs.readdirSync(box.path('tmp')).filter((name) => name.startsWith('dsc-'))).toEqual([]);
  }),
);

testOnUnix('only there are pipes files')(
  "a pwsh that is killed leaves none of .NET's diagnostic pipes",
  sandboxed(async (box) => {
    const session = createSession();
    box.defer(() => session.close());
    const { pid } = await session.describe(box.context());
    process.kill(pid, 'SIGKILL');
    await eventually(() => !isRunning(pid));
    expect(fs.readdirSync(box.path('tmp')).filter((name) => /^(clr-debug|dotnet-diagnostic)/.test(name))).toEqual([]);
  }),
);

testWithSh(
  'a program that does not start as pwsh is named, with what it printed',
  sandboxed(async (box) => {
    const pwshPath = box.script('bin/broken', 'echo "libicu is missing" >&2; exit 9');
    await expect(createSession().describe(box.context({ settings: { pwshPath } }))).rejects.toThrow(
      /broken ended with exit code 9\. It printed:\nlibicu is missing/,
    );
  }),
);

testWithSh(
  'its last line is quoted even without a line end',
  sandboxed(async (box) => {
    const pwshPath = box.script('bin/broken', 'printf "libicu is missing"; exit 9');
    await expect(createSession().describe(box.context({ settings: { pwshPath } }))).rejects.toThrow(
      /It printed:\nlibicu is missing/,
    );
  }),
);

testWithSh(
  'what it printed is quoted even where Node hears of its end first',
  sandboxed(async (box) => {
    const pwshPath = box.script(
      'bin/broken',
      'echo $$ > pid.new; mv pid.new pid; until [ -e go ]; do sleep 0.02; done; echo "libicu is missing" >&2; exit 9',
    );
    const outcome = createSession().describe(box.context({ settings: { pwshPath } }));
    await eventually(() => box.exists('pid'));
    const blockUntilEnded = (pid) => {
      while (isRunning(pid));
    };
    // One round of the event loop brings another child's output and end. The program ends within that round, and Node
    // collects both at its close.
    const other = spawn('/bin/echo');
    other.stdout.once('data', () => {
      box.write('go', '');
      blockUntilEnded(Number(box.read('pid')));
    });
    blockUntilEnded(other.pid);
    await expect(outcome).rejects.toThrow(/It printed:\nlibicu is missing/);
  }),
);

testWithSh(
  "a dotnet tool's launcher is skipped only where its command is certain",
  sandboxed((box) => {
    const homeOf = (version) => `tools/.store/powershell/${version}/powershell/${version}/tools/net10.0/any/unix`;
    const launcher = box.script('tools/pwsh', '');
    box.write(`${homeOf('7.6.0')}/System.Management.Automation.dll`, '');
    const machine = { platform: 'linux', cwd: box.root, env: { PATH: box.path('bin') } };
    expect(skipLauncher(machine, launcher)).toEqual([launcher]);
    const command = [box.script('bin/dotnet', ''), box.path(homeOf('7.6.0'), 'pwsh.dll')];
    fs.symlinkSync(launcher, box.path('link'));
    expect(skipLauncher(machine, box.path('link'))).toEqual(command);
    const wrapper = box.script('tools/wrapper', '');
    expect(skipLauncher(machine, wrapper)).toEqual([wrapper]);
    box.write(`${homeOf('7.6.1')}/System.Management.Automation.dll`, '');
    expect(skipLauncher(machine, launcher)).toEqual([launcher]);
  }),
);

testOnLinux(
  'a pwsh that is found on PATH runs with no launcher between',
  sandboxed(async (box) => {
    const env = { DSC_PWSH_PATH: undefined, PATH: `${path.dirname(PWSH)}:${process.env.PATH}` };
    const session = createSession();
    box.defer(() => session.close());
    const { pid } = await session.describe(box.context({ env }));
    expect(fs.readFileSync(`/proc/${pid}/status`, 'utf8')).toContain(`PPid:\t${process.pid}\n`);
  }),
);

testOnLinux(
  'pwsh starts in the root where the working directory cannot be entered',
  sandboxed(async (box) => {
    const getScript = '$PWD.Path';
    const line = [
      'dsc',
      'resource',
      'get',
      '-r',
      'Microsoft.DSC.Transitional/PowerShellScript',
      '-i',
      JSON.stringify({ getScript }),
    ];
    // Root may enter any folder, unless it gives up that right.
    const unprivileged = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
    fs.mkdirSync(box.path('closed'));
    box.defer(() => fs.chmodSync(box.path('closed'), 0o700));
    const run = await box.run('sh', ['-c', 'cd closed && chmod 0 . && exec "$@"', 'sh', ...unprivileged, ...line]);
    expect(run.json).toEqual({ actualState: { output: '/' } });
  }),
);
