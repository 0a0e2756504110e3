import path from 'node:path';
import { HAS_NODE_PTY } from '../support/optional';
import { ROOT, sandboxed } from '../support/sandbox';

test(
  'a healthy machine shows its pwsh, modules, cache, host and settings',
  sandboxed(async (box) => {
    const samples = path.join(ROOT, 'fixtures/modules');
    const env = { PSModulePath: `${samples}:${box.path('nowhere')}` };
    const settings = box.write('home/.dsc/dsc.settings.json', { timeoutSeconds: 90 });
    box.defer(() => box.bridge(['host', 'stop']));
    await box.bridge(['host', 'start'], { env });
    const { code, json } = await box.bridge(['doctor', '-o', 'json'], { env });
    expect(code).toBe(0);
    expect(json).toMatchObject({
      pwsh: { path: box.path('bin/pwsh'), version: expect.stringMatching(/^7\./) },
      terminal: HAS_NODE_PTY ? { available: true } : { error: expect.stringContaining('node-pty') },
      modules: { problems: [] },
      cache: { path: box.path('home/.dsc/PSAdapterCache.json'), unusable: null },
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
    box.write('home/.dsc/dsc.settings.json', '{"timeoutSeconds": ');
    const { code, stdout } = await box.bridge(['doctor']);
    expect(code).toBe(2);
    expect(stdout).toMatch(/error +Cut: .+\n +--> .*modules\/Cut\/Cut\.psm1:\d/);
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
