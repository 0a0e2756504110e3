// A command that runs many programs starts them another way than Node does.
import { writeResource } from '../cli/in-process';
import { describeWithKoffi } from '../support/optional';
import { copyPackage } from '../support/package';
import { eventually, isRunning, sandboxed } from '../support/sandbox';

const NUMBERS = Array.from({ length: 20 }, (_, n) => ({ n }));
const COUNT_FORKS = `const cp = require('node:child_process'), { spawn } = cp;
  cp.spawn = (...args) => (require('node:fs').appendFileSync(process.env.SANDBOX + '/forks', '.'), spawn(...args));`;

/** The arguments that get each of `NUMBERS` from a resource that runs this script. */
function getAll(box, script, typeOf: (n: number) => string = () => 'Home/Mirror') {
  const instances = NUMBERS.map((properties) => ({ name: `n${properties.n}`, type: typeOf(properties.n), properties }));
  for (const { type } of instances) writeResource(box, type, { get: script });
  return ['config', 'get', '-f', box.document(instances)];
}

async function countForks(box, args, dsc = 'dsc') {
  box.write('forks', '');
  const run = await box.run(dsc, args, { env: { NODE_OPTIONS: `--require ${box.write('spy.cjs', COUNT_FORKS)}` } });
  expect(run).toMatchObject({ code: 0, stderr: '' });
  expect(run.json.results.map(({ result }) => result.actualState)).toEqual(NUMBERS);
  return box.read('forks').length;
}

test(
  'without koffi, Node starts them all',
  sandboxed(async (box) => {
    expect(await countForks(box, getAll(box, 'cat'), copyPackage(box))).toBe(NUMBERS.length);
  }),
);

describeWithKoffi('with koffi', () => {
  test(
    'Node starts none where they are known to be many, else only the first few',
    sandboxed(async (box) => {
      expect(await countForks(box, getAll(box, 'cat'))).toBe(0);
      const ofManyTypes = getAll(box, 'cat', (n) => `Home/Mirror${n}`);
      expect(await countForks(box, ofManyTypes)).toBe(12);
    }),
  );

  test(
    "a host's caller starts them the same way",
    sandboxed(async (box) => {
      box.defer(() => box.bridge(['host', 'stop']));
      await box.bridge(['host', 'start']);
      expect(await countForks(box, getAll(box, 'cat'))).toBe(0);
      expect((await box.bridge(['host', 'status', '-o', 'json'])).json.commandsServed).toBe(1);
    }),
  );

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
      expect(await countForks(box, getAll(box, script))).toBe(0);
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
});
