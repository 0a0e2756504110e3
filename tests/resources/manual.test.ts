import fs from 'node:fs';
import path from 'node:path';
import { testOnUnix } from '../support/platform';
import { ROOT, sandboxed } from '../support/sandbox';

testOnUnix('that resource is written in sh')(
  'the first resource of the manual works',
  sandboxed(async (box) => {
    const page = fs.readFileSync(path.join(ROOT, 'docs/command-resources.md'), 'utf8');
    box.write('bin/marker.dsc.resource.yaml', /```yaml\n(.*?)```/s.exec(page)[1]);
    const run = async (operation, more = {}, ...flags) => {
      const input = JSON.stringify({ file: box.path('marker'), ...more });
      return (await box.dsc(['resource', operation, '-r', 'Example/Marker', '-i', input, ...flags])).json;
    };
    expect([(await run('set', {}, '--what-if')).changedProperties, box.exists('marker')]).toEqual([['_exist'], false]);
    expect([(await run('set')).changedProperties, (await run('test')).inDesiredState]).toEqual([['_exist'], true]);
    await run('set', { _exist: false });
    expect(box.exists('marker')).toBe(false);
  }),
);
