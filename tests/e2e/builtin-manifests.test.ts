import fs from 'node:fs';
import path from 'node:path';
import { ROOT, sandboxed } from '../support/sandbox';

// A copy of a manifest is no longer ours, so it runs as a program, as it would under another engine.
test.each([
  ['debug-echo', 'get', { output: [1, { secureString: 'tiger-42' }] }],
  ['debug-echo', 'set', { output: 'a' }],
  ['os-info', 'test', { family: 'Windows' }],
  ['run-command-on-set', 'set', { executable: 'false' }],
  ['settings', 'test', { timeoutSeconds: 5 }],
])(
  'the manifest of %s gives the same %s as a program',
  sandboxed(async (box, name, operation, properties) => {
    const manifest = fs.readFileSync(path.join(ROOT, `manifests/builtin/${name}.dsc.resource.json`), 'utf8');
    const copy = box.write(`copies/${name}.dsc.resource.json`, manifest);
    const args = ['resource', operation, '-r', JSON.parse(manifest).type, '-i', JSON.stringify(properties)];
    const asProgram = await box.dsc(['-l', 'debug', ...args], { env: { DSC_RESOURCE_PATH: path.dirname(copy) } });
    expect(asProgram.stderr).toContain('dsc-bridge');
    expect(asProgram.json).toEqual((await box.dsc(args)).json);
  }),
);
