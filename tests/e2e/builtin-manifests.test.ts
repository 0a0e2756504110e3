import fs from 'node:fs';
import path from 'node:path';
import { copyManifests, listCommands, startAsMicrosoftDoes } from '../support/manifests';
import { IS_WINDOWS, testOnUnix } from '../support/platform';
import { PACKAGE, sandboxed } from '../support/sandbox';

// A copy of a manifest is no longer ours, so it runs as a program, as it would under another engine.
test.each([
  ['debug-echo', 'get', { output: [1, { secureString: 'tiger-42' }] }],
  ['debug-echo', 'set', { output: 'a' }],
  ['os-info', 'test', { family: 'Windows' }],
  ['run-command-on-set', 'set', { executable: 'node', arguments: ['-e', 'process.exit(1)'] }],
  [
    'dsc-file',
    'test',
    { destinationpath: path.join(PACKAGE, 'absent'), Type: 'file', Contents: { secureString: 'a-42' } },
  ],
  ['dsc-log', 'test', { Message: 'a' }],
  ['settings', 'test', { timeoutSeconds: 5 }],
])(
  'the manifest of %s gives the same %s as a program',
  sandboxed(async (box, name, operation, properties) => {
    const copy = path.join(copyManifests(box), `builtin/${name}.dsc.resource.json`);
    const manifest = fs.readFileSync(copy, 'utf8');
    const args = ['resource', operation, '-r', JSON.parse(manifest).type, '-i', JSON.stringify(properties)];
    const asProgram = await box.dsc(['-l', 'debug', ...args], { env: { DSC_RESOURCE_PATH: path.dirname(copy) } });
    expect(asProgram.stderr).toContain('dsc-bridge');
    expect(asProgram.json).toEqual((await box.dsc(args)).json);
  }),
);

test(
  'every command that we ship starts with no shell, and with nothing of ours on PATH',
  sandboxed(async (box) => {
    const commands = listCommands(PACKAGE);
    const starts = new Map(
      commands.map((each) => [JSON.stringify([path.dirname(each.file), each.executable, each.args.slice(0, 4)]), each]),
    );
    // One way to start for each of two programs in builtin/, and for dsc-bridge in adapter/.
    expect(starts.size).toBe(3);
    for (const command of starts.values()) {
      const run = await startAsMicrosoftDoes(box, command, [...command.args.slice(0, 4), '--version'], {
        PATH: path.dirname(process.execPath),
      });
      expect(run.stdout).toMatch(new RegExp(`^${command.args[3]} \\d`));
    }
  }),
);

testOnUnix('npm makes no .exe for it to find')(
  'a manifest that was copied out of the package runs the program on PATH',
  sandboxed(async (box) => {
    const file = 'debug-echo.dsc.resource.json';
    box.write(`a/b/${file}`, fs.readFileSync(path.join(PACKAGE, 'manifests/builtin', file)));
    box.write('dist/bin/dsc-bridge', 'throw "planted"');
    const get = (input) =>
      box.dsc(['resource', 'get', '-r', 'Microsoft.DSC.Debug/Echo', '-i', input], {
        env: { DSC_RESOURCE_PATH: box.path('a/b') },
      });
    expect((await get('{"output":"é"}')).json).toEqual({ actualState: { output: 'é' } });
  }),
);

test(
  'a copied manifest that finds no program on PATH says so',
  sandboxed(async (box) => {
    const { args } = listCommands(PACKAGE).find((each) => each.args[3] === 'dsc-bridge');
    const { code, stderr } = await box.run(process.execPath, args.slice(0, 4), { env: { PATH: box.path('modules') } });
    expect([code, stderr.trim()]).toEqual([1, 'dsc-bridge did not run: a copied manifest needs that program on PATH.']);
  }),
);

test(
  'the resources for Windows are listed only there',
  sandboxed(async (box) => {
    const types = (await box.dsc(['resource', 'list', 'Microsoft.Windows/*'])).lines.map(({ type }) =>
      path.basename(type),
    );
    expect(types).toEqual(IS_WINDOWS ? ['RebootPending', 'Registry', 'RegistryList'] : []);
    const { stderr } = await box.dsc(['resource', 'get', '-r', 'Microsoft.Windows/RebootPending']);
    expect(stderr.includes('exists only on Windows')).toBe(!IS_WINDOWS);
  }),
);
