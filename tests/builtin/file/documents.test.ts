import { sandboxed } from '../../support/sandbox';
import { MARK } from './support';

const file = (name, properties) => ({ name, type: 'PSDesiredStateConfiguration/File', properties });

test(
  'a what-if leaves unknown what rests on the changes of an earlier File, and no more',
  sandboxed(async (box) => {
    box.write('stale/a', 'a');
    const document = box.document([
      file('folder', { DestinationPath: box.path('source'), Type: 'Directory' }),
      file('text', { DestinationPath: box.path('source/a'), Contents: 'a' }),
      file('copy', { DestinationPath: box.path('copy'), SourcePath: box.path('source'), Recurse: true }),
      file('gone', { DestinationPath: box.path('stale'), Type: 'Directory', _exist: false, Force: true }),
      file('again', { DestinationPath: box.path('stale/a'), Contents: 'a' }),
    ]);
    const plan = await box.dsc(['config', 'set', '-f', document, '--what-if', '-o', 'summary']);
    expect(plan.stdout.match(/^\S \w+/gm)).toEqual(['+ folder', '+ text', '? copy', '- gone', '? again']);
    expect(plan.stdout.match(/Would create the folder/g)).toHaveLength(1);
    expect((await box.dsc(['config', 'set', '-f', document])).code).toBe(0);
    expect([box.read('copy/a'), box.read('stale/a')]).toEqual([`${MARK}a`, `${MARK}a`]);
  }),
);

test(
  'File and Log run under the adapter, and Log writes on a set alone and is never drift',
  sandboxed(async (box) => {
    const resources = [
      file('text', { DestinationPath: box.path('a'), Contents: 'a' }),
      { name: 'note', type: 'PSDesiredStateConfiguration/Log', properties: { message: 'All is done' } },
    ];
    const document = box.document([{ name: 'old', type: 'Microsoft.DSC/PowerShell', properties: { resources } }]);
    const run = async (...args) => {
      const { code, stderr } = await box.dsc(['-l', 'info', 'config', ...args, '-f', document]);
      return [code, stderr.includes('All is done')];
    };
    expect(await run('set', '--what-if')).toEqual([0, false]);
    expect(await run('set')).toEqual([0, true]);
    expect(await run('test', '--fail-on-drift')).toEqual([0, false]);
  }),
);
