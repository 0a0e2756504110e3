import type { JsonLike } from '../../base/json';
import { writeJson } from '../../base/json-text';
import { makeHarmless, PLAIN, type Paint } from './terminal';

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(:?)|[\w.+-]+/g;

function colour(text: string, paint: Paint): string {
  if (paint === PLAIN) return text;
  return text.replace(TOKEN, (token, quoted: string | undefined, colon: string) =>
    quoted === undefined ? paint(token, 'yellow') : paint(quoted, colon ? 'blue' : 'green') + colon,
  );
}

export function printJson(value: JsonLike, indent: number, paint: Paint, write: (text: string) => void): void {
  writeJson(value, indent, (piece) => write(colour(makeHarmless(piece), paint)));
}
