import fc from 'fast-check';

/** A fixed seed, so that a run in CI is the same every time. FUZZ_SEED tries another. */
export const FUZZ = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 300 };

/** A text after a few insertions, deletions and replacements with the given characters. */
export function mutated(texts: fc.Arbitrary<string>, characters: string): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...characters));
  return fc.tuple(texts, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([original, edits]) =>
    edits.reduce((text, [place, dropped, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + dropped);
    }, original),
  );
}
