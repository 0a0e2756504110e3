// A program must not be able to tell which way it was started, nor we from its result.
import fs from 'node:fs';
import { startWithNode } from '../../../src/base/child';
import { createRunner } from '../../../src/base/run-program';
import { loadPosixSpawn } from '../../../src/cli/spawn/posix-spawn';
import { describeWithKoffi } from '../../support/optional';
import { eventually, isRunning, Sandbox } from '../../support/sandbox';

describeWithKoffi('posix_spawn', () => {
  const box = new Sandbox();
  const LIST_DESCRIPTORS = { file: '/bin/ls', args: ['/proc/self/fd'], stdin: '' };
  let quick;
  /** With any that this process inherited. */
  let usualDescriptors;
  beforeAll(async () => {
    usualDescriptors = (await run(startWithNode, LIST_DESCRIPTORS)).stdout;
    quick = await loadPosixSpawn();
  });
  afterAll(() => box.remove());

  const sh = (script: string, ...args: string[]) => ({ args: ['-c', script, 'sh', ...args] });
  async function run(start, given, signal = new AbortController().signal) {
    const said: string[] = [];
    const request = { file: '/bin/sh', args: [], env: box.env, cwd: box.root, ...given };
    return { ...(await createRunner(start)(box.context(), request, (line) => said.push(line), signal)), said };
  }

  const LARGE = 'é'.repeat(2 ** 21);
  const KINDS = 'for n in 0 1 2; do kind=$(readlink /proc/$$/fd/$n); echo "${kind%%:*}" >&2; done';

  test.each([
    ['arguments', sh('printf "<%s>" "$@"', '', 'a b', '$x\n', 'ü😀'), { stdout: '<><a b><$x\n><ü😀>' }],
    [
      'variables',
      { file: '/usr/bin/env', env: { 'a.b': 'x=y', EMPTY: '', GONE: undefined, Ü: '😀' } },
      { stdout: 'a.b=x=y\nEMPTY=\nÜ=😀\n' },
    ],
    ['directory', { file: '/bin/pwd', cwd: box.path('bin') }, { stdout: `${box.path('bin')}\n` }],
    ['pipes', { ...sh(KINDS), stdin: '' }, { said: ['socket', 'socket', 'socket'] }],
    ['null devices', { ...sh(KINDS), ignoresStdout: true }, { said: ['/dev/null', '/dev/null', 'socket'] }],
    [
      'signals',
      { file: '/bin/grep', args: ['-E', '^Sig(Blk|Ign)', '/proc/self/status'] },
      { stdout: expect.stringMatching(/^SigBlk:\s0+\nSigIgn:\s0+\n$/) },
    ],
    ['parent, group and session', sh('cut -d" " -f4-6 /proc/$$/stat; umask'), { code: 0 }],
    ['large input and output', { file: '/bin/cat', stdin: LARGE }, { stdout: LARGE }],
    ['unread input', { ...sh('echo done'), stdin: LARGE }, { stdout: 'done\n', code: 0 }],
    ['exit code', sh('printf "a\\nb" >&2; exit 255'), { code: 255, signal: null, said: ['a', 'b'] }],
    ['killing signal', sh('kill -ABRT $$'), { code: null, signal: 'SIGABRT' }],
    ['end after closing its output', sh('exec >&- 2>&-; sleep 0.3; exit 4'), { code: 4 }],
    ['time limit', { ...sh('sleep 600'), timeoutSeconds: 0.1 }, { stopped: 'timeout', signal: 'SIGKILL' }],
    ['script with no #! line', { file: box.write('bare', 'echo ran', 0o755) }, { stdout: 'ran\n' }],
    ['missing file', { file: box.path('absent') }, { startError: 'ENOENT' }],
    ['missing directory', { ...sh('true'), cwd: box.path('absent') }, { startError: 'ENOENT' }],
    ['refused file', { file: box.write('plain', '') }, { startError: 'EACCES' }],
    ['long argument', sh('true', LARGE), { startError: 'E2BIG' }],
    ['NUL in an argument', sh('echo "$1"', 'a\0b'), { startError: 'ERR_INVALID_ARG_VALUE' }],
    ['NUL in a variable', { ...sh('true'), env: { A: 'a\0b' } }, { startError: 'ERR_INVALID_ARG_VALUE' }],
  ])('gives the same %s as Node', async (_, request, expected) => {
    const result = await run(quick, request);
    expect(result).toMatchObject(expected);
    expect(result).toEqual(await run(startWithNode, request));
  });

  test('no program inherits the pipes of another, or those made for the next', async () => {
    expect(usualDescriptors).toMatch(/^0\n1\n/);
    const runs = await Promise.all([quick, quick, startWithNode].map((start) => run(start, LIST_DESCRIPTORS)));
    expect(runs.map(({ stdout }) => stdout)).toEqual(Array(3).fill(usualDescriptors));
  });

  test('an end by a signal that has no name is no success', async () => {
    expect(await run(quick, sh('kill -40 $$'))).toMatchObject({ code: null, signal: 'signal 40' });
  });

  test("programs that run at once get their own results, beside Node's", async () => {
    const codes = Array.from({ length: 30 }, (_, code) => code);
    const runs = codes.map((code) =>
      run(code % 3 ? quick : startWithNode, { ...sh(`cat; exit ${code}`), stdin: `${code}` }),
    );
    const results = await Promise.all(runs);
    expect(results.map(({ code, stdout }) => [code, stdout])).toEqual(codes.map((code) => [code, `${code}`]));
  });

  test('an interruption ends the whole tree', async () => {
    const controller = new AbortController();
    const running = run(quick, sh('sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait'), controller.signal);
    await eventually(() => box.exists('pid'));
    controller.abort();
    expect(await running).toMatchObject({ stopped: 'interrupted' });
    await eventually(() => !isRunning(Number(box.read('pid'))));
  });

  test('no descriptor is left open, whether a program starts or not', async () => {
    const count = () => fs.readdirSync('/proc/self/fd').length;
    const before = count();
    for (let round = 0; round < 10; round++) {
      await run(quick, { file: '/bin/cat', stdin: 'x' });
      await run(quick, { file: box.path('absent'), stdin: 'x' });
    }
    await eventually(() => count() <= before, 10);
  });
});
