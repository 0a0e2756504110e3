import { DOCUMENT_SCHEMA } from '../../../src/engine';
import { isDocumentSchema } from '../../../src/engine/document/model';
import { documentOf, echo, ECHO, outputsOf, store, STORE, World } from '../world';

let world: World;
beforeEach(() => void (world = new World()));

test('each fault of shape is reported, with its line, its column and the nearest name', async () => {
  const { diagnostics, kind } = await world.fail(
    'get',
    `$schema: ${DOCUMENT_SCHEMA}
paramters: {}
outputs:
  total: { type: integer, value: 1 }
resources:
- name: 7
  type: ${ECHO}
  dependOn: []
  properties:
    output: "[concat('a', toUper('b'))]"
- name: typeless
- just text
`,
  );
  const found = diagnostics.map(({ range, summary, detail }) => [
    `${range.line}:${range.column}`,
    `${summary} ${detail}`,
  ]);
  expect([kind, Object.fromEntries(found)]).toEqual([
    'operation',
    {
      '2:1': expect.stringContaining("Did you mean 'parameters'?"),
      '4:18': expect.stringContaining('must be one of string,'),
      '6:9': expect.stringContaining("'name' must be a string"),
      '8:3': expect.stringContaining("Did you mean 'dependsOn'?"),
      '10:27': expect.stringContaining("Did you mean 'toUpper'?"),
      '11:3': expect.stringContaining("needs 'type'"),
      '12:3': expect.stringContaining('must be an object'),
    },
  ]);
});

test.each([
  ['[1, 2]', 'must be an object'],
  ['resources: []', "needs '$schema'"],
  [`$schema: ${DOCUMENT_SCHEMA}`, "needs 'resources'"],
  ['properties: { configurationVersion: 0.2.0, resources: [] }', 'WinGet'],
  ['properties: { configurationVersion: 0.2.0, resources: [] }', "'dsc-bridge convert <file>'"],
  [documentOf([echo('a', 1, { copy: { name: 'c', count: 1, mode: 'serial' } })]), "'mode' is not supported"],
  [documentOf([echo('a', 1, { requireVersion: '1.0.0' })]), '=1.0.0'],
  [
    documentOf([], {
      metadata: { 'Microsoft.DSC': { securityContext: 'current' } },
      directives: { securityContext: 'elevated' },
    }),
    'Conflicting',
  ],
])('%j is refused', async (document, words) => {
  expect((await world.fail('get', document)).text).toContain(words);
});

test('null stands for absent, and the spellings of the older schemas are taken', async () => {
  const document = documentOf([echo('a', "[parameters('p')]", { directives: null, dependsOn: null, metadata: null })], {
    variables: null,
    directives: { securityContext: 'Current' },
    parameters: { p: { type: 'securestring', defaultValue: 'tiger-42' } },
  });
  expect(outputsOf(await world.run('get', document))).toEqual(['<secureValue>']);
});

test('every published schema address is known, and no other', () => {
  const folders = ['2023/08', '2023/10', '2024/04', 'v3', 'v3.0', 'v3.0.2', 'v3.1.0', 'v3.2.3', 'vNext'];
  for (const host of ['aka.ms/dsc', 'raw.githubusercontent.com/PowerShell/DSC/main']) {
    for (const file of ['config/document', 'bundled/config/document', 'bundled/config/document.vscode']) {
      expect(folders.filter((folder) => !isDocumentSchema(`https://${host}/schemas/${folder}/${file}.json`))).toEqual(
        [],
      );
    }
  }
  const others = [DOCUMENT_SCHEMA.replace('v3', 'v2'), DOCUMENT_SCHEMA.replace('document', 'manifest'), ''];
  expect(others.filter(isDocumentSchema)).toEqual([]);
});

describe('validate', () => {
  const isValid = async (document, options = {}) => (await world.run('validate', document, options)).valid;

  test('alone checks the schema address', async () => {
    const document = documentOf([], { $schema: 'https://example.com/schema.json' });
    await world.run('get', document);
    expect(await world.run('validate', document)).toEqual({ valid: false, reason: null });
    expect(world.traces).toEqual([expect.stringMatching(/^error: Unknown schema/)]);
  });

  test('runs nothing, and needs no parameter values, variables or secrets', async () => {
    const copy = { name: 'round', count: "[parameters('count')]" };
    const document = documentOf(
      [
        store("[concat(parameters('site'), string(copyIndex()))]", "[envvar('UNSET')]", { copy }),
        store('b', "[variables('key')]", { dependsOn: ['web0'] }),
        { name: 'os', type: 'Microsoft/OSInfo' },
      ],
      { parameters: { site: { type: 'string' }, count: { type: 'int' } }, variables: { key: "[secret('key')]" } },
    );
    expect([await isValid(document), world.calls]).toEqual([true, []]);
  });

  test('finds faults of shape and of properties, and fails for an unknown type', async () => {
    expect(await isValid(documentOf([], { resourses: [] }))).toBe(false);
    expect(await isValid([{ name: 'a', type: STORE, properties: { key: 5 } }])).toBe(false);
    expect((await world.fail('validate', [{ name: 'a', type: 'Test/Nothing' }])).kind).toBe('operation');
  });

  test('counts warnings when it is strict, such as the faults of what a condition turns off', async () => {
    const document = [{ name: 'a', type: STORE, properties: { key: 5 }, condition: false }];
    expect([await isValid(document), await isValid(document, { strict: true })]).toEqual([true, false]);
    expect(await isValid([store('a', 'x')], { strict: true })).toBe(true);
  });
});
