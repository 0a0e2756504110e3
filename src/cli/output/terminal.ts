import path from 'node:path';
import { readVariable, type Machine } from '../../base/context/machine';
import type { OutputStream } from '../../base/process/io';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 } as const;
export type Style = keyof typeof STYLES;

export type Paint = (text: string, ...styles: Style[]) => string;

export const PLAIN: Paint = (text) => text;
const COLOURED: Paint = (text, ...styles) =>
  text === '' || styles.length === 0 ? text : `\x1b[${styles.map((style) => STYLES[style]).join(';')}m${text}\x1b[0m`;

/** Colour for output that has it even when redirected, unless the user has asked for none. */
export const paintUnlessRefused = (machine: Machine): Paint => (readVariable(machine, 'NO_COLOR') ? PLAIN : COLOURED);

export const takesEscapes = (machine: Machine, stream: OutputStream): boolean =>
  stream.isTerminal && readVariable(machine, 'TERM') !== 'dumb';

export const paintFor = (machine: Machine, stream: OutputStream): Paint =>
  takesEscapes(machine, stream) ? paintUnlessRefused(machine) : PLAIN;

// Control characters but tab and line feed, and those that reorder or break the text around them.
// eslint-disable-next-line no-control-regex
const HARMFUL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

export const escapeCharacter = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text that cannot act on a terminal. Inside a JSON string it means the same as before. */
export const makeHarmless = (text: string): string => text.replace(HARMFUL, escapeCharacter);

/** The same on one line, so that a name cannot pass for a line of ours. */
export const makeHarmlessLine = (text: string): string =>
  makeHarmless(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/u;

function measureCharacter(character: string): number {
  if (character < '\u0300') return 1;
  if (WIDE.test(character)) return 2;
  return /[\p{Mn}\p{Cf}]/u.test(character) ? 0 : 1;
}

/** The columns that a line takes on a terminal. */
export function measureWidth(text: string): number {
  let width = 0;
  for (const character of text) width += measureCharacter(character);
  return width;
}

/** The line, or as much as fits in `columns` with an ellipsis. */
export function cutToWidth(text: string, columns: number): string {
  if (measureWidth(text) <= columns) return text;
  let [kept, width] = ['', 0];
  for (const character of text) {
    width += measureCharacter(character);
    if (width >= columns) break;
    kept += character;
  }
  return `${kept}…`;
}

/** A path from the working directory, where it lies below that. */
export function showPath({ cwd }: Machine, file: string): string {
  const relative = path.relative(cwd, file);
  return makeHarmlessLine(relative.startsWith('..') || relative === '' ? file : relative);
}

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
