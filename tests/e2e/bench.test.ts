import path from 'node:path';
import { testOnUnix } from '../support/platform';
import { ROOT, sandboxed } from '../support/sandbox';

const BENCH = path.join(ROOT, 'bench/run.mjs');
const testBenchmark = testOnUnix('the benchmark needs sh and ps');

testBenchmark(
  'the benchmark reports the chosen rows as Markdown, JSON and a chart',
  sandboxed(async (box) => {
    const flags = ['--only', 'list-warm,floor-version', '--runs', '2', '--json', 'out.json', '--chart', 'out.svg'];
    const { code, stdout } = await box.run('node', [BENCH, ...flags]);
    expect(code).toBe(0);
    const { rows } = JSON.parse(box.read('out.json'));
    expect(rows.map(({ id, ours }) => [id, ours.samples.length])).toEqual([
      ['floor-version', 20],
      ['list-warm', 2],
    ]);
    expect(stdout).toMatch(/^\| list, warm cache \|.* \d+ MiB/m);
    expect(box.read('out.svg')).toContain('>list, warm cache</text>');
  }),
);

testBenchmark.each([
  [['--only', 'lsit'], "No row is called 'lsit'"],
  [['--runs', '0'], 'a whole number above 0'],
  [['--peer', 'nowhere'], 'not a checkout'],
])(
  'the benchmark refuses %j',
  sandboxed(async (box, flags, message) => {
    expect(await box.run('node', [BENCH, ...flags])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
  }),
);
