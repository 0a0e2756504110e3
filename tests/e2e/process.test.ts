// What only a real process shows: signals, pipes and descriptors.
import { version } from '../../package.json';
import { ECHO, writeResource } from '../cli/in-process';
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
  test(
    `${signal} ends the resource's children and exits 6`,
    sandboxed(async (box) => {
      writeResource(box, 'Home/Slow', { get: 'sleep 600 & echo $! > "$SANDBOX/pid"; wait' });
      const { child, done } = box.start('dsc', ['resource', 'get', '-r', 'Home/Slow']);
      await eventually(() => box.exists('pid') && box.read('pid').endsWith('\n'));
      child.kill(signal);
      expect(await done).toMatchObject({ code: 6, stdout: '', stderr: expect.stringMatching(/interrupted/i) });
      await eventually(() => !isRunning(Number(box.read('pid'))));
    }),
  );
}

test(
  'a large result arrives whole, a closed pipe is no failure, and a full disk is',
  sandboxed(async (box) => {
    const output = 'é'.repeat(1_000_000);
    box.write('large.json', { output });
    const shell = (redirection) =>
      box.run('bash', ['-o', 'pipefail', '-c', `dsc resource get -r ${ECHO} -f - < large.json ${redirection}`]);
    expect((await shell('')).json.actualState.output).toBe(output);
    expect(await shell('| head -c 2')).toEqual({ code: 0, stdout: '{"', stderr: '' });
    expect(await shell('> /dev/full')).toMatchObject({ code: 3, stderr: expect.stringContaining('no space left') });
  }),
);

test(
  'endless input is refused',
  sandboxed(async (box) => {
    const run = await box.run('sh', ['-c', 'dsc config get -f - < /dev/zero']);
    expect(run).toMatchObject({ code: 4, stderr: expect.stringContaining('larger than the limit') });
  }),
);
