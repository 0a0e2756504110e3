import fc from 'fast-check';
import { Conflict, solve } from '../../src/packages/install/solver';
import {
  fromNuGetRange,
  fromRequirement,
  listWishes,
  readVersion,
  readVersionFlag,
} from '../../src/packages/install/wishes';

/** For each module, the requirements of each version, from the highest. */
type World = Record<string, Record<string, Record<string, string>>>;

async function choose(world: World, ...names: string[]) {
  const supply = {
    async *listOffers(name: string) {
      for (const [version, requires] of Object.entries(world[name] ?? {})) {
        yield { name, version, listWishes: async () => listWishes(name, version, new Map(Object.entries(requires))) };
      }
    },
    ignores: () => false,
    describe: async () => '',
    takesPrerelease: false,
  };
  const chosen = await solve(
    supply,
    names.map((name) => ({ name, by: 'the test' })),
  );
  return Object.fromEntries(chosen.map(({ name, version }) => [name, version]));
}

test('a choice is found whenever there is one, with the highest version of what is wished for first', async () => {
  const [names, versions] = [
    ['A', 'B', 'C', 'D'],
    ['3.0.0', '2.0.0', '1.0.0'],
  ];
  const ranges = fc.constantFrom('[1.0]', '[2.0]', '[2.0, )', '(, 2.0]', '[3.0]');
  const requires = fc.dictionary(fc.constantFrom(...names), ranges, { maxKeys: 2 });
  const recordOf = (keys: string[], value) => fc.record(Object.fromEntries(keys.map((key) => [key, value])));
  const all = names.reduce(
    (choices, name) =>
      choices.flatMap((each) => [...versions, undefined].map((version) => ({ ...each, [name]: version }))),
    [{}] as Record<string, string>[],
  );
  const property = fc.asyncProperty(recordOf(names, recordOf(versions, requires)), async (world: World) => {
    const isSound = (choice: Record<string, string>) =>
      Boolean(choice.A && choice.B) &&
      Object.entries(choice).every(([name, version]) =>
        Object.entries(world[name][version] ?? {}).every(
          ([other, range]) => choice[other] && fromNuGetRange(range).allows(choice[other]),
        ),
      );
    const best = all.find(isSound);
    if (!best) return expect(choose(world, 'A', 'B')).rejects.toThrow(Conflict);
    const chosen = await choose(world, 'A', 'B');
    expect([isSound(chosen), chosen.A, chosen.B]).toEqual([true, best.A, best.B]);
  });
  await fc.assert(property, { numRuns: 500, seed: 15 });
});

test('modules that have no part in a conflict are not tried in turn', async () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${30 - index}.0.0`, {}]));
  const others = ['M1', 'M2', 'M3', 'M4', 'M5', 'M6'];
  const world = { ...Object.fromEntries(others.map((name) => [name, many])), A: { '1.0.0': { M1: '[99.0]' } } };
  await expect(choose(world, ...others, 'A')).rejects.toThrow(/No version of M1[^]*A 1.0.0 needs M1 \[99.0\]/);
});

test.each([
  ['1.2', '1.2.0'],
  ['1.2.0.0', '1.2.0'],
  ['1.02.3.4-Beta1+abc', '1.2.3-Beta1+4'],
  ['v1', undefined],
])('the version %s is %s', (text, version) => expect(readVersion(text)).toBe(version));

test.each([
  ['1.5', '1.5.0', '1.5.1'],
  ['1.5.0.3', '1.5.0+3', '1.5.0'],
  ['1.5.0+3', '1.5.0+3', '1.5.0'],
  ['^1.5', '1.10.0', '2.0.0'],
  ['=8.10.0+0', '8.10.0', '8.10.0+1'],
  ['[1.0, 2.0)', '1.0.0', '2.0.0'],
  ['(1.0,]', '1.0.0+1', '1.0.0'],
  ['[1.0]', '1.0.0', '1.0.1'],
])('--version %s takes %s and not %s', (text, taken, left) => {
  expect([taken, left].map((version) => readVersionFlag(text).allows(version))).toEqual([true, false]);
});

test('a requirement takes a prerelease only with its label, or when that is asked for', () => {
  const ranges = [fromRequirement('^1'), fromRequirement('^1', true), fromRequirement('=1.1.0-rc1')];
  expect(ranges.map((range) => range.allows('1.1.0-rc1'))).toEqual([false, true, true]);
});
