// What only a real process shows: signals, pipes and descriptors.
import { version } from '../../package.json';
import { ECHO, writeResource } from '../cli/in-process';
import { testOnUnix, testUnless } from '../support/platform';
import { eventually, isRunning, sandboxed } from '../support/sandbox';

test(
  'versions, help and usage errors',
  sandboxed(async (box) => {
    expect(await box.dsc(['--version'])).toEqual({ code: 0, stdout: 'dsc 3.4.0\n', stderr: '' });
    expect((await box.dsc(['-l', 'info', '-V'])).stdout).toBe('dsc 3.4.0\n');
    expect((await box.bridge(['--version'])).stdout).toBe(`dsc-bridge ${version}\n`);
    expect(await box.dsc(['help', 'config'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Examples:') });
    expect(await box.dsc([])).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('Usage: dsc') });
    expect(await box.dsc(['confg'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean config?'),
    });
  }),
);

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  testOnUnix('Windows has no signals')(
    `${signal} ends the resource's children and exits 6`,
    sandboxed(async (box) => {
      writeResource(box, 'Home/Slow', { get: `write('pid', startService('hang()')); hang()` });
      const { child, done } = box.start('dsc', ['resource', 'get', '-r', 'Home/Slow']);
      await eventually(() => box.exists('pid'));
      child.kill(signal);
      expect(await done).toMatchObject({ code: 6, stdout: '', stderr: expect.stringMatching(/interrupted/i) });
      await eventually(() => !isRunning(Number(box.read('pid'))));
    }),
  );
}

const LARGE = { output: 'é'.repeat(1_000_000) };
const ECHO_STDIN = ['resource', 'get', '-r', ECHO, '-f', '-'];

test(
  'a large result arrives whole, and a closed pipe is no failure',
  sandboxed(async (box) => {
    const stdin = JSON.stringify(LARGE);
    expect((await box.dsc(ECHO_STDIN, { stdin })).json.actualState).toEqual(LARGE);
    const { child, done } = box.start('dsc', ECHO_STDIN, { stdin });
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await done).toEqual({ code: 0, stdout: expect.stringMatching(/^\{"/), stderr: '' });
  }),
);

testUnless(process.platform !== 'linux', 'only Linux has /dev/full')(
  "a shell's files and pipes do as well, but a full disk is a failure",
  sandboxed(async (box) => {
    box.write('large.json', LARGE);
    const shell = (redirection) =>
      box.run('bash', ['-o', 'pipefail', '-c', `dsc ${ECHO_STDIN.join(' ')} < large.json ${redirection}`]);
    expect((await shell('')).json.actualState).toEqual(LARGE);
    expect(await shell('| head -c 2')).toEqual({ code: 0, stdout: '{"', stderr: '' });
    expect(await shell('> /dev/full')).toMatchObject({ code: 3, stderr: expect.stringContaining('no space left') });
  }),
);

testOnUnix('Windows has no /dev/zero')(
  'endless input is refused',
  sandboxed(async (box) => {
    const run = await box.run('sh', ['-c', 'dsc config get -f - < /dev/zero']);
    expect(run).toMatchObject({ code: 4, stderr: expect.stringContaining('larger than the limit') });
  }),
);
