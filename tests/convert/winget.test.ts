import fc from 'fast-check';
import { DscError } from '../../src/base/diagnostics';
import { toJson, toPlain } from '../../src/base/json';
import { parseData } from '../../src/base/json/data';
import { spellingOf } from '../../src/base/json/spelling';
import { convertWinGet, isWinGet } from '../../src/convert/winget';
import { DOCUMENT_SCHEMA } from '../../src/engine';
import { checkRequirement } from '../../src/resources/versions';
import { STORE, World } from '../engine/world';
import { FUZZ } from '../support/fuzz';

const ASSERTION = 'Microsoft.DSC/Assertion';
const ref = (name, type = 'M/R') => `[resourceId('${type}', '${name}')]`;
const unit = (id, rest = {}) => ({ resource: 'M/R', id, ...rest });
const stored = (id, rest = {}) => ({ resource: STORE, id, settings: { key: id, value: 'v' }, ...rest });
const fileOf = (lists) => JSON.stringify({ properties: { configurationVersion: '0.2.0', ...lists } }, null, 1);
const yamlOf = (item) => `properties:\n  configurationVersion: 0.2.0\n  resources:\n    - ${item}\n`;

async function convert(file, options = {}) {
  const data = await parseData(typeof file === 'string' ? file : fileOf(file), 'old.winget');
  const conversion = convertWinGet(data, 'old', options);
  const plain = toPlain(conversion.document, true) as Record<string, never>;
  return { ...conversion, plain, items: plain.resources as Record<string, never>[] };
}

async function convertOne(item, options = {}) {
  const conversion = await convert(typeof item === 'string' ? yamlOf(item) : { resources: [item] }, options);
  return { ...conversion, ...conversion.instances[0], item: conversion.items[0], onDocument: conversion.notes };
}

const failureOf = (file): Promise<DscError> =>
  convert(file).then(
    () => Promise.reject(new Error('It was converted')),
    (error) => error,
  );

test('a file becomes the document that a person would write', async () => {
  const { plain, items, instances, node } = await convert(`properties:
  configurationVersion: 0.2.0
  assertions:
    - resource: Os/Version
      directives: { description: Check the system }
      settings: { Min: '10.0' }
  resources:
    - resource: Note
      id: first
      directives: { module: Desk, description: The first note, version: 1.2, securityContext: Elevated }
      settings: { Text: '[x]' }
    - resource: Desk/Note
      dependsOn: [FIRST, first, '']
`);
  expect(plain).toEqual({
    $schema: DOCUMENT_SCHEMA,
    resources: [
      {
        name: 'Assertions',
        type: ASSERTION,
        properties: {
          $schema: DOCUMENT_SCHEMA,
          resources: [{ name: 'Check the system', type: 'Os/Version', properties: { Min: '10.0' } }],
        },
      },
      {
        name: 'first',
        type: 'Desk/Note',
        requireVersion: '=1.2.0',
        metadata: { description: 'The first note' },
        directives: { securityContext: 'elevated' },
        dependsOn: [ref('Assertions', ASSERTION)],
        properties: { Text: '[[x]' },
      },
      { name: 'Note', type: 'Desk/Note', dependsOn: [ref('first', 'Desk/Note')], properties: {} },
    ],
  });
  expect(Object.keys(items[1]).join()).toBe('name,type,requireVersion,metadata,directives,dependsOn,properties');
  expect([node, ...instances.map(({ source, range }) => `${range.line} ${source}`)]).toEqual([
    'old',
    '4 Os/Version',
    "8 Desk/Note 'first'",
    '12 Desk/Note',
  ]);
});

test('a WinGet file is told from a document', () => {
  const values = [{ properties: { resources: [] } }, { resources: [], properties: { resources: [] } }, [], null];
  expect(values.map((value) => isWinGet(toJson(value)))).toEqual([true, false, false, false]);
});

