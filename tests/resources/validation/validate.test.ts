import { toJson } from '../../../src/base/json';
import { validateInput } from '../../../src/resources/validation/validate';

const check = (schema, input, unknown = []) => validateInput('A/B', toJson(schema), toJson(input), new Set(unknown));
const details = async (schema, input, unknown?) => (await check(schema, input, unknown)).map(({ detail }) => detail);
const ofValue = (schema, value, more = {}) => details({ properties: { v: schema }, ...more }, { v: value });

test('all faults are named by their place, with the nearest name', async () => {
  const item = { properties: { colour: { type: 'string' } }, additionalProperties: false };
  const faults = await check(
    { required: ['name'], properties: { items: { items: item } } },
    { items: [{ colour: 1, color: 2 }] },
  );
  expect(faults.map(({ detail, path }) => [detail, path])).toEqual([
    ["'name' is required.", []],
    ["'items[0].color' is not in the schema. Did you mean 'colour'?", ['items', 0, 'color']],
    ["'items[0].colour' must be a string, but it is an integer.", ['items', 0, 'colour']],
  ]);
});

test.each([
  [{ enum: ['a', 'b'] }, 'hunter2', `'v' must be one of "a", "b".`],
  [{ pattern: '^\\d\\-$' }, 'hunter2', `'v' must match pattern "^\\d\\-$".`],
  [{ maxLength: 2 }, 'hunter2', "'v' must not have more than 2 characters."],
  [{ exclusiveMinimum: 0 }, 0, "'v' must be above 0."],
  [{ anyOf: [{ const: 'a' }, { type: 'null' }] }, 'hunter2', `'v' must be "a", or be null.`],
  [
    { anyOf: [{ properties: { a: { type: 'boolean' } } }, { type: 'null' }] },
    { a: 1 },
    "'v.a' must be a boolean, but it is an integer.",
  ],
  [{ oneOf: [{}, {}] }, 1, "'v' must have only one of the forms that the schema allows."],
  [
    { type: 'string' },
    { secureString: 'hunter2' },
    "'v' must be a string, but it is a secure value, which the resource would get as an object.",
  ],
  [false, 1, "'v' must be left out."],
])('%j says what it wants and never the value', async (schema, value, detail) =>
  expect(await ofValue(schema, value)).toEqual([detail]),
);

test('a choice between required properties is one sentence', async () => {
  expect(await details({ anyOf: [{ required: ['a'] }, { required: ['b'] }] }, {})).toEqual([
    "the instance must have required property 'a', or have required property 'b'.",
  ]);
});

test.each([
  ['http://json-schema.org/draft-07/schema#', { items: [{ type: 'string' }] }],
  ['https://json-schema.org/draft/2019-09/schema', { items: [{ type: 'string' }], unevaluatedItems: false }],
  ['https://json-schema.org/draft/2020-12/schema', { prefixItems: [{ type: 'string' }] }],
  [undefined, { prefixItems: [{ type: 'string' }] }],
])('the draft %s has its own keywords', async ($schema, tuple) => {
  const more = { $schema, $id: 'https://example.com/same' };
  expect([(await ofValue(tuple, ['a'], more)).length, (await ofValue(tuple, [1], more)).length]).toEqual([0, 1]);
});

test('64-bit integers are exact', async () => {
  const most = 2n ** 63n - 1n;
  const int64 = { type: 'integer', minimum: -most - 1n, maximum: most };
  for (const value of [most, most - 1n, -most - 1n, 2n ** 60n, 5]) expect(await ofValue(int64, value)).toEqual([]);
  expect(await ofValue(int64, most + 1n)).toEqual([`'v' must be at most ${most}.`]);
  expect(await ofValue(int64, -most - 2n)).toEqual([`'v' must be at least ${-most - 1n}.`]);
  expect(await ofValue({ const: most }, most - 1n)).toEqual([`'v' must be ${most}.`]);
  expect(await ofValue({ uniqueItems: true }, [most, most - 1n])).toEqual([]);
});

test('a value that is not known yet passes, but its name is checked', async () => {
  const schema = {
    required: ['a'],
    properties: { a: { type: 'string' }, b: { type: 'string' } },
    additionalProperties: false,
  };
  expect(await details(schema, { b: 1 }, ['a', 'zzz'])).toEqual([
    "'zzz' is not in the schema.",
    "'b' must be a string, but it is an integer.",
  ]);
  const conditional = { if: { properties: { a: { const: 1 } } }, else: { required: ['b'] } };
  expect(await details(conditional, {}, ['a'])).toEqual([]);
});

test('names of JavaScript are ordinary, and a pattern may ignore case', async () => {
  expect(await details({ required: ['constructor'] }, {})).toHaveLength(1);
  expect(await ofValue({ pattern: '(?i)^abc$' }, 'ABC')).toEqual([]);
});

test('a remote reference is not fetched', async () => {
  await expect(check({ $ref: 'https://example.invalid/schema' }, {})).rejects.toThrow(
    "The schema of 'A/B' cannot be used",
  );
});

const DRAFT_4 = { $schema: 'http://json-schema.org/draft-04/schema#' };
const DRAFT_7 = { $schema: 'http://json-schema.org/draft-07/schema#' };

test.each([
  [{ multipleOf: 0.01 }, {}, [19.99, 0, -0.07, 1e21], [19.991, 1e-7]],
  [{ multipleOf: 3 }, {}, [9], [10, 4.5]],
  [{ pattern: '^[\\p{L}\\-\\_]+\\-\\pN$' }, {}, ['é-a_-1'], ['p{L}-1']],
  [{ pattern: '^a\\\\.$' }, {}, ['a\\b'], ['a.']],
  [{ minimum: 0, exclusiveMinimum: true, maximum: 5, exclusiveMaximum: false }, DRAFT_4, [1, 5], [0, 6]],
  [{ $ref: '#port' }, { ...DRAFT_4, definitions: { id: { id: '#port', type: 'integer' } } }, [1], ['a']],
  [
    {
      allOf: [
        { id: 'a', minimum: 1 },
        { id: 'a', maximum: 2 },
      ],
    },
    DRAFT_4,
    [1],
    [3],
  ],
  [{ $ref: '#/definitions/n', maximum: 1 }, { ...DRAFT_7, definitions: { n: { type: 'integer' } } }, [2], ['a']],
  [{ $ref: DRAFT_4.$schema }, DRAFT_4, [{ minimum: 1, exclusiveMinimum: true }], [{ type: 5 }]],
  [{ $ref: DRAFT_7.$schema }, DRAFT_7, [{ type: 'string' }], [{ type: 5 }]],
  [{ $ref: DRAFT_7.$schema }, {}, [{ type: 'string' }], [{ type: 5 }]],
  [{ $ref: 'https://json-schema.org/draft/2020-12/schema' }, {}, [{ prefixItems: [{}] }], [{ prefixItems: 1 }]],
])("%j in %j is read as Microsoft's validator reads it", async (schema, more, good, bad) => {
  for (const value of good) expect([value, await ofValue(schema, value, more)]).toEqual([value, []]);
  for (const value of bad) expect([value, await ofValue(schema, value, more)]).not.toEqual([value, []]);
});
