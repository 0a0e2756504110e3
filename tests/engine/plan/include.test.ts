import { LIMITS } from '../../../src/base/json/limits';
import { resolveDocumentPath } from '../../../src/engine/bind/files';
import { sandboxed } from '../../support/sandbox';
import { documentOf, echo, include, store, World } from '../world';

const from = (configurationFile, rest = {}) => include('inner', { configurationFile }, rest);
const greeting = documentOf([echo('a', "[parameters('word')]")], { parameters: { word: { type: 'string' } } });

test.each([
  ['linux', '/site', 'parts\\web.yaml', '/site/parts/web.yaml'],
  ['linux', '/site', '/other/../web.yaml', '/web.yaml'],
  ['linux', '/site', 'parts\\..\\..\\web.yaml', undefined],
  ['linux', '/site', 'a..b/web.yaml', '/site/a..b/web.yaml'],
  ['win32', 'C:\\site', 'parts/web.yaml', 'C:\\site\\parts\\web.yaml'],
  ['win32', 'C:\\site', 'D:/web.yaml', 'D:\\web.yaml'],
  ['win32', 'C:\\site', '\\\\server\\share\\web.yaml', '\\\\server\\share\\web.yaml'],
  ['win32', 'C:\\site', '../web.yaml', undefined],
  ['win32', 'C:\\site', 'C:..\\web.yaml', undefined],
] as const)('on %s, from %s, %s is %s', (platform, root, written, expected) => {
  expect(resolveDocumentPath({ platform, cwd: root, env: { DSC_CONFIG_ROOT: root } }, written)).toBe(expected);
});

test(
  'paths start at the outermost document, in nested includes too, and files may be in any encoding',
  sandboxed(async (box) => {
    box.write('site/parts/greeting.json', Buffer.from(`\ufeff${JSON.stringify(greeting)}`, 'utf16le'));
    box.write('site/values.yaml', Buffer.from('parameters: { word: café }', 'latin1'));
    const inner = include('deep', { configurationFile: 'parts/greeting.json', parametersFile: 'values.yaml' });
    box.document([inner], {}, 'site/parts/middle.json');
    const { results } = await new World().run('get', [from('parts/middle.json')], { file: box.path('site/main.yaml') });
    // One nested result is shown as a state.
    expect(results[0].result[0].result.actualState.result).toEqual({ actualState: { output: 'café' } });
  }),
);

test('an included document sees nothing of its parent', async () => {
  const inner = documentOf([echo('a', "[variables('word')]"), echo('b', "[reference('outer')]")]);
  const instances = [echo('outer', 1), include('i', { configurationContent: JSON.stringify(inner) })];
  const { lines } = await new World().fail('get', documentOf(instances, { variables: { word: 'x' } }));
  expect(lines).toEqual([expect.stringContaining('Unknown variable'), expect.stringContaining("named 'outer'")]);
});

test(
  'a fault in an included file points into that file, and is no fault of the input',
  sandboxed(async (box) => {
    box.write('greeting.json', greeting);
    const properties = { configurationFile: 'greeting.json', parametersContent: 'parameters: { word: 5 }' };
    const world = new World(box.root);
    expect(await world.fail('get', [include('i', properties)])).toMatchObject({ kind: 'operation' });
    const { diagnostics } = await world.fail('get', [from('greeting.json')]);
    expect(diagnostics[0].range.file).toBe(box.path('greeting.json'));
  }),
);

test(
  'a file is read again after a change, and may be missing at first if the include depends on something',
  sandboxed(async (box) => {
    const world = new World(box.root);
    const writing = (name) => world.doing(() => box.document([store(name, 'x')], {}, 'made.json'));
    expect((await world.fail('set', [writing('a'), from('made.json')])).text).toContain('no such file');
    await world.run('set', [writing('b'), from('made.json', { dependsOn: ['worker'] })]);
    await world.run('set', [writing('c'), from('made.json')]);
    expect(world.calls).toEqual(['set b', 'set c']);
  }),
);

test(
  'a cycle is named, and recursion with changing parameters runs until it ends or passes the limit',
  sandboxed(async (box) => {
    const world = new World(box.root);
    box.document([from('egg.json')], {}, 'hen.json');
    box.document([from('hen.json')], {}, 'egg.json');
    expect((await world.fail('get', [from('hen.json')])).text).toMatch(/hen.json includes \S+egg.json includes \S+hen/);

    const down = (n) => ({ configurationFile: 'down.json', parametersContent: n });
    const next = down("[format('parameters: {{n: {0}}}', sub(parameters('n'), 1))]");
    const again = include('again', next, { condition: "[greater(parameters('n'), 0)]" });
    box.document([again], { parameters: { n: { type: 'int' } } }, 'down.json');
    await world.run('get', [include('i', down('parameters: {n: 3}'))]);
    const { text } = await world.fail('get', [include('i', down('parameters: {n: 99}'))]);
    expect(text).toContain(`limit of ${LIMITS.includeDepth}`);
  }),
);

test.each([
  [{}, 'needs'],
  [{ configurationFile: 'a', configurationContent: 'b' }, 'not both'],
  [{ configurationFile: '../a' }, "'..'"],
  [{ configurationContent: 'resources: [' }, '<configurationContent>'],
])('%j is refused', async (properties, words) => {
  expect((await new World().fail('get', [include('i', properties)])).text).toContain(words);
});

test('the line of a faulty include does not show its parameter values', async () => {
  const instance = include('i', { configurationFile: 'absent.yaml', parametersContent: 'parameters: {a: tiger-42}' });
  const { text } = await new World().fail('get', JSON.stringify(documentOf([instance])));
  expect(text).toContain('absent.yaml');
  expect(text).not.toContain('tiger-42');
});

test('resolve gives the document and its values, with the secure ones hidden', async () => {
  const parameters = { word: { type: 'string' }, key: { type: 'secureString', defaultValue: 'tiger-42' } };
  const configurationContent = JSON.stringify(documentOf([], { parameters }));
  const result = await new World().run('resolve', { configurationContent, parametersContent: 'parameters: {word: a}' });
  expect(result.parameters).toEqual({ word: 'a', key: '<secureValue>' });
  expect(result.configuration.parameters.key.defaultValue).toBe('<secureValue>');
});
