import fc from 'fast-check';
import { createContext } from '../../src/base/context';
import { DscError } from '../../src/base/diagnostics';
import { toPlain } from '../../src/base/json';
import { parseData } from '../../src/base/json/data';
import { formatYamlFile } from '../../src/cli/output/yaml';
import { writeDocument } from '../../src/convert/document';
import { readMof } from '../../src/convert/mof';
import { FUZZ, mutated } from '../support/fuzz';
import { mofCredential, mofInstance } from './support';

const NO_MODULES = { findModule: async () => undefined };

async function convert(text: string) {
  const context = createContext({ platform: 'linux', env: {}, cwd: '/' });
  const content = await readMof(context, NO_MODULES, { path: '/a.mof', bytes: Buffer.from(text) });
  return content.node && writeDocument(content.node, {}).document;
}

const SAMPLE = `/* @TargetNode='n' */ ${mofCredential('c', 'ann', 'tulip-77')}
instance of Row as $r { A = {1, 0x2, -3.5e2}; B = 'c'; D = "20240131080000.000000+060"; };
instance of MSFT_KeyValuePair as $p { Key = "k"; Value = "v\\n"; }; // note
${mofInstance('[Bed]a::[Plot]p', 'R = {$r}; P = {$p}; C = $c; N = NULL; DependsOn = {"[Bed]b"};')}${mofInstance('[Bed]b')}`;

test('a damaged MOF gives a document or a fault with its place, and no fault shows the password', async () => {
  const property = fc.asyncProperty(mutated(fc.constant(SAMPLE), '{}[]();,="\'\\$/*#\n\0 x0.-'), async (text) => {
    const error = await convert(text).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error === undefined) return;
    expect(error).toBeInstanceOf(DscError);
    expect(error.message).toMatch(/a\.mof:\d+:\d+$|no compiled configuration/);
    expect(error.message).not.toContain('tulip');
  });
  await fc.assert(property, { ...FUZZ, numRuns: 1000 });
});

test('any text comes back from the YAML as it went in', async () => {
  const unit = fc.constantFrom(...'a1 \t\n\r"\'\\#:-|>{é\u2028\x85\x01');
  const property = fc.asyncProperty(fc.string({ unit }), async (text) => {
    const escaped = [...text].map((each) => `\\x${each.charCodeAt(0).toString(16).padStart(4, '0')}`).join('');
    const document = await convert(mofInstance('[Bed]a', `Sign = "${escaped}";`));
    const read = await parseData(formatYamlFile(document), 'a.yaml');
    expect(toPlain(read.value).resources[0].properties.Sign).toBe(text);
  });
  await fc.assert(property, FUZZ);
});

const chain = (count: number, body: (previous: string) => string) =>
  Array.from({ length: count }, (_, n) => `instance of L as $l${n} { ${n ? body(`$l${n - 1}`) : ''} };`).join('\n') +
  mofInstance('[A]a', `L = $l${count - 1};`);

test.each([
  ['nested instances', `instance of A { B = ${'instance of A { B = '.repeat(5000)}`, 'limit of 256 levels'],
  ['a chain of aliases', chain(5000, (previous) => `L = ${previous};`), 'limit of 128 instances'],
  ['aliases that double', chain(60, (previous) => `L = {${previous}, ${previous}};`), 'limit of 16 MiB'],
  ['a vast array', mofInstance('[A]a', `B = {${'1,'.repeat(5_000_001)}};`), 'limit of 5000000 values'],
  ['a vast number', mofInstance('[A]a', `B = ${'9'.repeat(1e6)};`), 'This is no value'],
])('%s are refused by their limit', async (_, text, message) => {
  await expect(convert(text)).rejects.toThrow(message);
});

test('millions of escapes and comments are read', async () => {
  const document = await convert('//\n'.repeat(1e6) + mofInstance('[A]a', `B = "${'\\\\'.repeat(3e6)}";`));
  expect(toPlain(document).resources[0].properties.B).toHaveLength(3e6);
});
