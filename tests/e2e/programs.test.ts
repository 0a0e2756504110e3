// The processes of command resources, as the built dsc starts and ends them.
import { writeResource } from '../cli/in-process';
import { testOnUnix } from '../support/platform';
import { eventually, isRunning, sandboxed } from '../support/sandbox';

const NUMBERS = [{ n: 1 }, { n: 2 }, { n: 3 }];

/** The arguments that get each of `NUMBERS` from a resource that runs this script. */
function getAll(box, script) {
  writeResource(box, 'Home/Mirror', { get: script });
  const instances = NUMBERS.map((properties) => ({ name: `n${properties.n}`, type: 'Home/Mirror', properties }));
  return ['config', 'get', '-f', box.document(instances)];
}

test(
  'the command waits for a program that has closed its output, and fails with it',
  sandboxed(async (box) => {
    const script = `const fs = require('node:fs'); fs.writeSync(1, input()); [1, 2].forEach((fd) => fs.closeSync(fd));
      setTimeout(fail, 500, 7)`;
    const run = await box.dsc(getAll(box, script));
    expect(run).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('exit code 7') });
  }),
);

test(
  'a service that a program leaves behind holds nothing up, and lives on',
  sandboxed(async (box) => {
    const script = `print(input()); if (!exists('pid')) write('pid', startService('hang()'))`;
    const run = await box.dsc(getAll(box, script));
    expect(run.json.results.map(({ result }) => result.actualState)).toEqual(NUMBERS);
    const pid = Number(box.read('pid'));
    box.defer(() => process.kill(pid));
    expect(isRunning(pid)).toBe(true);
  }),
);

testOnUnix('Windows has no signals')(
  "Ctrl-C ends a program's children and exits 6",
  sandboxed(async (box) => {
    const { child, done } = box.start('dsc', getAll(box, `write('pid', startService('hang()')); hang()`));
    await eventually(() => box.exists('pid'));
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 6, stdout: '' });
    await eventually(() => !isRunning(Number(box.read('pid'))));
  }),
);
