import Ajv from 'ajv/dist/2020';
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'yaml';
import { buildSchema } from '../../../src/authoring/schemas';
import { SCHEMA_TYPES, type SchemaType } from '../../../src/authoring/schemas/types';
import { toPlain } from '../../../src/base/json';
import { DOCUMENT_SCHEMA, ROOT, sandboxed } from '../../support/sandbox';
import { dsc, echo, lamp, writeLamp } from '../in-process';

const compile = (type: SchemaType) => new Ajv({ strictTypes: false }).compile(toPlain(buildSchema(type)) as object);

function expectToFit(type: SchemaType, values: unknown[]) {
  const validate = compile(type);
  expect(values).not.toEqual([]);
  for (const value of values) expect(validate(value) || [type, value, validate.errors]).toBe(true);
}

const readAll = (folder: string, pattern: RegExp) =>
  (fs.readdirSync(path.join(ROOT, folder), { recursive: true }) as string[])
    .filter((name) => pattern.test(name))
    .map((name) => parse(fs.readFileSync(path.join(ROOT, folder, name), 'utf8')));

test.each(SCHEMA_TYPES)('%s is a schema that stands alone and constrains', (type) => {
  const validate = compile(type);
  expect(validate('text')).toBe(false);
  expect(validate.schema).toMatchObject({
    title: expect.stringMatching(new RegExp(`^${type.replaceAll('-', '')}$`, 'i')),
  });
});

test('the files that we ship fit their schemas', () => {
  expectToFit('resource-manifest', readAll('manifests', /\.dsc\.resource\./));
  expectToFit('extension-manifest', readAll('manifests', /\.dsc\.extension\./));
  expectToFit('configuration', readAll('fixtures/documents', /\.dsc\.yaml$/));
  const samples = ['settings', 'policy'].map(
    (page) => /```yaml\n(.*?)```/s.exec(fs.readFileSync(path.join(ROOT, `docs/${page}.md`), 'utf8'))[1],
  );
  expectToFit(
    'settings',
    samples.map((text) => parse(text)),
  );
});

test(
  'what dsc prints fits its schemas',
  sandboxed(async (box) => {
    writeLamp(box);
    box.document([echo('inner', 1)], {}, 'inner.json');
    const held = { $schema: DOCUMENT_SCHEMA, resources: [echo('a', 1), echo('b', 2)] };
    const resources = [
      lamp('hall', 'blue'),
      { name: 'group', type: 'Microsoft.DSC/Group', properties: held },
      { name: 'assertion', type: 'Microsoft.DSC/Assertion', properties: held },
      { name: 'include', type: 'Microsoft.DSC/Include', properties: { configurationFile: 'inner.json' } },
    ];
    const file = box.document(resources, { outputs: { one: { type: 'int', value: '[add(0, 1)]' } } });
    const print = async (...args) => (await dsc(box, args)).lines;
    for (const operation of ['get', 'test', 'set'] as const) {
      expectToFit(`configuration-${operation}-result`, await print('config', operation, '-f', file));
      expectToFit(`${operation}-result`, await print('resource', operation, '-r', 'Home/Lamp', '-i', 'colour: green'));
    }
    expectToFit('configuration', await print('config', 'export', '-f', 'inner.json'));
    expectToFit('resolve-result', await print('config', 'resolve', '-i', 'configurationFile: inner.json'));
    expectToFit('dsc-resource', await print('resource', 'list'));
    expectToFit('function-definition', await print('function', 'list'));
    expect(await print('schema', '-t', 'include')).toEqual([toPlain(buildSchema('include'))]);
  }),
);
