// The processes of command resources, as the built dsc starts and ends them.
import { writeResource } from '../cli/in-process';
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
    const run = await box.dsc(getAll(box, 'cat; exec >&- 2>&-; sleep 0.5; exit 7'));
    expect(run).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('exit code 7') });
  }),
);

test(
  'a service that a program leaves behind holds nothing up, and lives on',
  sandboxed(async (box) => {
    const script = 'cat; [ -e "$SANDBOX/pid" ] || { sleep 600 & echo $! > "$SANDBOX/pid"; }';
    const run = await box.dsc(getAll(box, script));
    expect(run.json.results.map(({ result }) => result.actualState)).toEqual(NUMBERS);
    const pid = Number(box.read('pid'));
    box.defer(() => process.kill(pid));
    expect(isRunning(pid)).toBe(true);
  }),
);

test(
  "Ctrl-C ends a program's children and exits 6",
  sandboxed(async (box) => {
    const { child, done } = box.start('dsc', getAll(box, 'sleep 600 & echo $! > "$SANDBOX/pid"; wait'));
    await eventually(() => box.exists('pid') && box.read('pid').endsWith('\n'));
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 6, stdout: '' });
    await eventually(() => !isRunning(Number(box.read('pid'))));
  }),
);
