import { toObject } from '../../../src/base/json';
import { buildSchema } from '../../../src/powershell/schema';
import { DIGEST_KEYWORD, digestSchema, findDepartures } from '../../../src/powershell/schema/staleness';
import { dscClass } from '../../support/classes';
import { useModules } from '../../support/modules';

const { read } = useModules();

const SOURCE = `enum Tone { Soft; Loud }\nclass Part { [int] $Size }\n${dscClass('Thing', { has: ['[Tone] $Tone', '[Part] $Part'] })}`;

async function compare(embedded, source = SOURCE, capabilities = []) {
  const module = await read(source);
  return findDepartures({ module, resource: module.resources[0] }, { schema: toObject({ embedded }), capabilities });
}

const generate = async () => buildSchema((await read(SOURCE)).resources[0]);

test.each([
  ['[DscResource', '# New help.\n[DscResource', []],
  ['Loud', 'Loud; Shrill', ['the property Tone has changed']],
  ['$Part', '$Piece', ['it lacks the property Piece', 'the class has no property Part']],
  ['[int] $Size', '[byte] $Size', ['its required or embedded properties have changed']],
])('a generated schema, after %j became %j', async (from, to, reasons) => {
  expect(await compare(await generate(), SOURCE.replace(from, to))).toEqual(reasons);
});

test("another tool's schema is held only to names and allowed values", async () => {
  const properties = { id: { type: 'string' }, tone: { enum: ['loud', 'soft'] }, part: { type: 'string' } };
  expect(await compare({ properties })).toEqual([]);
  expect(await compare({ properties: { ...properties, tone: { enum: ['soft'] } } })).toEqual([
    'the property Tone has changed',
  ]);
});

test('a schema with overrides is judged by its digest', async () => {
  const schema = { properties: {}, [DIGEST_KEYWORD]: digestSchema(await generate()) };
  expect(await compare(schema)).toEqual([]);
  expect(await compare(schema, SOURCE.replace('Loud', 'Shrill'))).toEqual(['its properties have changed']);
});

test('a capability that the class has lost is named', async () => {
  expect(await compare({}, SOURCE, ['get', 'export'])).toEqual(['the class has no capability export']);
});
