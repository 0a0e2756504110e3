// Copies of our manifests are strangers to our engine, so it runs them as programs, as any other engine would.
import path from 'node:path';
import { dscClass, log, readLog } from '../support/classes';
import { copyManifests } from '../support/manifests';
import { sandboxed } from '../support/sandbox';

const NOTE = dscClass('Note', {
  has: ['[string] $Text', '[securestring] $Token'],
  get: '$this.Text = Get-Content "$env:SANDBOX/$($this.Id)" -ErrorAction Ignore',
  test: 'return (Get-Content "$env:SANDBOX/$($this.Id)" -ErrorAction Ignore) -eq $this.Text',
  set: `${log('$($this.Id)')}; Write-Warning 'setting'; Set-Content "$env:SANDBOX/$($this.Id)" $this.Text`,
  more: `static [Note[]] Export() { return [Note] @{ Id = 'e' } }\n[void] Delete() { ${log('gone $($this.Id)')} }`,
});

function asStranger(box) {
  box.module('Desk', NOTE);
  const copies = ['adapter', 'builtin'].map((folder) => path.join(copyManifests(box), folder));
  return (...args) => box.dsc(args, { env: { DSC_RESOURCE_PATH: copies.join(path.delimiter) } });
}

const note = (Id, rest = {}) => ({ name: Id, type: 'Desk/Note', properties: { Id, Text: 'tea' }, ...rest });

test(
  'the single adapter',
  sandboxed(async (box) => {
    const dsc = asStranger(box);
    const file = box.document([note('a')]);
    const preview = await dsc('config', 'set', '-f', file, '--what-if');
    expect(preview.json.results[0].result).toMatchObject({ afterState: { Text: 'tea' }, changedProperties: ['Text'] });
    expect((await dsc('config', 'set', '-f', file)).stderr).toMatch(/WARN.*PID \d+: .*setting/);
    expect((await dsc('config', 'set', '-f', file)).json.results[0].result.changedProperties).toBeNull();
    await dsc('resource', 'delete', '-r', 'Desk/Note', '-i', '{"Id":"a"}');
    expect(readLog(box)).toEqual(['a', 'gone a']);
    expect((await dsc('resource', 'export', '-r', 'Desk/Note')).json.resources[0].properties.Id).toBe('e');
    expect((await dsc('resource', 'schema', '-r', 'Desk/Note')).json.required).toEqual(['Id']);
    expect((await dsc('resource', 'get', '-r', 'Desk/Note', '-i', '{"Txt":1}')).stderr).toContain(
      "Did you mean 'Text'?",
    );
  }),
);

test(
  'the nested adapter orders its items, skips by condition, and checks all before the first change',
  sandboxed(async (box) => {
    const dsc = asStranger(box);
    const nest = (...resources) =>
      box.document([{ name: 'n', type: 'Microsoft.DSC/PowerShell', properties: { resources } }]);
    const refused = await dsc('config', 'set', '-f', nest(note('a'), note('b', { properties: { Txt: 1 } })));
    expect([refused.code, readLog(box)]).toEqual([2, []]);

    const file = nest(
      note('a', { dependsOn: ["[resourceId('Desk/Note', 'b')]"] }),
      note('b'),
      note('c', { condition: '[false()]' }),
    );
    expect((await dsc('config', 'test', '-f', file)).json.results[0].result.inDesiredState).toBe(false);
    const { result } = (await dsc('config', 'set', '-f', file)).json.results[0];
    expect(result.afterState.result.map((item) => [item.name, item.changedProperties])).toEqual([
      ['b', ['Text']],
      ['a', ['Text']],
    ]);
    expect(readLog(box)).toEqual(['b', 'a']);
  }),
);

test(
  'the script resources',
  sandboxed(async (box) => {
    const dsc = asStranger(box);
    const file = box.document([
      {
        name: 'a',
        type: 'Microsoft.DSC.Transitional/PowerShellScript',
        properties: { setScript: `$null = ${log('inline')}` },
      },
      {
        name: 'b',
        type: 'PSDesiredStateConfiguration/Script',
        properties: { TestScript: '$false', SetScript: `$null = ${log('classic')}` },
      },
    ]);
    expect([(await dsc('config', 'set', '-f', file, '--what-if')).code, readLog(box)]).toEqual([0, []]);
    expect([(await dsc('config', 'set', '-f', file)).code, readLog(box)]).toEqual([0, ['inline', 'classic']]);
  }),
);

test(
  'a quoted path names a module off the module path, and no secret is printed',
  sandboxed(async (box) => {
    const folder = box.module('Desk', NOTE, { folder: 'else where/Desk' });
    const args = ['-l', 'trace', 'get', '--resource', 'Desk/Note', '--path', `"${folder}/Desk.psd1"`];
    const run = await box.bridge(args, { stdin: '{"Id":"a","Token":"tiger-42"}' });
    expect(run.json).toEqual({ Id: 'a', Text: '', Token: '<secureValue>' });
    expect(run.stderr).not.toContain('tiger-42');
  }),
);

test(
  'what we give another engine has nothing that DSC 3.2 or 3.3 refuses, and we load the words of both',
  sandboxed(async (box) => {
    const folder = box.module('Desk', dscClass('Note', { more: "[string] WhatIf() { return '' }" }));
    const [line] = (await box.bridge(['list'])).lines;
    const manifest = (await box.bridge(['manifest', folder, '--stdout'])).json;
    expect(Object.keys(line).join(' ')).toBe(
      'type kind version capabilities deprecationMessage path description directory implementedAs author properties ' +
        'requireAdapter schema targetResource manifest',
    );
    for (const each of [line, manifest]) expect(each.capabilities).toEqual(['get', 'set', 'test']);
    for (const name of ['whatIf', 'setWhatIf']) {
      box.write('modules/Desk/Note.dsc.adaptedresource.json', { ...manifest, capabilities: ['set', name] });
      expect(await box.dsc(['resource', 'list', 'Desk/Note'])).toMatchObject({
        stdout: expect.stringContaining('"capabilities":["set","setWhatIf"]'),
        stderr: '',
      });
    }
  }),
);

test(
  'the nested adapter plans on after an item that needs another to be applied',
  sandboxed(async (box) => {
    const dsc = asStranger(box);
    box.module('Needs', dscClass('Reader', { test: 'return [bool] (Get-Content "$env:SANDBOX/a")' }));
    const reader = { name: 'reader', type: 'Needs/Reader', properties: { Id: 'r' }, dependsOn: ['a'] };
    const resources = [note('a'), reader, note('b')];
    const file = box.document([{ name: 'n', type: 'Microsoft.DSC/PowerShell', properties: { resources } }]);
    const { stdout } = await dsc('config', 'set', '-f', file, '--what-if', '-o', 'summary');
    expect(stdout).toContain('Plan: 2 to change, 1 unknown until applied, 0 unchanged.');
  }),
);
