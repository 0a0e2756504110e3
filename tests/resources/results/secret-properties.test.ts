import { toJson, toPlain } from '../../../src/base/json';
import { Secrets } from '../../../src/base/secrets';
import { prepareRedaction } from '../../../src/resources/results/redact';
import { group, nested, store, World } from '../../engine/world';

const NEW = { secureString: 'new-tiger' };
const MARK = '<secureValue>';

function show(input, state) {
  const given = toJson(state);
  return toPlain(prepareRedaction(new Secrets(), toJson(input), [given])(given));
}

test.each([
  ['a text', { k: NEW }, { K: 'old-lion', other: 'x' }, { K: MARK, other: 'x' }],
  ['a number or a short text', { a: NEW, b: NEW }, { a: 12, b: 'x' }, { a: MARK, b: MARK }],
  ['nothing, which stays', { k: NEW }, { k: null }, { k: null }],
  ['a table of which one member is secret', { k: { a: 1, pw: NEW } }, { k: { a: 1, older: 'x' } }, { k: MARK }],
  [
    'the same table as was asked for',
    { k: { a: 1, pw: NEW } },
    { k: { a: 1, pw: 'new-tiger' } },
    { k: { a: 1, pw: MARK } },
  ],
  ['a secure object, keys and all', { k: { secureObject: { pin: 12 } } }, { k: { pin: 12 } }, { k: MARK }],
  [
    'a credential',
    { k: { username: 'bob', password: NEW } },
    { k: { UserName: 'al', Password: 'x' } },
    { k: { UserName: 'al', Password: MARK } },
  ],
  [
    'a reason that quotes it',
    { k: NEW },
    { k: 'old-lion', why: ['It is old-lion.'] },
    { k: MARK, why: [`It is ${MARK}.`] },
  ],
  [
    "an adapter's item",
    { resources: [{ name: 'a', type: 'A/B', properties: { k: NEW } }] },
    { result: ['a', 'b'].map((name) => ({ name, type: 'A/B', properties: { k: name } })) },
    {
      result: [
        { name: 'a', type: 'A/B', properties: { k: MARK } },
        { name: 'b', type: 'A/B', properties: { k: 'b' } },
      ],
    },
  ],
])('what stands in the place of a secret is hidden: %s', (_, input, state, shown) => {
  expect(show(input, state)).toEqual(shown);
});

test.each([['get'], ['test'], ['set'], ['set', { whatIf: true }]])(
  'a document shows it nowhere in a %s %j',
  async (operation, options = {}) => {
    const world = new World();
    const value = "[format('pw={0}', parameters('word'))]";
    for (const key of ['a', 'b', 'c']) world.values.set(key, `old-lion-${key}`);
    const document = {
      $schema: 'x',
      parameters: { word: { type: 'secureString' } },
      resources: [store('a', value), group('g', [store('b', value), nested('n', [store('c', value)])])],
      outputs: { seen: { type: 'object', value: "[reference('a')]" } },
    };
    const result = await world.run(operation, document, { ...options, parameters: { word: 'new-tiger' } });
    expect(JSON.stringify(result)).not.toMatch(/lion|tiger/);
    expect(result.results).toHaveLength(2);
  },
);

test.each([['word:new-tiger'], ['word=new-tiger'], ['wrod new-tiger'], ['wordnew-tiger'], ['new-tiger']])(
  'a value that a slip has made part of the key %j is not shown',
  async (key) => {
    const document = { $schema: 'x', parameters: { word: { type: 'secureString' } }, resources: [] };
    const { text } = await new World().fail('get', document, { parameters: { [key]: null } });
    expect([text.includes('Unknown parameter'), text.includes('tiger')]).toEqual([true, false]);
  },
);
