import fs from 'node:fs';
import { dsc, writePolicy } from '../cli/in-process';
import { testOnUnix } from '../support/platform';
import { sandboxed, type Sandbox } from '../support/sandbox';

const FILE = 'policy/dsc.settings.json';
const run = (box: Sandbox, operation: string, input: object, ...flags: string[]) =>
  dsc(box, ['resource', operation, '-r', 'Microsoft.DSC/Policy', '-i', JSON.stringify(input), ...flags]);

test(
  'set makes a policy that holds at once, changes what is named and leaves the rest',
  sandboxed(async (box) => {
    const wanted = { resource: { allowTypes: ['Microsoft.DSC/*'], requireSbom: true }, timeoutSeconds: 60 };
    expect((await run(box, 'set', wanted, '--what-if')).json.changedProperties).toEqual(['resource', 'timeoutSeconds']);
    expect(box.exists('policy')).toBe(false);
    await run(box, 'set', wanted);
    expect((await run(box, 'test', wanted)).json.inDesiredState).toBe(true);
    expect((await dsc(box, ['resource', 'get', '-r', 'Microsoft/OSInfo'])).stderr).toContain('Refused by policy');
    await run(box, 'set', { resource: { requireSbom: null, allowOperations: ['get', 'set'] }, timeoutSeconds: null });
    expect(JSON.parse(box.read(FILE))).toEqual({
      resource: { allowTypes: ['Microsoft.DSC/*'], allowOperations: ['get', 'set'] },
    });
  }),
);

test(
  'a policy that could not be read, or that nothing could meet, is not written',
  sandboxed(async (box) => {
    writePolicy(box, '# ours\ntimeoutSeconds: 9\n', 'dsc.settings.yaml');
    for (const [input, message] of [
      [{ resource: { allowType: [] } }, 'allowType'],
      [{ configuration: { allowPaths: [{ requireSignature: true }] } }, 'also needs path'],
      [{ configuration: { requireSignature: true } }, 'No signer is trusted'],
      [{ configuration: { requireSignature: true }, trustedSigners: { file: box.path('absent') } }, 'absent'],
    ] as const) {
      expect(await run(box, 'set', input)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    }
    await run(box, 'set', { outputFormat: 'json' });
    expect(box.read('policy/dsc.settings.yaml')).toBe('# ours\ntimeoutSeconds: 9\noutputFormat: json\n');
  }),
);

testOnUnix('Windows has access lists')(
  'a policy is not written where it would be passed over',
  sandboxed(async (box) => {
    fs.mkdirSync(box.path('policy'));
    fs.chmodSync(box.path('policy'), 0o777);
    expect(await run(box, 'set', { timeoutSeconds: 9 })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no effect'),
    });
  }),
);

test(
  'its line in the list is no deeper than scripts let ConvertFrom-Json read',
  sandboxed(async (box) => {
    const measure = (value): number =>
      value instanceof Object ? 1 + Math.max(0, ...Object.values(value).map(measure)) : 0;
    const { json } = await dsc(box, ['resource', 'list', 'Microsoft.DSC/Policy']);
    expect(measure(json)).toBeLessThan(15);
  }),
);
