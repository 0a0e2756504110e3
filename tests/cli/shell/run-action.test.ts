import { sandboxed } from '../../support/sandbox';
import { bridge, dsc, ECHO, writePolicy, writeResource } from '../in-process';

const MISSING = ['resource', 'get', '-r', 'Home/Lamp', '-v', '=9.0.0'];
const TIME = String.raw`\d{4}-\d\d-\d\dT[\d:.]+Z`;

test(
  'each trace format has its shape',
  sandboxed(async (box) => {
    writeResource(box, 'Home/Lamp', {});
    const traced = async (flags, env?) => (await dsc(box, [...flags, ...MISSING], { env })).stderr;
    expect(await traced([])).toContain('\x1b[31mERROR\x1b[0m ');
    expect(await traced([], { NO_COLOR: '1' })).toMatch(new RegExp(`^${TIME} ERROR \\w`));
    expect(await traced(['-t', 'plaintext', '-l', 'info'])).toMatch(new RegExp(`^${TIME}  INFO \\w`));
    for (const format of ['json', 'pass-through']) {
      expect(JSON.parse(await traced(['-t', format]))).toEqual({
        timestamp: expect.stringMatching(TIME),
        level: 'ERROR',
        fields: { message: expect.stringContaining('Home/Lamp') },
      });
    }
  }),
);

test(
  "a resource learns the trace level, and its messages cannot act on the user's terminal",
  sandboxed(async (box) => {
    const get = String.raw`printError({ warn: '\x1b[31mred\x1b[2J' }); print({ level: env.DSC_TRACE_LEVEL })`;
    writeResource(box, 'Home/Lamp', { get });
    const run = await dsc(box, ['-l', 'info', '-t', 'plaintext', 'resource', 'get', '-r', 'Home/Lamp'], {
      env: { DSC_TRACE_LEVEL: 'ERROR' },
    });
    expect(run.json.actualState).toEqual({ level: 'info' });
    expect(run.stderr).toContain(': red\\u001b[2J\n');
  }),
);

test(
  'an operation of dsc-bridge speaks to the engine that runs it, and a tool to a person',
  sandboxed(async (box) => {
    writePolicy(box, '');
    const { code, stderr } = await bridge(box, ['list']);
    expect([code, JSON.parse(stderr.split('\n')[0])]).toEqual([2, { error: expect.stringContaining('empty') }]);
    expect((await bridge(box, ['cache', 'path'])).stderr).toMatch(new RegExp(`^${TIME} ERROR Cannot read`));
  }),
);

test(
  'a fault of ours is a message without a stack, and the runtime is still closed',
  sandboxed(async (box) => {
    const runtime = { catalog: { list: () => Promise.reject(new TypeError('x is not a function')) }, close: jest.fn() };
    const run = await dsc(box, ['-t', 'plaintext', 'resource', 'list'], { createRuntime: () => runtime });
    expect(run).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/ERROR Unexpected failure: x is not a function\n$/),
    });
    expect(runtime.close).toHaveBeenCalledTimes(1);
  }),
);

test(
  'calls at the same time share no flag, output or exit code',
  sandboxed(async (box) => {
    const get = (flags, input) => dsc(box, [...flags, 'resource', 'get', '-r', ECHO, '-i', input]);
    const [loud, quiet, failing] = await Promise.all([
      get(['-l', 'debug'], 'output: 1'),
      get([], 'output: 2'),
      get([], 'wrong: 3'),
    ]);
    expect(loud).toMatchObject({
      code: 0,
      json: { actualState: { output: 1 } },
      stderr: expect.stringContaining('DEBUG'),
    });
    expect(quiet).toMatchObject({ code: 0, json: { actualState: { output: 2 } }, stderr: '' });
    expect(failing).toMatchObject({ code: 2, stdout: '' });
  }),
);
