export interface LineSplitter {
  (piece: string): void;
  /** Passes on a last line that has no line end. */
  end(): void;
}

/** What is shown in the place of a line that was too long to keep. */
export const LONG_LINE = '(a very long line)';

/**
 * Makes whole lines of text that arrives in pieces. Of a line that is longer than `longest`, `onLine` gets
 * `undefined` and no text, since a cut could fall within a secret and keep it from being recognised.
 */
export function splitLines(onLine: (line: string | undefined) => void, longest = Infinity): LineSplitter {
  let pending: string | undefined = '';
  const append = (text: string): string | undefined =>
    pending === undefined || pending.length + text.length > longest ? undefined : pending + text;
  const feed = (piece: string): void => {
    let start = 0;
    for (let end = piece.indexOf('\n'); end >= 0; end = piece.indexOf('\n', start)) {
      const line = append(piece.slice(start, end));
      [pending, start] = ['', end + 1];
      onLine(line);
    }
    pending = append(piece.slice(start));
  };
  feed.end = (): void => {
    if (pending !== '') feed('\n');
  };
  return feed;
}
