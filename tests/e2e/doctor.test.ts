import path from 'node:path';
import { HAS_NODE_PTY } from '../support/optional';
import { dscClass } from '../support/classes';
import { DSC_FOLDER, ROOT, sandboxed } from '../support/sandbox';

test(
  'a healthy machine shows its pwsh, modules, cache, host and settings',
  sandboxed(async (box) => {
    const samples = path.join(ROOT, 'fixtures/modules');
    const env = { PSModulePath: `${samples}${path.delimiter}${box.path('nowhere')}` };
    const settings = box.write(`${DSC_FOLDER}/dsc.settings.json`, { timeoutSeconds: 90 });
    box.defer(() => box.bridge(['host', 'stop']));
    await box.bridge(['host', 'start'], { env });
    const { code, json } = await box.bridge(['doctor', '-o', 'json'], { env });
    expect(code).toBe(0);
    expect(json).toMatchObject({
      pwsh: { path: box.env.DSC_PWSH_PATH, version: expect.stringMatching(/^7\./) },
      terminal: HAS_NODE_PTY ? { available: true } : { error: expect.stringContaining('node-pty') },
      modules: { problems: [] },
      cache: { path: box.path(DSC_FOLDER, 'PSAdapterCache.json'), unusable: null },
      host: { running: true, outdated: false, pid: (await box.bridge(['host', 'status', '-o', 'json'])).json.pid },
    });
    expect(json.modules.resources).toBeGreaterThanOrEqual(3);
    expect(json.modulePath.folders.slice(-2)).toEqual([
      { path: samples, exists: true },
      { path: box.path('nowhere'), exists: false },
    ]);
    expect(json.settings.values).toContainEqual({
      name: 'timeoutSeconds',
      value: 90,
      origin: 'user',
      source: settings,
    });
  }),
);

test(
  'a module that cannot be read is named with its file and line, and fails the command',
  sandboxed(async (box) => {
    box.module('Cut', '[DscResource()] class Half {\n  [DscProperty(Key)] [string] $Name\n  [void] Set( {');
    box.write(`${DSC_FOLDER}/dsc.settings.json`, '{"timeoutSeconds": ');
    const { code, stdout } = await box.bridge(['doctor']);
    expect(code).toBe(2);
    expect(stdout).toMatch(/error +Cut: .+\n +--> .*modules.Cut.Cut\.psm1:\d/);
    expect(stdout).toMatch(/^host .*not running/m);
    expect(stdout).toMatch(/warning [^]*dsc\.settings\.json/);
  }),
);

test(
  'without pwsh it says how to get one, and still shows the rest',
  sandboxed(async (box) => {
    const { code, stdout } = await box.bridge(['doctor'], { env: { DSC_PWSH_PATH: box.path('none') } });
    expect(code).toBe(2);
    expect(stdout).toMatch(/^pwsh +error .*dsc-bridge setup/m);
    expect(stdout).toContain(box.path('modules'));
    expect(stdout).toMatch(/^settings /m);
  }),
);

test(
  'a module for Windows PowerShell is named by doctor and by its failure, with the way out',
  sandboxed(async (box) => {
    box.module('Marked', dscClass('Runs') + dscClass('Fails', { get: "throw 'no luck'" }), {
      psd1: "CompatiblePSEditions = 'Desktop'",
    });
    box.module('Requires', `#requires -PSEdition Desktop\n${dscClass('Thing')}`);
    box.module(
      'Silent',
      dscClass('Thing', { get: 'Add-PSSnapin Exchange' }) + dscClass('Plain', { get: "throw 'no luck'" }),
      { psd1: "CompatiblePSEditions = 'Desktop', 'Core'" },
    );
    const { code, json } = await box.bridge(['doctor', '-o', 'json']);
    expect([code, json.modules.problems.map(({ module, severity, line }) => [module, severity, line])]).toEqual([
      0,
      [
        ['Marked', 'warning', 5],
        ['Requires', 'warning', 1],
      ],
    ]);
    expect(json.modules.problems[0].message).toMatch(/Windows PowerShell 5\.1.*Microsoft.Adapter\/WindowsPowerShell/);
    const types = ['Marked/Runs', 'Marked/Fails', 'Requires/Thing', 'Silent/Thing', 'Silent/Plain'];
    const file = box.document(types.map((type) => ({ name: 'a', type, properties: { Id: 'a' } })));
    const { stderr } = await box.dsc(['config', 'get', '-f', file, '--continue-on-error']);
    expect(stderr.match(/^.*Windows PowerShell 5\.1/gm)).toEqual([
      'This may be the cause: Marked is made for Windows PowerShell 5.1',
      'Requires is made for Windows PowerShell 5.1',
      'Silent needs Windows PowerShell 5.1',
    ]);
  }),
);
