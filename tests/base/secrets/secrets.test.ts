import { toJson, toPlain } from '../../../src/base/json';
import { Secrets } from '../../../src/base/secrets';
import { splitLines } from '../../../src/base/text/lines';

function knowing(...texts) {
  const secrets = new Secrets();
  for (const text of texts) secrets.add(text);
  return secrets;
}

test('a secret is hidden as it is, escaped, and line by line', () => {
  const secrets = knowing('it\'s "a.b"', 'first line\nsecond line');
  const said = ['it\'s "a.b"', 'it\'s \\"a.b\\"', 'it\'\'s "a.b"', 'second line', 'it\'s "axb"'];
  expect(said.map((text) => secrets.redactText(text))).toEqual([...Array(4).fill('<secureValue>'), said[4]]);
});

test('the longer of two secrets wins, and redacting twice changes nothing', () => {
  const secrets = knowing('secure', 'secure-and-more');
  expect(secrets.redactText(secrets.redactText('a secure-and-more b'))).toBe('a <secureValue> b');
});

test('a secret is hidden however a program escapes it', () => {
  const secret = 'wal"rus<é>\\n 100% 42';
  const json = JSON.stringify(secret).slice(1, -1);
  const forms = [
    secret,
    json,
    json.replace('<é', '\\u003C\\u00e9'),
    JSON.stringify(json).slice(1, -1),
    encodeURIComponent(secret),
  ];
  const secrets = knowing(secret);
  expect(forms.map((form) => secrets.redactText(`\\t${form}\\n`))).toEqual(forms.map(() => '\\t<secureValue>\\n'));
});

test('overlapping, very short and very long secrets are hidden whole', () => {
  const long = 'k'.repeat(3) + Array.from({ length: 30_000 }, (_, index) => index).join('');
  const secrets = knowing('abcde', 'cdefg', 'z', long);
  expect(secrets.redactText(`abcdefg, z, ${long}.`)).toBe('<secureValue>, <secureValue>, <secureValue>.');
});

test("wrappers are masked at any depth, and keys and a credential's user name are not", () => {
  const secrets = new Secrets();
  const value = toJson({
    list: [{ secureObject: { username: 'admin', password: 'pw', pin: 1234 } }],
    pw: 'admin pw',
    pin: 1234,
  });
  secrets.collect(value);
  expect(toPlain(secrets.redact(value))).toEqual({
    list: ['<secureValue>'],
    pw: 'admin <secureValue>',
    pin: '<secureValue>',
  });
});

test('lines are made whole, and one that is too long is withheld', () => {
  const lines = [];
  const feed = splitLines((line) => lines.push(line), 6);
  for (const piece of ['ab', 'c\n\n1234', '567', '8\nlast\nopen']) feed(piece);
  expect(lines).toEqual(['abc', '', undefined, 'last']);
});

test('a secret is hidden as a form encodes it, and with its slashes turned round', () => {
  const secrets = knowing('open sesame+1/2', 'north\\south');
  const said = [new URLSearchParams({ k: 'open sesame+1/2' }).toString().slice(2), 'open sesame+1\\2', 'north/south'];
  expect(said.map((text) => secrets.redactText(text))).toEqual(Array(3).fill('<secureValue>'));
});