describe('names and order', () => {
  test('a unit waits for what it needs, as in WinGet, and does not pull that up', async () => {
    const resources = [
      unit('a', { dependsOn: ['d'] }),
      unit('b', { dependsOn: ['a'] }),
      unit('c'),
      unit('d'),
      unit('e'),
    ];
    expect((await convert({ resources })).items.map(({ name }) => name).join('')).toBe('cdabe');
  });

  test('made names differ from all ids and from each other', async () => {
    const described = (description) => unit(undefined, { directives: { description } });
    const { items } = await convert({
      assertions: [unit('os')],
      resources: [
        ...[unit(undefined), unit(''), described('Do it'), described('do it'), described('two\nlines')],
        ...[unit('r'), unit('assertions'), unit(7)],
      ],
    });
    expect(items.map(({ name }) => name).join()).toBe('Assertions 2,R 2,R 3,Do it,do it 2,R 4,r,assertions,7');
    expect(items[5].metadata).toEqual({ description: 'two\nlines' });
  });

  test('any id can be depended on', async () => {
    const ids = ['[a]', "it's: 100%", '[two\nlines', 'é'];
    const { plain } = await convert({
      resources: [stored('last', { dependsOn: ids }), ...ids.map((id) => stored(id))],
    });
    const world = new World();
    await world.run('set', plain);
    expect(world.calls).toEqual([...ids, 'last'].map((id) => `set ${id}`));
  });

  test('a long chain converts', async () => {
    const resources = Array.from({ length: 10_000 }, (_, i) =>
      unit(`u${i}`, i < 9999 ? { dependsOn: [`u${i + 1}`] } : {}),
    );
    const { items } = await convert({ resources });
    expect([items.length, items[0].name]).toEqual([10_000, 'u9999']);
  });
});

describe('assertions and parameters', () => {
  const file = {
    assertions: [stored('late', { dependsOn: ['early'] }), stored('early')],
    parameters: [stored('facts')],
    resources: [stored('a'), stored('b', { dependsOn: ['a', 'facts'] }), stored('c', { dependsOn: ['b', 'late'] })],
  };

  test('no dependency crosses a level', async () => {
    const { items } = await convert(file);
    expect(items[0].properties).toMatchObject({
      resources: [{ name: 'early' }, { name: 'late', dependsOn: [ref('early', STORE)] }],
    });
    expect(items.slice(1).map(({ dependsOn }) => dependsOn)).toEqual([
      [ref('Assertions', ASSERTION)],
      [ref('a', STORE)],
      [ref('Assertions', ASSERTION), ref('b', STORE)],
    ]);
  });

  test('neither is ever set, and a failed assertion stops every resource even where the run goes on', async () => {
    const { plain } = await convert(file);
    const world = new World();
    await world.fail('set', plain);
    expect((await world.run('set', plain, { continueOnError: true })).hadErrors).toBe(true);
    expect(world.calls).toEqual([]);
    world.values.set('early', 'v').set('late', 'v');
    await world.run('set', plain);
    expect(world.calls).toEqual(['set a', 'set b', 'set c']);
  });

  test('a parameter is said to be left out', async () => {
    const { notes, instances } = await convert(file);
    expect(notes[0]).toContain("Test/Store 'facts' under 'parameters' was left out");
    expect(instances[3].notes).toEqual(["Its dependency on Test/Store 'facts' was left out with that."]);
  });
});

