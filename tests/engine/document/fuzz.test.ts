import fc from 'fast-check';
import { DscError } from '../../../src/base/diagnostics';
import { assertion, documentOf, echo, group, include, nested, store, World } from '../world';

const SOUND = documentOf(
  [
    store('a', "[parameters('text')]", { metadata: { note: 1 }, requireVersion: '=1.0.0' }),
    echo('[string(copyIndex())]', "[my.same(variables('v'))]", { copy: { name: 'round', count: 2 }, dependsOn: ['a'] }),
    group('g', [assertion('s', [echo('e', 1)]), nested('n', [store('b', "[reference('a').key]")])]),
    include('i', { configurationContent: JSON.stringify(documentOf([])) }, { condition: '[true()]' }),
  ],
  {
    directives: { version: '>=3', securityContext: 'current' },
    parameters: { text: { type: 'string', defaultValue: 'x', maxLength: 9, allowedValues: ['x'] } },
    variables: { v: 1 },
    functions: [
      {
        namespace: 'my',
        members: {
          same: { parameters: [{ name: 'n', type: 'int' }], output: { type: 'int', value: "[parameters('n')]" } },
        },
      },
    ],
    outputs: { out: { type: 'int', value: "[variables('v')]" } },
  },
);

const listPaths = (value: unknown): string[][] =>
  typeof value === 'object' && value !== null
    ? Object.entries(value).flatMap(([key, item]) => [[key], ...listPaths(item).map((path) => [key, ...path])])
    : [];

const odd = fc.oneof(
  fc.jsonValue({ maxDepth: 1 }),
  fc.constantFrom(undefined, '', '[', '[[', 'a', 'g', -1, '__proto__', "[reference('a')]", "[reference('g')]"),
  fc.constantFrom("[secret('s')]", '[createObject()]', '[createArray(1)]', '[null()]', "[tryWhich('sh')]"),
);

test('a damaged document runs or is refused with a message, and a what-if of it sets nothing', async () => {
  await new World().run('set', SOUND);
  const damage = fc.array(fc.tuple(fc.constantFrom(...listPaths(SOUND)), odd), { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(damage, fc.constantFrom('get', 'test', 'set', 'export', 'validate'), async (edits, operation) => {
      const document = structuredClone(SOUND);
      for (const [path, value] of edits) {
        const parent = path.slice(0, -1).reduce((within, key) => within?.[key], document);
        if (typeof parent === 'object' && parent !== null) Reflect.set(parent, path.at(-1), value);
      }
      const world = new World();
      await world.run(operation, document, { whatIf: true }).catch((error) => {
        if (!(error instanceof DscError)) throw error;
        expect(error.diagnostics[0].range).toBeDefined();
      });
      expect(world.values.size).toBe(0);
    }),
    { seed: 20_262, numRuns: 400 },
  );
});
