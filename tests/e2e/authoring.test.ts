import path from 'node:path';
import { dscClass } from '../support/classes';
import { IS_WINDOWS } from '../support/platform';
import { DSC_FOLDER, eventually, sandboxed } from '../support/sandbox';

const MANIFEST = path.normalize('modules/Kit/Kit.One.dsc.adaptedresource.json');

test(
  'a build: check, write, list without pwsh, and notice a change',
  sandboxed(async (box) => {
    const manifest = (...flags) => box.bridge(['manifest', 'modules/Kit', ...flags]);
    box.module('Kit', dscClass('One'));
    expect(await manifest('--check')).toMatchObject({
      code: 8,
      stdout: expect.stringContaining(`missing: ${MANIFEST}`),
    });
    const printed = (await manifest('--stdout')).json;
    expect((await manifest()).stdout).toBe(`wrote ${MANIFEST}\n`);
    expect([JSON.parse(box.read(MANIFEST)), (await manifest('--check')).code]).toEqual([printed, 0]);

    await box.bridge(['cache', 'clear']);
    const starts = box.pwshStarts;
    expect((await box.dsc(['resource', 'list', 'Kit/*'])).json.type).toBe('Kit/One');
    expect((await box.bridge(['discover'])).lines).toEqual([{ manifestPath: box.path(MANIFEST) }]);
    expect(box.pwshStarts).toBe(starts);

    box.module('Kit', dscClass('One', { has: ['[string] $Added'] }));
    expect(await manifest('--check')).toMatchObject({
      code: 8,
      stdout: expect.stringMatching(/^ {2}\+ +"Added": \{$/m),
    });
    const { stderr, json } = await box.dsc(['resource', 'schema', '-r', 'Kit/One']);
    expect([stderr, Object.keys(json.properties)]).toEqual([
      expect.stringContaining('lacks the property Added'),
      ['Id', 'Added'],
    ]);
  }),
);

test(
  '--watch writes again after each save, outlives a broken one, and follows a base in another module',
  sandboxed(async (box) => {
    box.module('Kit', dscClass('One'));
    const { child, done } = box.start('dsc-bridge', ['manifest', 'modules/Kit', '--watch']);
    let said = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
    await eventually(() => said.includes('Watching'));
    box.module('Kit', '[DscResource()] class {');
    await eventually(() => said.includes('Kit.psm1:1'));
    for (const name of ['First', 'Second']) {
      box.module('Base', `enum Tone { ${name} }`);
      if (name === 'First') box.module('Kit', `using module Base\n${dscClass('One', { has: ['[Tone] $Tone'] })}`);
      await eventually(() => box.read(MANIFEST).includes(name));
    }
    child.kill('SIGINT');
    // Windows has no signals, so there this ends it by force.
    expect((await done).code).toBe(IS_WINDOWS ? 'SIGINT' : 0);
  }),
);

test(
  'check prints text, JSON and SARIF, and fails on warnings only when strict',
  sandboxed(async (box) => {
    box.module('Kit', `# It.\n${dscClass('One')}`, { folder: 'my kit' });
    const check = (...flags) => box.bridge(['check', 'my kit', ...flags]);
    expect(await check()).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        /^my kit[\\/]Kit\.psm1:3:1: warning: .* \[missing-help\]\n {2}Add .*\n\n0 errors, 1 warning\.\n$/,
      ),
    });
    const strict = await check('--strict', '--format', 'json');
    expect([strict.code, strict.json]).toMatchObject([
      5,
      { errors: 0, warnings: 1, findings: [{ rule: 'missing-help', line: 3 }] },
    ]);
    const [{ tool, results }] = (await check('--format', 'sarif')).json.runs;
    expect(tool.driver.rules[results[0].ruleIndex].id).toBe(results[0].ruleId);
    expect(results[0].locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: 'my%20kit/Kit.psm1' },
      region: { startLine: 3 },
    });

    const file = (await box.bridge(['cache', 'path'])).stdout.trim();
    expect(file).toBe(box.path(DSC_FOLDER, 'PSAdapterCache.json'));
    expect((await box.bridge(['cache', 'show'])).json).toMatchObject({
      module: 'Kit',
      resources: ['One'],
      changed: false,
    });
    box.write('my kit/Kit.psm1', '');
    expect((await box.bridge(['cache', 'show'])).json.changed).toBe(true);
    expect(await box.bridge(['manifest', 'my kit'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No DSC resource'),
    });
    expect((await box.bridge(['manifest', 'absent'])).code).toBe(4);
  }),
);