describe('directives', () => {
  test.each([
    [{ version: '1.2.3' }, '=1.2.3'],
    [{ VERSION: '01.2.3.0' }, '=1.2.3'],
    [{ version: '0.1.5-alpha', allowPrerelease: true }, '=0.1.5-alpha'],
    [{ minVersion: '1.2', maxVersion: '2.0' }, '>=1.2.0, <=2.0.0'],
    [{ minVersion: '0.0' }, '>=0.0.0'],
    [{ maxVersion: '1.*' }, '<=1'],
    [{ maxVersion: '1.2.*' }, '<=1.2'],
    [{ version: '2.2.0.84' }, '=2.2.0+84', 'fourth number'],
    [{ version: '2.2.0.84-rc1' }, '=2.2.0-rc1+84', 'fourth number'],
    [{ minVersion: '1.0.0', allowPrerelease: true }, '>=1.0.0', 'prerelease'],
  ])('%j requires %s', async (...[directives, requirement, ...words]) => {
    const { item, notes } = await convertOne(unit('a', { directives }));
    expect([item.requireVersion, notes]).toEqual([requirement, words.map((each) => expect.stringContaining(each))]);
    checkRequirement(requirement);
  });

  test('a version that YAML reads as a number keeps its digits, and --no-pins says what it leaves out', async () => {
    const item = '{ resource: M/R, directives: { version: 1.10 } }';
    expect((await convertOne(item)).item.requireVersion).toBe('=1.10.0');
    const unpinned = await convertOne(item, { noPins: true });
    expect(unpinned.item).not.toHaveProperty('requireVersion');
    expect(unpinned.notes).toEqual(["The module's version, =1.10.0, was left out as --no-pins asks."]);
  });

  test('what tells how to install becomes a command', async () => {
    const from = (resource, directives) => ({ resource, directives });
    const { notes } = await convert({
      resources: [
        from('A/R', {}),
        from('a/S', { allowPrerelease: true }),
        from('B/R', { repository: 'Ours', minVersion: '1.0' }),
        from('C/R', { repository: 'https://me:tiger-42@feed', version: '1.0' }),
      ],
    });
    expect(notes[0].split('Run first: ')[1].split('; ')).toEqual([
      'dsc module install A --prerelease',
      "dsc module install B --version '[1.0,)' --repository Ours",
      'dsc module install C --version 1.0 --repository <its repository>.',
    ]);
  });

  test("Windows' own resources move, with no pin", async () => {
    const item =
      'resource: PSDesiredStateConfiguration/Registry\n      directives: { version: 1.1 }\n      settings: { Key: 0x1F }';
    const moved = await convertOne(item);
    expect(moved.item).toEqual({ name: 'Registry', type: 'PSDscResources/Registry', properties: { Key: 31 } });
    expect(spellingOf(moved.written.get('properties') as never, 'Key')).toBe('0x1F');
    const kept = await convertOne(item, { keepTypes: true });
    expect(kept.item.type).toBe('PSDesiredStateConfiguration/Registry');
    expect(kept.obstacle.reason).toContain('Windows PowerShell');
  });

  test('one run cannot have both security contexts', async () => {
    const asking = (securityContext) => unit(securityContext, { directives: { securityContext } });
    const { instances, notes } = await convert({ resources: ['elevated', 'restricted', 'current'].map(asking) });
    expect(instances.map(({ obstacle }) => obstacle !== undefined)).toEqual([false, true, false]);
    expect(notes).toContainEqual(expect.stringContaining('run elevated too'));
    expect((await convertOne(asking('restricted'))).obstacle).toBeUndefined();
  });

  test('the 0.1 format has no security contexts', async () => {
    const directives = { module: 'M', securityContext: 'elevated' };
    const { items, instances } = await convert({
      configurationVersion: 0.1,
      resources: [{ resource: 'R', directives }],
    });
    expect(items).toEqual([{ name: 'R', type: 'M/R', properties: {} }]);
    expect(instances[0].notes).toEqual([expect.stringContaining('0.1 format')]);
  });

  test('each key without a counterpart has a note', async () => {
    const resources = [
      unit('a', { DependsOn: ['b'], directives: { SecurityContext: 'elevated', moduleGuid: 'g', x: 1 } }),
    ];
    const { notes, instances, items } = await convert(
      JSON.stringify({ top: 1, properties: { configurationVersion: '0.2', resources, assertion: [] } }),
    );
    expect(items).toEqual([{ name: 'a', type: 'M/R', properties: {} }]);
    expect([...notes.slice(0, 2), ...instances[0].notes]).toEqual(
      [
        /top-level key 'top'/,
        /'assertion'.*Did you mean 'assertions'/,
        /'DependsOn'.*Did you mean 'dependsOn'/,
        /'SecurityContext'.*Did you mean 'securityContext'/,
        /directive 'x'/,
        /'moduleGuid'/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});

describe('settings', () => {
  const ROOT = "envvar('DSC_CONFIG_ROOT')";

  test.each([
    ["'${WinGetConfigRoot}'", `[${ROOT}]`],
    [`"[\${wingetconfigroot}/it's \${WingetConfigRoot}"`, `[concat('[', ${ROOT}, '/it''s ', ${ROOT})]`],
    ["['${WinGetConfigRoot}', '[a]']", ['${WinGetConfigRoot}', '[[a]'], 'does not expand'],
    ["{ '[k]': { b: '[b]' } }", { '[k]': { b: '[[b]' } }],
    ['9223372036854775807', 9223372036854775807n],
    ['9223372036854775808', '9223372036854775808'],
    ['1.5', 1.5],
    ['1.10', '1.10'],
    ['0o644', '0o644'],
    ['+15550100', 15550100, 'keeps its spelling +15550100'],
    ['0755', '0755', 'octal'],
    ["'0755'", '0755'],
    ['false', false],
    ['', null, 'is null'],
    ['[[1]]', [[1]], 'array in an array'],
    ['https://me:x@host', 'https://me:x@host', 'may hold a secret'],
    ["'Server=a;Password=b'", 'Server=a;Password=b', 'may hold a secret'],
  ])('%s is carried over', async (...[text, value, ...words]) => {
    const { item, notes } = await convertOne(`resource: M/R\n      settings:\n        X: ${text}`);
    expect([item.properties, notes]).toEqual([{ X: value }, words.map((each) => expect.stringContaining(each))]);
  });

  test('a spelling is kept at any depth, in an assertion too', async () => {
    const { document } = await convert(
      yamlOf('{ resource: M/R, settings: { A: [{ B: [0x1F] }] } }').replace('resources', 'assertions'),
    );
    const path = ['resources', 0, 'properties', 'resources', 0, 'properties', 'A', 0, 'B'];
    const list = path.reduce(
      (value, step) => (value instanceof Map ? value.get(step) : value[step]),
      document as never,
    );
    expect(spellingOf(list, 0)).toBe('0x1F');
  });

  test('a secret becomes a parameter, and is nowhere else', async () => {
    const { item, plain, secureParameters, notes, onDocument, range } = await convertOne(
      "{ resource: M/R, id: the db, settings: { Login: { UserName: me, Password: '[tiger-1' }, ApiKeys: [tiger-2, 0x42], " +
        "RequirePassword: true, PasswordLength: 8, Token: '', PrivateKey: '${WinGetConfigRoot}' } }",
    );
    expect(secureParameters).toEqual([
      { name: 'the_db_Login_Password', value: '[tiger-1' },
      { name: 'the_db_ApiKeys', value: 'tiger-2' },
      { name: 'the_db_ApiKeys_2', value: '0x42' },
    ]);
    expect(plain.parameters).toEqual(
      Object.fromEntries(secureParameters.map(({ name }) => [name, { type: 'secureString' }])),
    );
    expect(item.properties).toEqual({
      Login: { UserName: 'me', Password: "[parameters('the_db_Login_Password')]" },
      ApiKeys: ["[parameters('the_db_ApiKeys')]", "[parameters('the_db_ApiKeys_2')]"],
      ...{ RequirePassword: true, PasswordLength: 8, Token: '', PrivateKey: `[${ROOT}]` },
    });
    expect(JSON.stringify([plain, notes, onDocument, range])).not.toContain('tiger');
  });

  test('any text reaches the resource as it was', async () => {
    const texts = fc.string({ unit: fc.constantFrom(..."[]'(), \n\tab$") });
    const property = fc.asyncProperty(texts, texts, async (text, tail) => {
      const resources = [text, `${text}\${WinGetConfigRoot}${tail}`].map((value, index) =>
        stored(`k${index}`, { settings: { key: `k${index}`, value } }),
      );
      const world = new World();
      await world.run('set', (await convert({ resources })).plain);
      expect([...world.values.values()]).toEqual([text, text + world.cwd + tail]);
    });
    await fc.assert(property, { ...FUZZ, numRuns: 100 });
  });
});

describe('faults', () => {
  test('all are reported together, each with its place', async () => {
    const { diagnostics, kind } = await failureOf(`properties:
  configurationVersion: 0.2.0
  assertions:
    - { resource: M/R, dependsOn: [one] }
  resources:
    - { resource: Lonely, id: one }
    - { resource: M/R, id: ONE, dependsOn: [onw, {}] }
    - { resource: M/R, id: self, dependsOn: [self] }
    - { resource: M/R, directives: { module: N } }
    - { resource: M/R/S }
    - { id: typeless, settings: [] }
    - { resource: M/R, directives: { version: latest, securityContext: admin } }
    - { resource: M/R, directives: { version: '1.0', minVersion: '1.0', MinVersion: '2.0' } }
    - text
`);
    expect([kind, ...diagnostics.map(({ range, summary }) => `${range.line}:${range.column} ${summary}`)]).toEqual([
      'input',
      '4:36 Dependency runs later',
      '6:19 Missing module',
      '7:28 Repeated id',
      '7:45 Unknown dependency',
      '7:50 Wrong kind of value',
      '8:34 Dependency cycle',
      '9:19 Conflicting modules',
      '10:19 Invalid resource',
      '11:7 Missing key',
      '11:33 Wrong kind of value',
      '12:47 Invalid version',
      '12:72 Unknown choice',
      '13:38 Conflicting versions',
      '13:73 Repeated directive',
      '14:7 Wrong kind of value',
    ]);
    expect(diagnostics[3].detail).toContain("Did you mean 'one'?");
  });

  test.each([
    ['[]', 'must be an object'],
    ['{}', "needs 'properties'"],
    ['properties: { resources: [] }', "Add 'configurationVersion: 0.2.0'"],
    [{ configurationVersion: '0.3.0' }, 'Unsupported version'],
    [{ configurationVersion: '0.20' }, 'Unsupported version'],
    [{ resources: {} }, "'resources' must be an array"],
    [{ resources: Array(60).fill(1) }, '10 more faults'],
  ])('%j is refused', async (file, words) => {
    expect((await failureOf(file)).message).toContain(words);
  });

  test.each(['Password: tiger', 'ApiKeys: [tiger]', 'Passphrases: tiger'])('one does not show %s', async (setting) => {
    const { message } = await failureOf(yamlOf(`{ resource: R, settings: { ${setting} } }`));
    expect(message).toContain('Missing module');
    expect(message).not.toContain('tiger');
  });

  test('any JSON value gives a conversion or a DscError', async () => {
    const any = fc.jsonValue({ maxDepth: 3 });
    const mostly = <T>(usual: fc.Arbitrary<T>) =>
      fc.oneof({ arbitrary: usual, weight: 30 }, { arbitrary: any, weight: 1 });
    const oneOf = (...values: string[]) => mostly(fc.constantFrom(...values));
    const directives = fc.record(
      {
        description: mostly(fc.string()),
        maxVersion: oneOf('1.*', '1.2.3.4-a', '0.0'),
        allowPrerelease: mostly(fc.boolean()),
        securityContext: oneOf('elevated', 'restricted'),
      },
      { requiredKeys: [] },
    );
    const units = fc.record(
      {
        resource: oneOf('M/R', 'PSDesiredStateConfiguration/Registry'),
        id: oneOf(...'abcdefgh'),
        dependsOn: mostly(fc.array(oneOf('a', ''), { maxLength: 1 })),
        directives: mostly(directives),
        settings: mostly(fc.dictionary(fc.constantFrom('A', 'Token', '__proto__', ''), any)),
      },
      { requiredKeys: ['resource'] },
    );
    const list = mostly(fc.array(mostly(units), { maxLength: 2 }));
    const lists = { configurationVersion: oneOf('0.1', '0.2.0'), assertions: list, parameters: list, resources: list };
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(fc.oneof(any, fc.record({ properties: fc.record(lists) })), async (value) => {
      const outcome = await convert(JSON.stringify(value)).catch((error) => error);
      if (outcome instanceof Error)
        expect([outcome instanceof DscError, (outcome as DscError).kind]).toEqual([true, 'input']);
      else expect(outcome.plain.$schema).toBe(DOCUMENT_SCHEMA);
      outcomes.add(outcome instanceof Error ? 'refused' : 'converted');
    });
    await fc.assert(property, { ...FUZZ, numRuns: 1000 });
    expect(outcomes.size).toBe(2);
  });
});
