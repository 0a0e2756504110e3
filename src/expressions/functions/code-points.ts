/** The index in `text` that lies `count` code points after `start`, or `undefined` if the text is shorter. */
export function advance(text: string, count: number, start = 0): number | undefined {
  let at = start;
  for (let passed = 0; passed < count; passed++) {
    const code = text.codePointAt(at);
    if (code === undefined) return undefined;
    at += code > 0xffff ? 2 : 1;
  }
  return at;
}
