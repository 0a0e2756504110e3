import { Secrets } from '../../../src/base/secrets';
import { Screen } from '../../../src/powershell/session/terminal/prompt';
import { nameDevices } from '../../../src/powershell/session/terminal/user';

function draw(...pieces: string[]): Screen {
  const screen = new Screen();
  for (const piece of pieces) screen.add(piece, 1000);
  return screen;
}

test.each([
  [['[sudo] pass', 'word for ann: '], true],
  [['Unknown host.\r\nContinue (yes/no/[fingerprint])? '], true],
  [['Proceed? [Y/n] \x1b[0m'], true],
  [['Packages:\r\n'], false],
  [['Downloading... '], false],
  [['[#####     ]'], false],
  [[], false],
])('%j is a question: %s', (pieces, isQuestion) => {
  expect(draw(...pieces).showsQuestion(1500, 500)).toBe(isQuestion);
});

test('a line is no question while it is new', () => {
  expect(draw('Password: ').showsQuestion(1499, 500)).toBe(false);
});

test('a quote holds no secret, nor the part of one at the cut of a long line', () => {
  const secrets = new Secrets();
  secrets.add('t0p-s3cret');
  expect(draw('Use t0p-', 's3cret? ').quote(secrets)).toBe('Use <secureValue>?');
  expect(draw('first\n', `${'x'.repeat(4090)}t0p-s3c`, 'ret: ').quote(secrets)).toBe('first');
});

test('only the last lines of a flood are kept', () => {
  expect(draw('old\n', 'line\n'.repeat(10_000), 'Name: ').text).toBe(`${'line\n'.repeat(19)}Name: `);
});

test("the user's terminal on Windows is the console", () => {
  expect(nameDevices({ platform: 'win32' })).toEqual({ input: '\\\\.\\CONIN$', output: '\\\\.\\CONOUT$' });
  expect(nameDevices({ platform: 'darwin' })).toEqual({ input: '/dev/tty', output: '/dev/tty' });
});
