import { toPlain } from '../../../src/base/json';
import { parseData } from '../../../src/base/json/data';
import { surveyDocument } from '../../../src/engine/survey';
import { dsc, writePolicy } from '../../cli/in-process';
import { sandboxed } from '../../support/sandbox';
import { documentOf, echo, group, include, outputsOf, store, World } from '../world';

const load = (args: string) => `[loadTextContent(${args})]`;

test.each([
  ["'a.txt'", '[x]\r\né\n', '[x]\r\né\n'],
  ["'a.txt'", '', ''],
  ["'.\\a.txt'", '\ufeffé', 'é'],
  ["'a.txt'", Buffer.from('\ufeffé', 'utf16le'), 'é'],
  ["'a.txt'", Buffer.from('café', 'latin1'), 'café'],
  ["'a.txt', 'ISO-8859-1'", 'é', 'Ã©'],
  ["'a.txt', 'utf-16BE'", Buffer.from('日本', 'utf16le').swap16(), '日本'],
])(
  'loadTextContent(%s) reads %j',
  sandboxed(async (box, args, content, text) => {
    box.write('site/a.txt', content);
    const result = await new World(box.root).run('get', [echo('e', load(args))], { file: box.path('site/site.yaml') });
    expect(outputsOf(result)).toEqual([text]);
  }),
);

test(
  'a file that cannot be used is found before the first change, even behind what is not known yet',
  sandboxed(async (box) => {
    const world = new World(box.root);
    box.write('site/binary', Buffer.from([1, 2, 3, 0, 5]));
    for (const [text, fault] of [
      [load("'none.txt'"), 'there is no such file'],
      ["[concat(secret('s'), loadTextContent('none.txt'))]", 'there is no such file'],
      [load("'../outside.txt'"), 'Path leaves the folder'],
      [load(`'${box.write('outside.txt', 'x')}'`), 'Path leaves the folder'],
      [load("'binary'"), 'it is not text'],
      [load("'binary', 'ebcdic'"), 'the encoding must be'],
    ]) {
      const { lines } = await world.fail('set', [store('a', 'x'), store('b', text)], {
        file: box.path('site/site.yaml'),
      });
      expect([lines, world.calls]).toEqual([[expect.stringContaining(fault)], []]);
    }
  }),
);

test(
  'an instance that it depends on may make the file, and a branch that is not taken needs none',
  sandboxed(async (box) => {
    const world = new World(box.root);
    await world.run('set', [
      world.doing(() => box.write('made.txt', 'made')),
      group('g', [store('a', load("'made.txt'"))], {}, { dependsOn: ['worker'] }),
      store('b', "[if(stateChanged('g'), 'x', loadTextContent('none.txt'))]"),
    ]);
    expect([...world.values.values()]).toEqual(['made', 'x']);
  }),
);

test(
  'a template takes secrets, and its result is one',
  sandboxed(async (box) => {
    const world = new World(box.root);
    box.write('a.txt', 'user={0}\nword=WORD\n');
    const filled = "[replace(format(loadTextContent('a.txt'), 'me'), 'WORD', secret('db'))]";
    const result = await world.run('set', [store('a', { filled, n: 1 })]);
    expect(world.values.get('a')).toMatchObject({ filled: { secureString: 'user=me\nword=db-from-the-vault\n' } });
    expect(JSON.stringify(result)).not.toContain('vault');
  }),
);

test(
  'a survey, and so a bundle, has the files of every branch',
  sandboxed(async (box) => {
    const world = new World(box.root);
    const files = ['a', 'b', 'c', 'd'].map((name) => box.write(name, name));
    const resources = [
      echo('e', "[if(true(), loadTextContent('b'), loadTextContent('c'))]"),
      echo('f', "[concat(secret('s'), loadTextContent('d'))]"),
    ];
    const document = await parseData(JSON.stringify(documentOf(resources, { variables: { v: load("'a'") } })), 'site');
    const survey = await surveyDocument(world.context(), world.catalog, { document });
    expect(toPlain(survey.files.map(({ file }) => file.path))).toEqual(files);
  }),
);

test(
  'policy judges the file as it does an include',
  sandboxed(async (box) => {
    const file = box.document([echo('e', load("'a.txt'"))]);
    box.write('a.txt', 'not for you');
    writePolicy(box, { configuration: { allowPaths: [{ path: box.path('*.json') }] } });
    const run = await dsc(box, ['config', 'get', '-f', file]);
    expect([run.code, run.stdout, run.stderr]).toEqual([2, '', expect.stringContaining('the text file')]);
  }),
);

test.each([
  [{ word: "[secret('s')]", shape: { value: 1 } }],
  [{ parameters: { word: "[secret('s')]", shape: { value: 1 } } }],
])("an include's parametersContent may be the object %j", async (parametersContent) => {
  const parameters = { word: { type: 'string' }, shape: { type: 'object' } };
  const configurationContent = JSON.stringify(
    documentOf([store('a', { w: "[parameters('word')]", s: "[parameters('shape')]" })], { parameters }),
  );
  const world = new World();
  const result = await world.run('set', [include('i', { configurationContent, parametersContent })]);
  expect(world.values.get('a')).toEqual({ w: { secureString: 's-from-the-vault' }, s: { value: 1 } });
  expect(JSON.stringify(result)).not.toContain('vault');
});

test('copy is warned of once in a run', async () => {
  const world = new World();
  const loop = (name) => echo(`[format('${name}{0}', copyIndex())]`, 'x', { copy: { name, count: 2 } });
  await world.run('set', [loop('a'), store('s', 'x'), loop('b'), group('g', [loop('c')])], { skip: ['a0'] });
  expect(world.traces).toEqual([expect.stringContaining("DSC has deprecated 'copy'")]);
});
