import { DSC_FOLDER, sandboxed } from '../../support/sandbox';
import { dsc, writePolicy } from '../in-process';

test(
  'function list filters by name and by every category',
  sandboxed(async (box) => {
    const list = (...args) => dsc(box, ['function', 'list', ...args]);
    expect((await list('TRY*', '-c', 'Array', '-c', 'object')).lines.map(({ name }) => name)).toEqual(['tryGet']);
    expect((await list('concat')).stdout).toContain('"maxArgs":18446744073709551615');
    expect(await list('-c', 'strng')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Did you mean 'string'?"),
    });
  }),
);

test(
  'extension list shows capabilities as a mask',
  sandboxed(async (box) => {
    box.write('bin/vault.dsc.extension.json', {
      $schema: 'any',
      type: 'Home/Vault',
      version: '1.0.0',
      secret: { executable: 'true' },
    });
    const { stdout } = await dsc(box, ['extension', 'list', 'home/*', '-o', 'table-no-truncate']);
    expect(stdout.split('\n')[2]).toBe('Home/Vault  1.0.0    -s-');
  }),
);

test(
  'settings show gives each value as a file would spell it, with its origin',
  sandboxed(async (box) => {
    const user = box.write(
      `${DSC_FOLDER}/dsc.settings.yaml`,
      'tracing: {level: INFO, format: PassThrough, allowOverride: true}',
    );
    const policy = writePolicy(box, { configuration: { allowPaths: ['/srv/**'] } });
    const { lines } = await dsc(box, ['-l', 'error', 'settings', 'show']);
    expect(
      Object.fromEntries(lines.map(({ name, value, origin, source }) => [name, [value, origin, source]])),
    ).toMatchObject({
      'tracing.level': ['ERROR', 'flag', '--trace-level'],
      'tracing.format': ['PassThrough', 'user', user],
      pwshPath: [box.env.DSC_PWSH_PATH, 'variable', 'DSC_PWSH_PATH'],
      timeoutSeconds: [null, 'default', null],
      'resource.allowOperations': [['get', 'test', 'export'], 'policy', policy],
    });
  }),
);
