// A session says nothing of a rehearsal that fails, so only these tests would notice.
import path from 'node:path';
import { reporting } from '../../support/classes';
import { copyPackage } from '../../support/package';
import { PWSH } from '../../support/pwsh';
import { PACKAGE, sandboxed } from '../../support/sandbox';

const SCRIPT = 'adapter-scripts/session/rehearse.ps1';
const GET = ['resource', 'get', '-r', 'Stage/Rehearsal', '-i', '{"Id":"a"}'];

test(
  'it runs to its end',
  sandboxed(async (box) => {
    const run = await box.run(PWSH, ['-NoProfile', '-ExecutionPolicy', 'Bypass', '-File', path.join(PACKAGE, SCRIPT)]);
    expect(run.stderr).toBe('');
    expect(run.json).toEqual({ Text: 'a', Kind: 'Plain', Number: 1, List: ['b'] });
  }),
);

test(
  'a resource sees none of its types, and may have their names',
  sandboxed(async (box) => {
    box.module('Stage', reporting('Rehearsal', `$(Start-Sleep 1; "<$('RehearsalKind' -as [type])>")`));
    expect((await box.dsc(GET)).json.actualState).toEqual({ Id: 'a', Seen: '<>' });
  }),
);

test(
  'it is tried once, and the calls are none the worse if it fails',
  sandboxed(async (box) => {
    const dsc = copyPackage(box);
    box.write(`package/${SCRIPT}`, `[IO.File]::AppendAllText('${box.path('tries')}', '.'); throw 'no stage'`);
    const resources = ['One', 'Two'].map((name) => {
      box.module(name, reporting('Thing', `'${name}'`));
      return { name, type: `${name}/Thing`, properties: { Id: 'a' } };
    });
    const run = await box.run(dsc, ['config', 'get', '-f', box.document(resources)]);
    expect(run).toMatchObject({ code: 0, stderr: '' });
    expect(run.json.results.map(({ result }) => result.actualState.Seen)).toEqual(['One', 'Two']);
    expect(box.read('tries')).toBe('.');
  }),
);
