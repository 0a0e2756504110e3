import fc from 'fast-check';
import semver from 'semver';
import {
  checkRequirement,
  compareVersions,
  isDateVersion,
  isSemVer,
  pickHighest,
  satisfies,
} from '../../src/resources/versions';

const SEEDED = { seed: 20_250_301, numRuns: 2000 };
const part = fc.nat(3);
const label = fc.constantFrom('', '', '-0', '-2', '-10', '-alpha', '-alpha.1', '-alpha.beta', '-rc-1');
const release = fc.tuple(part, part, part).map((parts) => parts.join('.'));
const version = fc.tuple(release, label).map((pieces) => pieces.join(''));
const operator = fc.constantFrom('=', '>', '>=', '<', '<=', '^', '~');
const anyVersion = fc.oneof(
  fc.tuple(version, fc.constantFrom('', '+1', '+10', '+x')).map((pieces) => pieces.join('')),
  fc.constantFrom('2024-02-29', '2024-02-29-beta', '2025-01-01', 'nonsense'),
);

describe('compareVersions', () => {
  test('ranks SemVer above dates, a label below its release, and a fourth part last', () => {
    const rising = [
      '2024-12-31',
      '2025-01-01-beta',
      '2025-01-01',
      '0.0.1',
      '2.2.0-rc.2',
      '2.2.0-rc.10',
      '2.2.0',
      '2.2.0+9',
      '2.2.0+84',
      '2.10.0',
      '9007199254740992.0.0',
      '9007199254740993.0.0',
    ];
    expect([...rising].reverse().sort(compareVersions)).toEqual(rising);
  });

  test("agrees with npm's semver", () => {
    fc.assert(
      fc.property(version, version, (a, b) => Math.sign(compareVersions(a, b)) === semver.compare(a, b)),
      SEEDED,
    );
  });

  test('is a total order', () => {
    fc.assert(
      fc.property(anyVersion, anyVersion, anyVersion, (a, b, c) => {
        expect(compareVersions(a, b) + compareVersions(b, a)).toBe(0);
        expect(compareVersions(a, b) === 0).toBe(a === b);
        if (compareVersions(a, b) <= 0 && compareVersions(b, c) <= 0)
          expect(compareVersions(a, c)).toBeLessThanOrEqual(0);
      }),
      SEEDED,
    );
  });
});

describe('satisfies', () => {
  const agreesWithNpm = (versions, bounds) => {
    const comparators = fc.array(
      fc.tuple(operator, bounds).map((pieces) => pieces.join('')),
      { minLength: 1, maxLength: 2 },
    );
    fc.assert(
      fc.property(
        versions,
        comparators,
        (text, all) => satisfies(text, all.join(', ')) === semver.satisfies(text, all.join(' ')),
      ),
      SEEDED,
    );
  };

  test("agrees with npm's semver on whole versions, prereleases included", () => agreesWithNpm(version, version));

  test("agrees with npm's semver on partial versions", () => {
    const partial = fc.array(part, { minLength: 1, maxLength: 2 }).map((parts) => parts.join('.'));
    agreesWithNpm(
      release,
      fc.oneof(
        partial,
        partial.map((text) => `${text}.*`),
      ),
    );
  });

  test.each([
    ['2.2.0+84', '=2.2.0+84', true],
    ['2.2.0+85', '=2.2.0+84', false],
    ['2.2.0', '=2.2.0+84', false],
    ['2.2.0+84', '=2.2.0', true],
    ['2.2.0+100', '>2.2.0+84', true],
    ['2025-01-31', '2025-01-31', true],
    ['2025-01-31-beta', '2025-01-31', false],
    ['2025-01-31-beta', '2025-01-31-beta', true],
    ['2025-01-31', '>=1', false],
    ['2025.1.31', '2025-01-31', false],
  ])('%s against %s is %s', (text, requirement, verdict) => expect(satisfies(text, requirement)).toBe(verdict));

  test('takes a bare version as a caret only when asked', () => {
    expect(() => checkRequirement('1.2.3')).toThrow("write '=1.2.3'");
    expect(['3.2.0', '4.0.0'].map((text) => satisfies(text, '3.1', { allowBare: true }))).toEqual([true, false]);
  });

  test.each(['', '*', '=*', '=1.x', '=1.*.3', '=01.0', '=1.0.0+build', '>=1,', '>=1 <2', '2025-02-30'])(
    'refuses %j',
    (text) => expect(() => checkRequirement(text)).toThrow('Invalid version requirement'),
  );
});

test('a version is whole SemVer or a real date', () => {
  expect(['1.0.0-a.1+b', '1.0', '1.0.0.0', '01.0.0', 'v1.0.0'].map(isSemVer)).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
  expect(['2024-02-29', '2025-02-29', '2025-13-01', '2025-01-01-a1'].map(isDateVersion)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('pickHighest takes the first of equals, and a prerelease only without a requirement', () => {
  const items = [{ version: '1.0.0' }, { version: '2.0.0-a' }, { version: '1.0.0' }];
  expect(pickHighest(items)).toBe(items[1]);
  expect(pickHighest(items, '>=1')).toBe(items[0]);
  expect(pickHighest(items, '>=3')).toBeUndefined();
});
