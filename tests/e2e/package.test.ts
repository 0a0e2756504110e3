import fs from 'node:fs';
import path from 'node:path';
import { copyPackage } from '../support/package';
import { testUnless } from '../support/platform';
import { PACKAGE, ROOT, sandboxed } from '../support/sandbox';

const COMPILED = `package/dist/compiled-${process.version}-${process.platform}-${process.arch}`;

test(
  'the packed files alone apply a document',
  sandboxed(async (box) => {
    const args = ['config', 'set', '-f', path.join(ROOT, 'fixtures/documents/app.dsc.yaml')];
    const env = {
      PSModulePath: path.join(ROOT, 'fixtures/modules'),
      PATH: box.env.PATH.split(path.delimiter).slice(1).join(path.delimiter),
    };
    expect(await box.run(copyPackage(box), args, { env })).toMatchObject({ code: 0, stderr: '' });
    expect(box.read('app/app.env')).toBe('PORT=8080\n');
  }),
);

testUnless(PACKAGE !== ROOT, 'the installed package was built for Linux, and has no compiled code for Windows')(
  'compiled code is used where it fits, and the answer is the same where it does not',
  sandboxed(async (box) => {
    const dsc = copyPackage(box);
    const spy = box.write(
      'spy.cjs',
      `const vm = require('node:vm');
       vm.Script = class extends vm.Script {
         constructor(...args) { super(...args); console.error(this.cachedDataRejected === false ? 'used' : 'unused'); }
       };`,
    );
    const run = async (...flags: string[]) => {
      const echo = ['resource', 'get', '-r', 'Microsoft.DSC.Debug/Echo', '-i', 'output: hello'];
      const { json, stderr } = await box.run('node', [...flags, '--require', spy, dsc, ...echo]);
      expect(json).toEqual({ actualState: { output: 'hello' } });
      return [...new Set(stderr.trim().split('\n'))];
    };
    expect(await run()).toEqual(['used']);
    expect(await run('--no-lazy')).toEqual(['unused']);
    for (const name of fs.readdirSync(box.path(COMPILED))) fs.truncateSync(box.path(COMPILED, name), 100);
    expect(await run()).toEqual(['unused']);
    fs.rmSync(box.path(COMPILED), { recursive: true });
    expect(await run()).toEqual(['unused']);
    expect(box.exists(COMPILED)).toBe(false);
  }),
);

test('the lock file names no registry', () => {
  expect(fs.readFileSync(path.join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
