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
