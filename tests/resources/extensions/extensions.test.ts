import { toPlain } from '../../../src/base/json';
import { sandboxed } from '../../support/sandbox';
import { failureOf, HEAD, js, newCatalog, writeExtension, writeResource } from '../support';

test(
  'only the highest version of an extension is kept',
  sandboxed(async (box) => {
    writeExtension(box, 'Vault', { secret: js('') });
    box.write('bin/l.dsc.manifests.json', {
      extensions: [{ ...HEAD, type: 'Demo/Vault', version: '2.0.0', discover: js('') }],
    });
    expect(await newCatalog().listExtensions(box.context(), '*vault')).toMatchObject([
      { version: '2.0.0', capabilities: ['discover'] },
    ]);
    expect(await newCatalog().listExtensions(box.context(), 'other*')).toEqual([]);
  }),
);

describe('discover', () => {
  async function discover(box, lines) {
    box.write('lines', lines.map((line) => JSON.stringify(line)).join('\n'));
    const args = [{ extensionsArg: '-e', includeQuotes: true }];
    writeExtension(box, 'Finder', { discover: js(`note('suffixes', args[1]); print(read('lines'))`, { args }) });
    return (await newCatalog().list(box.context())).map(({ type }) => type);
  }

  test(
    'gives paths and contents, of which only sound resources are kept',
    sandboxed(async (box) => {
      const adapted = { kind: 'resource', capabilities: [], requireAdapter: 'A/B', schema: {}, content: {} };
      const types = await discover(box, [
        { manifestPath: writeResource(box, 'A', {}, 'far/a.dsc.resource.json') },
        { manifestPath: box.path('far/absent.dsc.resource.json') },
        { manifestContent: { ...HEAD, type: 'Demo/B' } },
        { manifestContent: { ...HEAD, type: 'Demo/C', ...adapted } },
        { manifestContent: { resources: [{ ...HEAD, type: 'Demo/D' }] } },
        { manifestContent: { ...HEAD, type: 'Demo/E', secret: js('') } },
      ]);
      expect([types, box.traces]).toEqual([['Demo/A', 'Demo/B', 'Demo/C', 'Demo/D'], []]);
      expect(box.read('suffixes')).toMatch(/^"\.dsc\.adaptedresource\.json(,[.\w]+){10},\.dsc\.resource\.yml"\n$/);
    }),
  );

  test.each([[{ manifestPath: 'a.dsc.resource.json' }], [{ path: '/a' }]])('%j discards all its results', (line) =>
    sandboxed(async (box) => {
      expect(await discover(box, [{ manifestContent: { ...HEAD, type: 'Demo/B' } }, line])).toEqual([]);
      expect(box.traces).toEqual([
        expect.stringContaining("warn: Skipped the resources of the extension 'Demo/Finder'"),
      ]);
    })(),
  );
});

describe('secret', () => {
  function ask(box, scripts, vault?) {
    const args = [{ nameArg: '-n' }, { vaultArg: '-v' }];
    scripts.forEach((script, index) => writeExtension(box, `V${index}`, { secret: js(script, { args }) }));
    return newCatalog().readSecret(box.context({ level: 'trace' }), 'key', vault);
  }

  test(
    'gets the name, and the vault as an argument and on stdin',
    sandboxed(async (box) => {
      expect(await ask(box, [`print([...args, input().trim()].join(' '))`], 'main')).toBe('-n key -v main main');
      expect(await ask(box, [`print(' ' + args.join(' ') + ' \\r')`])).toBe(' -n key ');
    }),
  );

  test(
    'several may agree, and one that fails only warns',
    sandboxed(async (box) => {
      expect(await ask(box, [`print('same')`, 'fail()', '', `print('same')`])).toBe('same');
      expect(box.traces.filter((line) => line.startsWith('warn'))).toEqual([expect.stringContaining("'Demo/V1'")]);
    }),
  );

  test.each([
    [['print(env.W + 1)', 'print(env.W + 2)'], 'is ambiguous'],
    [['print(env.W + 1, env.W + 2)'], 'not found'],
    [[`printError('also has ' + env.W)`], 'not found'],
    [[`printError('got ' + env.W); print(env.W); fail()`], 'not found'],
    [[], 'no secret extension is installed'],
  ])('%j fails and shows no value', (scripts, words) =>
    sandboxed(async (box) => {
      box.env.W = 'walrus';
      const { message } = await failureOf(ask(box, scripts));
      expect(message).toContain(words);
      expect([message, ...box.traces].join('\n')).not.toContain('walrus');
    })(),
  );
});

describe('import', () => {
  const importer = (script, more = {}) => ({
    import: js(script, { args: [{ fileArg: '' }], fileExtensions: ['toml'], ...more }),
  });
  const take = (box, file) => newCatalog().importFile(box.context(), file);

  test(
    'the first that gives something supplies the input',
    sandboxed(async (box) => {
      writeExtension(box, 'A', importer('fail()'));
      writeExtension(box, 'B', importer(''));
      writeExtension(box, 'C', importer('print({ file: args[0] })'));
      expect(toPlain((await take(box, 'site.toml')).value)).toEqual({ file: box.path('site.toml') });
      expect(box.traces).toEqual([expect.stringContaining("'Demo/A' could not import site.toml")]);
      expect(await take(box, 'site.TOML')).toBeUndefined();
    }),
  );

  test(
    'its output expression picks from what it printed',
    sandboxed(async (box) => {
      writeExtension(box, 'A', importer(`print('{"inner":{"a":1}}')`, { output: '[json(stdout()).inner]' }));
      expect(toPlain((await take(box, 'site.toml')).value)).toEqual({ a: 1 });
    }),
  );
});
