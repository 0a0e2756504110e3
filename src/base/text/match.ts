import { distance } from 'fastest-levenshtein';

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** By code unit, which no locale changes. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

type Named = { readonly name: string };

/** Letter case is ignored. */
export const compareByName = (a: Named, b: Named): number => compareText(a.name.toLowerCase(), b.name.toLowerCase());

/** Whether text matches a pattern in which `*` stands for any run of characters. Letter case is ignored. */
export function matchesWildcard(text: string, pattern: string): boolean {
  const subject = text.toLowerCase();
  const [head = '', ...middle] = pattern.toLowerCase().split('*');
  const tail = middle.pop();
  if (tail === undefined) return subject === head;
  if (!subject.startsWith(head)) return false;
  let at = head.length;
  for (const piece of middle) {
    const found = subject.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return subject.slice(at).endsWith(tail);
}

const sortLetters = (text: string): string => text.split('').sort().join('');

/** Two swapped letters are two edits, but a likelier slip than any other two. */
function countEdits(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && a.length > 2 && sortLetters(a) === sortLetters(b) ? 1.5 : edits;
}

/** The candidate that `name` is most likely a slip for, ignoring case. It is no more than `mostEdits` away. */
export function findNearest(
  name: string,
  candidates: Iterable<string>,
  mostEdits = Math.max(name.length > 3 ? 2 : 1, Math.floor(name.length / 3)),
): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bound = mostEdits + 1;
  for (const candidate of candidates) {
    const edits = countEdits(wanted, candidate.toLowerCase());
    if (edits < bound) [best, bound] = [candidate, edits];
  }
  return best;
}

/** " Did you mean 'X'?", to end a message with, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = findNearest(name, candidates);
  return nearest === undefined ? '' : ` Did you mean '${nearest}'?`;
}
