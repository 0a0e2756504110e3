import { parseData } from '../../../src/base/json/data';
import { readManifests } from '../../../src/resources/manifests/read';
import { failureOf } from '../support';

const HEAD = '$schema: any\ntype: A.B/C\nversion: 1.0.0\n';
const ADAPTED = `${HEAD}kind: resource\ncapabilities: [test, get]\nrequireAdapter: A/D\nschema: {}\n`;
const read = async (text, form = 'resource') => readManifests(await parseData(text, __filename), form, __filename);

test('every fault is reported with its line and the nearest name', async () => {
  const text = `${HEAD}descripton: x\nget:\n  executable: a\n  input: stdn\n  args: [{ whatIfArg: -w }]\n  other: ignored\nset: { args: 1 }\n`;
  const { diagnostics } = await failureOf(read(text));
  expect(diagnostics.map(({ range, detail }) => `${range.line} ${detail}`)).toEqual([
    "4 'descripton' is not a known key. Did you mean 'description'?",
    expect.stringMatching(/^8 'get.args\[0\]' must be a string, or an object with one of jsonInputArg/),
    "7 'get.input' must be one of stdin, env, not 'stdn'. Did you mean 'stdin'?",
    "10 'set.args' must be an array, not an integer.",
    "10 'set' needs 'executable'.",
  ]);
});

test.each([
  ['resource', '[1]', 'it must be an object'],
  ['resource', 'type: A/B\nversion: 1.0.0', "needs '$schema'"],
  ['resource', HEAD.replace('1.0.0', '1.0'), 'a semantic version'],
  ['resource', HEAD.replace('A.B/C', 'A-B/C'), 'a type name'],
  ['resource', `${HEAD}tags: [a-b]`, 'letters, digits'],
  ['resource', `${HEAD}exitCodes: { "+1": x }`, 'whole number'],
  ['resource', `${HEAD}schema: {}`, "either 'embedded' or 'command'"],
  ['adaptedresource', ADAPTED, "either 'path' or 'content'"],
  ['adaptedresource', `${ADAPTED}path: absent`, 'does not exist'],
  ['extension', HEAD.replace('1.0.0', '2025-01-01'), 'takes no date'],
  [
    'manifests',
    'resources: [{ $schema: a, type: A/B, version: 1.0.0 }, { $schema: a, type: A/C }]',
    "'resources[1]' needs 'version'",
  ],
])('a %s is refused with one fault: %j', async (form, text, words) => {
  const error = await failureOf(read(text, form));
  expect(error.diagnostics.map(({ detail }) => detail)).toEqual([expect.stringContaining(words)]);
});

test('capabilities follow from the methods, in their order, and null is absent', async () => {
  const run = 'executable: a, args: [{ whatIfArg: -w }]';
  const [{ entry }] = await read(
    `${HEAD}resolve: { executable: a }\ndelete: { ${run} }\nset: { ${run}, handlesExist: true }\ntest: null\nadapter: { config: full }`,
  );
  expect([entry.kind, entry.capabilities]).toEqual([
    'adapter',
    ['set', 'setHandlesExist', 'setWhatIf', 'delete', 'deleteWhatIf', 'resolve'],
  ]);
});

test("an adapted resource's path is taken from its manifest, with either slash", async () => {
  const [{ entry }] = await read(`${ADAPTED}author: someone\npath: ..\\manifests\\read.test.ts`, 'adaptedresource');
  expect(entry).toMatchObject({ path: __filename, directory: __dirname, author: null, capabilities: ['get', 'test'] });
});
