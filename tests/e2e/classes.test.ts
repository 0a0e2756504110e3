import { dscClass, log, readLog, reporting } from '../support/classes';
import { IS_WINDOWS, testUnless } from '../support/platform';
import { DSC_FOLDER, eventually, isRunning, sandboxed } from '../support/sandbox';

const use = (type, name, properties = {}, rest = {}) => ({
  name,
  type,
  properties: { Id: name, ...properties },
  ...rest,
});
const nest = (resources, more = {}) => ({
  name: 'nest',
  type: 'Microsoft.DSC/PowerShell',
  properties: { resources, ...more },
});

test(
  'one pwsh parses and runs a whole document, with versions and namesakes side by side',
  sandboxed(async (box) => {
    for (const version of ['1.0.0', '2.0.0'])
      box.module('Desk', reporting('Thing', `'${version}'`), { version, folder: `modules/Desk/${version}` });
    box.module('Desk', reporting('Thing', "'private'"), { folder: 'private/Desk' });
    const script = {
      name: 's',
      type: 'PSDesiredStateConfiguration/Script',
      properties: { GetScript: "@{ Result = 'script' }" },
    };
    const file = box.document([
      use('Desk/Thing', 'new'),
      use('Desk/Thing', 'old', {}, { requireVersion: '=1.0.0' }),
      nest([use('Desk/Thing', 'private'), script], { psmodulepath: '$env:SANDBOX/private' }),
    ]);
    const [first, second, nested] = (await box.dsc(['config', 'get', '-f', file])).json.results.map(
      ({ result }) => result.actualState,
    );
    expect([first.Seen, second.Seen, nested.result[0].properties.Seen, nested.result[1].properties.Result]).toEqual([
      '2.0.0',
      '1.0.0',
      'private',
      'script',
    ]);
    expect(box.pwshStarts).toBe(1);
  }),
);

test(
  'a Set that kills pwsh runs once, names its instance, and harms no other',
  sandboxed(async (box) => {
    box.module(
      'Desk',
      dscClass('Thing', { set: `${log('$($this.Id)')}; if ($this.Id -eq 'culprit') { [Environment]::Exit(0) }` }),
    );
    const file = box.document([nest([use('Desk/Thing', 'culprit'), use('Desk/Thing', 'next')])]);
    const run = await box.dsc(['config', 'set', '-f', file, '--continue-on-error']);
    expect([run.code, readLog(box)]).toEqual([2, ['culprit', 'next']]);
    expect(run.stderr).toMatch(/culprit.*Set\(\) of Desk\/Thing|Set\(\) of Desk\/Thing.*culprit/s);
  }),
);

test(
  'secrets reach the class, pass by reference, and show nowhere',
  sandboxed(async (box) => {
    const open = '$(ConvertFrom-SecureString $this.Token -AsPlainText)';
    const tell = `Write-Verbose "${open}"; Write-Host $this.Plain; [Console]::WriteLine("${open}"); Write-Progress $this.Plain x`;
    box.module(
      'Safe',
      dscClass('Thing', {
        has: ['[string] $Plain', '[securestring] $Token'],
        set: `${tell}; ${log(open)}; if ($this.Id -eq 'b') { throw "no ${open}" }`,
      }),
    );
    const file = box.document(
      [
        use('Safe/Thing', 'a', { Plain: "[parameters('word')]", Token: 'literal-lion' }),
        use('Safe/Thing', 'b', { Plain: 'x', Token: "[reference('a').Token]" }, { dependsOn: ['a'] }),
      ],
      { parameters: { word: { type: 'secureString' } } },
    );
    const flags = ['-l', 'trace', '-p', 'json', 'config', '-p', '{"parameters":{"word":"given-tiger"}}'];
    const run = await box.dsc([...flags, 'set', '-f', file, '--continue-on-error']);
    expect(readLog(box)).toEqual(['literal-lion', 'literal-lion']);
    expect(run.stderr).toContain('no <secureValue>');
    expect(run.stdout + run.stderr + box.read(`${DSC_FOLDER}/PSAdapterCache.json`)).not.toMatch(
      /literal-lion|given-tiger/,
    );
  }),
);

for (const signal of ['SIGKILL', 'SIGINT'] as const) {
  testUnless(IS_WINDOWS && signal === 'SIGINT', 'Windows has no signals')(
    `a blocked pwsh ends when dsc gets ${signal}`,
    sandboxed(async (box) => {
      box.module('Desk', dscClass('Thing', { get: `${log('$global:PID')}; [Threading.Thread]::Sleep(-1)` }));
      const { child } = box.start('dsc', ['resource', 'get', '-r', 'Desk/Thing']);
      await eventually(() => readLog(box)[0]);
      expect(isRunning(readLog(box)[0])).toBe(true);
      child.kill(signal);
      await eventually(() => !isRunning(readLog(box)[0]));
    }),
  );
}

test(
  'twenty processes at once on a cold cache all give the right answer',
  sandboxed(async (box) => {
    box.module('Desk', dscClass('Thing'));
    const ids = Array.from({ length: 20 }, (_, index) => `n${index}`);
    const runs = await Promise.all(
      ids.map((Id) => box.dsc(['resource', 'get', '-r', 'Desk/Thing', '-i', JSON.stringify({ Id })])),
    );
    expect(runs.map((run) => [run.json.actualState.Id, run.stderr])).toEqual(ids.map((Id) => [Id, '']));
  }),
  300_000,
);

test(
  'pwsh starts early for a type that it ran before, and that guess changes no result',
  sandboxed(async (box) => {
    box.module('Desk', reporting('Thing', "'class'"));
    const get = (type, input, env = {}) =>
      box.dsc(['-l', 'debug', 'resource', 'get', '-r', type, '-i', JSON.stringify(input)], { env });
    await get('Desk/Thing', { Id: 'a' });
    const again = await get('Desk/Thing', { Id: 'a' });
    expect(again.json.actualState.Seen).toBe('class');
    expect(again.stderr).toMatch(/Starting \S.*pwsh[^]*Using 'Desk\/Thing'/);
    const invalid = await get('Desk/Thing', { Id: 'a', Unknown: 1 });
    expect([invalid.code === 0, invalid.stderr]).toEqual([false, expect.stringContaining("'Unknown'")]);

    const [echo, noPwsh] = ['Microsoft.DSC.Debug/Echo', { DSC_PWSH_PATH: box.path('missing') }];
    box.write(`${DSC_FOLDER}/AdaptedResourcesLookupTable.json`, { [echo.toLowerCase()]: 'Microsoft.DSC/PowerShell' });
    const runs = [await get(echo, { output: 1 }), await get(echo, { output: 1 }, noPwsh)];
    box.defer(() => box.bridge(['host', 'stop']));
    await box.bridge(['host', 'start']);
    runs.push(await get(echo, { output: 1 }), await get(echo, { output: 1 }, noPwsh));
    expect(runs.map(({ code, json }) => [code, json])).toEqual(Array(4).fill([0, { actualState: { output: 1 } }]));
  }),
);
